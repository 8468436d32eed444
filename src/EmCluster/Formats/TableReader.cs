using System.Buffers;

namespace EmCluster.Formats;

/// <summary>
/// Reads a delimited table by column name, as people save it: in any encoding, with any usual separator and decimal mark, and
/// with title, comment and blank rows. Numbers come in our units, whichever the header states.
/// </summary>
/// <example><code>
/// var table = TableReader.Open(file, [x, height]).Require(x, height);
/// while (table.Read()) points.Add((table.Number(x), table.Number(height)));
/// </code></example>
internal sealed class TableReader
{
    public const int LongestText = 200;

    private static readonly SearchValues<char> Rule = SearchValues.Create("-=+|`,; \t");

    private readonly string fileName;
    private readonly TableHeader header;
    private readonly RowScanner row;
    private readonly Dictionary<Column, Found> places = [];
    private readonly HashSet<string> texts = [];
    private readonly HashSet<string> labelsOfStations = [];
    private readonly int width;
    private readonly DecimalMarks marks;
    private readonly TextFile? file;
    private bool hasRows;

    private TableReader(string fileName, TableHeader header, TextFile? file)
    {
        (this.fileName, this.header, this.file, row) = (fileName, header, file, header.Rows.Fork());
        foreach (var matches in header.Matches.GroupBy(match => match.Column, match => match.Place))
        {
            var (column, best) = (matches.Key, matches.OrderBy(place => place.Rank).ToList());
            if (best is [var first, var second, ..] && first.Rank == second.Rank)
            {
                throw HeaderFault(
                    $"columns {first.Index + 1} and {second.Index + 1} both give {column.Name}", "Remove or rename one of them");
            }

            var perCent = Quantity.IsPerCent(best[0].Unit);
            places[column] = new(best[0], perCent || !column.Quantity.Units.Any() ? 1 : column.Quantity.Factor(best[0].Unit), perCent);
        }

        width = header.Titles.Length;
        marks = FindMarks();
    }

    public int Line => row.Line;

    /// <summary>The file and line of the current row.</summary>
    public string Place => $"{fileName}, line {row.Line}";

    /// <summary>The titles of the columns that were not looked for.</summary>
    public IEnumerable<string> OtherTitles =>
        header.Titles.Where((title, index) => title != "" && !places.Values.Any(column => column.Place.Index == index));

    private bool StartsWithNames => places.Any(pair => pair.Value.Place.Index == 0 && pair.Key.Quantity == Quantity.Text);

    private int[] NumericIndexes => [.. places.Where(pair => pair.Key.Quantity != Quantity.Text).Select(pair => pair.Value.Place.Index)];

    /// <summary>Finds the header, as the row near the top that names most of <paramref name="columns"/>.</summary>
    /// <param name="file">The table.</param>
    /// <param name="columns">Every column that will be asked for, needed or not.</param>
    /// <param name="withoutHeader">The columns, in order, of a table that has only numbers; null if a header is needed.</param>
    public static TableReader Open(InputFile file, IReadOnlyList<Column> columns, IReadOnlyList<Column>? withoutHeader = null) =>
        Open(new TextFile(file), columns, withoutHeader);

    public static TableReader Open(TextFile file, IReadOnlyList<Column> columns, IReadOnlyList<Column>? withoutHeader = null) =>
        TryOpen(file, columns, _ => true, withoutHeader) ?? throw NoHeader(file.Name, file.Top, columns);

    public static TableReader Open(
        string fileName, string text, IReadOnlyList<Column> columns, IReadOnlyList<Column>? withoutHeader = null) =>
        TryOpen(fileName, text, columns, withoutHeader) ?? throw NoHeader(fileName, text, columns);

    /// <summary>As <c>Open</c>, but null, with only the top read, when there is no header that <paramref name="suits"/>.</summary>
    public static TableReader? TryOpen(
        TextFile file, IReadOnlyList<Column> columns, Func<TableReader, bool> suits, IReadOnlyList<Column>? withoutHeader = null) =>
        TryOpen(file.Name, file.Top, columns, withoutHeader, file) is not { } top || !suits(top) ? null
        : file.IsShort ? top : TryOpen(file.Name, file.ReadAll(), columns, withoutHeader, file);

    /// <summary>As <c>Open</c>, but null when there is no header.</summary>
    public static TableReader? TryOpen(
        string fileName, string text, IReadOnlyList<Column> columns, IReadOnlyList<Column>? withoutHeader = null, TextFile? file = null)
    {
        var named = TableHeader.Find(text, columns)?.WithUnitRow();
        var bare = withoutHeader is null || named?.Matches.Count > 1 ? null : TableHeader.Assume(text, withoutHeader);
        return (bare ?? named) is { } header ? new(fileName, header, file) : null;
    }

