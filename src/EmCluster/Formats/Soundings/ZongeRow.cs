namespace EmCluster.Formats;

/// <summary>How the lines of Zonge's .avg and .stn files are split.</summary>
internal static class ZongeRow
{
    private const int LongestRow = 10_000;

    /// <summary>The lines that are not blank, without the quotes and empty cells that a spreadsheet adds.</summary>
    public static IEnumerable<(int Number, string Text)> Lines(string text)
    {
        using var reader = new StringReader(text);
        for (var number = 1; reader.ReadLine() is { } line; number++)
        {
            if (line.Trim().Trim('\uFEFF', '\u001A').TrimStart('"') is var row && row.AsSpan().ContainsAnyExcept(",; \t"))
            {
                yield return (number, row);
            }
        }
    }

    public static bool IsComment(string row) => row is ['\\' or '/' or '!' or '#', ..];

    /// <summary>Cells between semicolons, else commas, else blanks. Where the commas do not separate, they are decimal marks.</summary>
    public static string[] Cells(string row, string fileName, int line)
    {
        if (row.Length > LongestRow)
        {
            throw new InputException($"{fileName}, line {line}", $"it has more than {LongestRow:n0} characters", "Give each row a line");
        }

        var cells = row.Split(row.Contains(';', StringComparison.Ordinal) ? ';' : ',', StringSplitOptions.TrimEntries);
        if (cells.Any(cell => cell.AsSpan().ContainsAny(" \t\u00A0")))
        {
            cells = row.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        }

        return Array.ConvertAll(cells, cell => cell.Trim('"', ',', ';'));
    }
}
