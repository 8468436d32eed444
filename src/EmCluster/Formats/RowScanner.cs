namespace EmCluster.Formats;

/// <summary>Splits text into rows of trimmed cells, by RFC 4180 or, with a blank for the separator, at runs of white space.</summary>
internal sealed class RowScanner(string text, char separator, int position = 0, int nextLine = 1)
{
    public const int MostCells = 20_000;

    private readonly List<(int Start, int End, bool Quoted)> cells = [];
    private int rowStart;

    public char Separator => separator;

    /// <summary>The line on which the row starts, from 1.</summary>
    public int Line { get; private set; }

    public int Count => cells.Count;

    /// <summary>The number of cells up to the last one that is not empty.</summary>
    public int Filled => cells.FindLastIndex(cell => cell.End > cell.Start) + 1;

    /// <summary>Why the row could not be split, if it could not.</summary>
    public string? Flaw { get; private set; }

    /// <summary>The row as it stands in the text.</summary>
    public ReadOnlySpan<char> Raw => text.AsSpan(rowStart, position - rowStart).Trim();

    public ReadOnlySpan<char> Rest => text.AsSpan(position);

    /// <summary>A cell without its outer quotes; empty beyond the last.</summary>
    public ReadOnlySpan<char> this[int index] => (uint)index < cells.Count ? text.AsSpan(cells[index].Start..cells[index].End).Trim() : [];

    public string Unquoted(int index) => index < cells.Count && cells[index].Quoted
        ? this[index].ToString().Replace("\"\"", "\"", StringComparison.Ordinal)
        : this[index].ToString();

    /// <summary>A scanner of the rows after this one.</summary>
    public RowScanner Fork() => new(text, separator, position, nextLine);

    /// <summary>A scanner of the rows after this one in a longer text; null if that does not start as this one has so far.</summary>
    public RowScanner? Onto(string whole) =>
        whole.AsSpan().StartsWith(text.AsSpan(0, position)) ? new(whole, separator, position, nextLine) : null;

    /// <summary>A scanner that starts at this row.</summary>
    public RowScanner Again() => new(text, separator, rowStart, Line);

    public bool Read()
    {
        if (position >= text.Length)
        {
            return false;
        }

        cells.Clear();
        (rowStart, Line, Flaw) = (position, nextLine++, null);
        do
        {
            ReadCell();
        }
        while (PassSeparator());

        position = Math.Min(text.Length, position + (Rest.StartsWith("\r\n") ? 2 : 1));
        return true;
    }

    // Old DOS programs end a file with Ctrl-Z, and joined files have byte-order marks inside.
    private bool IsBlank(char letter) =>
        letter is ' ' or '\u00A0' or '\uFEFF' or '\u001A' or '\0' || (letter == '\t' && separator != '\t');

    private bool EndsCell(int at) =>
        at >= text.Length || text[at] == separator || text[at] is '\r' or '\n' || (separator == ' ' && IsBlank(text[at]));

    private int AfterBlanks(int at)
    {
        while (at < text.Length && IsBlank(text[at]))
        {
            at++;
        }

        return at;
    }

    private bool PassSeparator()
    {
        position = separator == ' ' ? AfterBlanks(position) : position;
        if (position >= text.Length || text[position] is '\r' or '\n')
        {
            return false;
        }

        position += separator == ' ' ? 0 : 1;
        return true;
    }

    private void ReadCell()
    {
        var start = position = AfterBlanks(position);
        if (Rest is ['"', ..] && ReadQuoted())
        {
            return;
        }

        var length = separator == ' ' ? Rest.IndexOfAny(" \t\r\n\u00A0") : Rest.IndexOfAny(separator, '\r', '\n');
        position = length < 0 ? text.Length : position + length;
        Add(start, position, quoted: false);
    }

    private bool ReadQuoted()
    {
        var close = text.IndexOf('"', position + 1);
        while (close >= 0 && close + 1 < text.Length && text[close + 1] == '"')
        {
            close = text.IndexOf('"', close + 2);
        }

        var after = separator == ' ' ? close + 1 : AfterBlanks(close + 1);
        if (close < 0 || !EndsCell(after))
        {
            Flaw = "a quote is not closed at the end of its cell";
            return false;
        }

        nextLine += text.AsSpan(position..close).Count('\n');
        Add(position + 1, close, quoted: true);
        position = after;
        return true;
    }

    private void Add(int start, int end, bool quoted)
    {
        if (cells.Count < MostCells)
        {
            cells.Add((start, end, quoted));
        }
        else
        {
            Flaw = $"the row has more than {MostCells} cells";
        }
    }
}