    /// <summary>A user's text, cut short and on one line, for a message.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        var shown = text.Length > 40 ? $"{text[..40]}…" : text.ToString();
        return $"\"{string.Concat(shown.Select(letter => char.IsControl(letter) ? ' ' : letter))}\"";
    }

    public bool Has(Column column) => places.ContainsKey(column);

    /// <summary>The unit that the header states for a column; empty if none.</summary>
    public string Unit(Column column) => places.TryGetValue(column, out var found) ? found.Place.Unit : "";

    /// <summary>Refuses a table that lacks one of these columns.</summary>
    public TableReader Require(params ReadOnlySpan<Column> columns)
    {
        foreach (var column in columns)
        {
            if (!Has(column))
            {
                var titles = string.Join(", ", header.Titles.Take(30).Select(title => Quote(title)));
                throw HeaderFault($"there is no column {column.Name} among {titles}", "Add it, or rename the column that holds it");
            }
        }

        return this;
    }

    /// <summary>Moves to the next row of data. A table with none is refused, unless it may be empty.</summary>
    public bool Read(bool mayBeEmpty = false)
    {
        while (row.Read())
        {
            if (IsData(row))
            {
                CheckRow();
                return hasRows = true;
            }
        }

        return hasRows || mayBeEmpty ? false : throw HeaderFault("there are no rows under the header", "Add the data");
    }

    /// <summary>A cell's text, without the apostrophe that keeps a spreadsheet from running it; null if it is empty or absent.</summary>
    public string? Text(Column column)
    {
        // Fixed-width exports pad with NUL.
        var cell = Cell(column).TrimEnd("\0\u001A ");
        cell = cell.Contains('"') ? row.Unquoted(places[column].Place.Index) : cell;
        cell = cell is ['\'', ..] && cell.TrimStart('\'').TrimStart() is ['=' or '+' or '-' or '@', ..] ? cell[1..] : cell;
        if (cell.Length > LongestText)
        {
            throw Fault(
                column, $"the cell has {cell.Length} characters, and the limit is {LongestText}", "Shorten it, or close its quotes");
        }

        var known = texts.GetAlternateLookup<ReadOnlySpan<char>>();
        if (!known.TryGetValue(cell, out var text) && !cell.IsEmpty)
        {
            texts.Add(text = cell.ToString());
            file?.CheckName(text);
        }

        return text;
    }

    public double Number(Column column) =>
        OptionalNumber(column) ?? throw Require(column).Fault(column, "there is no value", "Fill in the cell, or remove the row");

    /// <summary>A number that has the unit of another column unless its own states one.</summary>
    public double Number(Column column, Column unitOf) => Number(column) * Borrowed(column, unitOf);

    /// <summary>A finite number; null if the column is absent, or the cell is empty or says NaN, NA or the like.</summary>
    public double? OptionalNumber(Column column) => Parse(column) switch
    {
        null => null,
        (_, true) => throw Fault(column, "a value in per cent has no meaning here", "Give the value itself"),
        var (value, _) => value,
    };

    /// <summary>An error, null if it is unknown or zero.</summary>
    /// <param name="column">The error's column.</param>
    /// <param name="of">The value, if the error may be given in per cent of it.</param>
    /// <param name="unitOf">The value's column, whose unit holds if the error's states none.</param>
    public double? Error(Column column, double? of = null, Column? unitOf = null) => Parse(column) switch
    {
        ( < 0, _) => throw Fault(column, "it cannot be negative", "Correct it, or leave the cell empty if it is unknown"),
        ( > 0 and var error, true) => of is { } value ? error / 100 * Math.Abs(value) : OptionalNumber(column),
        ( > 0 and var error, false) => error * Borrowed(column, unitOf),
        _ => null,
    };

    public double Positive(Column column) =>
        Number(column) is > 0 and var value ? value
            : throw Fault(column, $"{Quote(Cell(column))} is not above zero", "Correct it, or remove the row");

    /// <summary>A fault in a cell of the current row.</summary>
    public InputException Fault(Column column, string cause, string mend) =>
        new($"{Place}, column {(places.TryGetValue(column, out var found) ? Quote(found.Place.Title) : column.Name)}", cause, mend);

    public InputException HeaderFault(string cause, string mend) => new($"{fileName}, line {header.Line}", cause, mend);

    private static InputException NoHeader(string fileName, string text, IReadOnlyList<Column> columns) => new(
        fileName,
        text.AsSpan().IsWhiteSpace() ? "it is empty" : "no row near its top names the columns",
        $"Start the table with a header such as {string.Join(',', columns.Take(8).Select(column => column.Name))}");

    private double Borrowed(Column column, Column? unitOf) => unitOf is not null && Unit(column) == "" ? places[unitOf].Factor ?? 1 : 1;

    private ReadOnlySpan<char> Cell(Column column) => places.TryGetValue(column, out var found) ? row[found.Place.Index] : [];

    private (double Value, bool PerCent)? Parse(Column column)
    {
        if (!places.TryGetValue(column, out var found) || (row[found.Place.Index] is var cell && Numeral.IsMissing(cell)))
        {
            return null;
        }

        var digits = cell is [not '\'', .., >= '0' and <= '9'] ? cell : cell.TrimStart('\'').TrimEnd("% \u00A0\u001A");
        var value = (Numeral.Read(digits, marks) ?? throw NoNumber(column, digits)) * (found.Factor ?? throw HeaderFault(
            $"the unit of {Quote(found.Place.Title)} is not known", $"Use one of {string.Join(", ", column.Quantity.Units)}"));
        return Math.Abs(value) < 1e100
            ? (value, found.PerCent || cell[^1] == '%')
            : throw Fault(column, $"{Quote(cell)} is too large", "Leave the cell empty if it is unknown");
    }

    private InputException NoNumber(Column column, ReadOnlySpan<char> cell) => Numeral.IsAmbiguous(cell)
        ? Fault(
            column,
            $"the mark in {Quote(cell)} may be a decimal mark or may set thousands apart",
            "Use a decimal point throughout, and no mark for thousands")
        : Fault(column, $"{Quote(cell)} is not a finite number", "Correct it, or leave the cell empty if it is unknown");

    private DecimalMarks FindMarks()
    {
        var (rows, found, numeric) = (header.Rows.Fork(), DecimalMarks.None, NumericIndexes);
        if (!rows.Rest.Contains(rows.Separator == ',' ? '"' : ','))
        {
            return DecimalMarks.Point;
        }

        while (rows.Read())
        {
            foreach (var index in IsData(rows) ? numeric : [])
            {
                found |= Numeral.Evidence(rows[index]);
            }
        }

        return found;
    }

    /// <summary>Not blank, a rule, a comment or the header again. A name such as #12 at the start of a full row is no comment.</summary>
    private bool IsData(RowScanner scanner)
    {
        var first = scanner[0];
        if (first is [>= '0' and <= '9', ..])
        {
            return true;
        }

        if (TableHeader.IsComment(scanner.Raw) || (scanner.Filled == 1 && TableHeader.IsComment(first)))
        {
            return scanner.Count >= width && first is [_, not (' ' or '#' or '/'), ..] && !first.SequenceEqual(header.Titles[0])
                && StartsWithNames;
        }

        return scanner.Filled > 0 && scanner.Raw.ContainsAnyExcept(Rule)
            && !(first.SequenceEqual(header.Titles[0]) && scanner[1].SequenceEqual(header.Titles.ElementAtOrDefault(1)));
    }

    private void CheckRow()
    {
        if (row.Flaw is { } flaw)
        {
            throw new InputException(Place, flaw, "Save the table again as CSV");
        }

        if (SummaryRow.IsLabel(row[0]) && labelsOfStations.Add(row[0].ToString()) && !(StartsWithNames && IsOrdinary()))
        {
            throw new InputException(Place, "the row seems to sum up the others", "Remove it or, if it holds data, give it another name");
        }

        if (row.Count < width || (row.Count > width && row.Filled > width))
        {
            throw new InputException(
                Place,
                $"the row has {(row.Count < width ? row.Count : row.Filled)} cells, and the header has {width}",
                row.Count < width ? "Give every cell, with NaN for what is unknown, or start a remark with #"
                    : "Name every column, and put quotes round a cell that holds the separator");
        }
    }

    /// <summary>Whether a row that is named like a sum starts a run of that name, or else does not sum up the rows above it.</summary>
    private bool IsOrdinary()
    {
        var (next, numeric) = (row.Fork(), NumericIndexes);
        double?[] Numbers(RowScanner of) => Array.ConvertAll(numeric, index => Numeral.Read(of[index], marks));
        IEnumerable<double?[]> Above()
        {
            for (var rows = header.Rows.Fork(); rows.Read() && rows.Line < row.Line;)
            {
                if (IsData(rows))
                {
                    yield return Numbers(rows);
                }
            }
        }

        return (next.Read() && next[0].SequenceEqual(row[0])) || !SummaryRow.SumsUp(Numbers(row), Above());
    }

    /// <summary>A column that the table has, and what turns its numbers into our unit; null if its own is not known.</summary>
    private sealed record Found(ColumnPlace Place, double? Factor, bool PerCent);
}
