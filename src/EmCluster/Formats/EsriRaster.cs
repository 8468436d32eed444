using System.Text.RegularExpressions;

namespace EmCluster.Formats;

/// <summary>The ESRI ASCII raster. Its x is our y, and its rows run from north to south.</summary>
internal static partial class EsriRaster
{
    public static bool Recognises(string text) => Header().IsMatch(Top(text));

    public static Grid Read(TextFile file, Column column)
    {
        var (fileName, header) = (file.Name, Header().Match(Top(file.Top)));
        var keys = header.Groups["key"].Captures.Zip(header.Groups["value"].Captures)
            .ToLookup(pair => pair.First.Value, pair => pair.Second.Value, StringComparer.OrdinalIgnoreCase);
        double? Key(string name) => keys[name].Select(value => Numeral.Machine(value)).FirstOrDefault();
        InputException Missing(string name) =>
            new(fileName, $"the header has no valid {name}", "Export the raster again as an ESRI ASCII grid");

        var (columns, rows) = (Key("ncols") ?? throw Missing("ncols"), Key("nrows") ?? throw Missing("nrows"));
        if (!double.IsInteger(columns) || !double.IsInteger(rows) || Math.Min(columns, rows) < 2 || columns * rows > GridReader.MostPoints)
        {
            throw new InputException(
                fileName, $"the header says {columns} × {rows} cells",
                $"Give at least 2 × 2, and crop or resample to {GridReader.MostPoints} cells");
        }

        double[] Centres(char axis, double count)
        {
            var step = Key("cellsize") ?? Key($"d{axis}") ?? 0;
            var first = Key($"{axis}llcenter") ?? Key($"{axis}llcorner") + step / 2 ?? throw Missing($"{axis}llcorner");
            return step > 1e-12 * Math.Abs(first) ? [.. Enumerable.Range(0, (int)count).Select(index => first + index * step)]
                : throw Missing("cellsize");
        }

        // Two characters a value is the least, so a false count is found before memory is spent on it.
        var text = file.ReadAll();
        if (2 * columns * rows > text.Length)
        {
            throw WrongCount(fileName, "fewer", (int)(columns * rows));
        }

        var (x, y) = (Centres('y', rows), Centres('x', columns));
        if (x[1] - x[0] < 0.02 && Math.Abs(x[0]) <= 90 && Math.Abs(y[0]) <= 360)
        {
            throw new InputException(fileName, "its coordinates seem to be in degrees", "Project it to metres, such as UTM");
        }

        var values = Values(fileName, text, header.Length, x.Length, y.Length, Key("nodata_value") ?? Key("nodata") ?? -9999);
        return new(fileName, x, y, new Dictionary<Column, double[]> { [column] = values });
    }

    private static double[] Values(string fileName, string text, int start, int rows, int columns, double noData)
    {
        var (values, count) = (new double[rows * columns], 0);
        foreach (var range in text.AsSpan(start).SplitAny(" \t\r\n\u00A0\u001A"))
        {
            var word = text.AsSpan(start)[range];
            if (word.IsEmpty)
            {
                continue;
            }

            if (count == values.Length)
            {
                throw WrongCount(fileName, "more", count);
            }

            var value = Numeral.Machine(word) ?? (Numeral.IsMissing(word) ? double.NaN : throw new InputException(
                $"{fileName}, line {text.AsSpan(0, start + range.Start.Value).Count('\n') + 1}",
                $"{TableReader.Quote(word)} is not a number", "Correct it"));

            // The mark is often a single-precision number, printed to different lengths in the header and the body.
            var (row, column) = Math.DivRem(count++, columns);
            values[column * rows + rows - 1 - row] = Math.Abs(value - noData) <= 1e-6 * Math.Abs(noData) ? double.NaN : value;
        }

        return count == values.Length ? values : throw WrongCount(fileName, "fewer", values.Length);
    }

    private static InputException WrongCount(string fileName, string comparison, int count) =>
        new(
            fileName,
            $"it has {comparison} than the {count} values that its header promises",
            "Correct ncols and nrows, or export it again");

    private static string Top(string text) => text[..Math.Min(text.Length, 4096)];

    [GeneratedRegex(
        @"^(?>\s*(#.*\n\s*)*)((?<key>ncols|nrows|[xy]llcorner|[xy]llcenter|cellsize|d[xy]|nodata_value|nodata)\s+(?<value>\S+)\s*)+",
        RegexOptions.IgnoreCase)]
    private static partial Regex Header();
}
