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
    private readonly TextFile? file;
    private DecimalMarks? marks;
    private bool hasRows;
    private bool hasFillers;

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
    }

    public int Line => row.Line;

    /// <summary>The file and line of the current row.</summary>
    public string Place => $"{fileName}, line {row.Line}";

    /// <summary>The titles of the columns that were not looked for.</summary>
    public IEnumerable<string> OtherTitles =>
        header.Titles.Where((title, index) => title != "" && !places.Values.Any(column => column.Place.Index == index));

    /// <summary>Whether the header names several columns and has numbers under it, as a chance word in another format has not.</summary>
    public bool IsPlausible => header.Matches.Count > 1 && (header.Fits() || header.Rows.Rest.IsWhiteSpace() || header.Line == 1);

    private DecimalMarks Marks => marks ??= FindMarks();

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
        TryOpen(file.Name, file.Top, columns, withoutHeader, file) is { } top && suits(top) ? top.Whole() : null;

    /// <summary>A table with no header, whose columns are these in order; null if it does not suit them.</summary>
    public static TableReader? TryOpenAs(string fileName, string text, IReadOnlyList<Column> columns, bool isStated) =>
        TableHeader.Assume(text, columns, isStated) is { } header ? new(fileName, header, null) : null;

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

    /// <summary>A reader of the whole file, under the header that this one found in its top.</summary>
    public TableReader Whole()
    {
        if (file is null or { IsShort: true })
        {
            return this;
        }

        // A byte far down can change how the top is decoded.
        var text = file.ReadAll();
        Column[] columns = [.. places.Keys];
        return header.Rows.Onto(text) is { } rows ? new(fileName, header with { Rows = rows }, file)
            : TryOpen(fileName, text, columns, withoutHeader: columns, file) ?? throw NoHeader(fileName, text, columns);
    }

    public bool Has(Column column) => places.ContainsKey(column);

    /// <summary>A column's title as the file spells it; null if it has none.</summary>
    public string? Title(Column column) => places.GetValueOrDefault(column)?.Place.Title;

    /// <summary>What turns a column's numbers into our unit; null if its own is not known.</summary>
    public double? Factor(Column column) => places.TryGetValue(column, out var found) ? found.Factor : 1;

    /// <summary>Passes over a column from now on.</summary>
    public void Ignore(Column column) => places.Remove(column);

    /// <summary>A column's number in the first row, in our unit; null if it has none.</summary>
    public double? First(Column column) =>
        Rows().Select(rows => Numeral.Read(rows[IndexOf(column)], Marks)).FirstOrDefault() * Factor(column);

    /// <summary>Whether a column is the same in all rows that agree in the <paramref name="keys"/>; null if no two do.</summary>
    public bool? IsSteady(Column column, params Column[] keys)
    {
        Dictionary<string, string> seen = [];
        var repeats = false;
        foreach (var rows in Rows())
        {
            var key = string.Join('\n', keys.Select(name => rows[IndexOf(name)].ToString()));
            var cell = rows[IndexOf(column)].ToString();
            if (cell != "" && !seen.TryAdd(key, cell))
            {
                repeats = true;
                if (seen[key] != cell && Numeral.Read(seen[key], Marks) != Numeral.Read(cell, Marks))
                {
                    return false;
                }
            }
        }

        return repeats ? true : null;
    }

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

    /// <summary>
    /// As <see cref="OptionalNumber"/>, but null too, with a warning, for a mark such as −999 that stands for no value. A mark that
    /// could be a measurement counts as one only outside the range that those have.
    /// </summary>
    public double? Measured(Column column, double least = double.MinValue, double most = double.MaxValue) =>
        IsFiller(column, least, most) ? null : OptionalNumber(column);

    /// <summary>An error, null if it is unknown or zero.</summary>
    /// <param name="column">The error's column.</param>
    /// <param name="of">The value, if the error may be given in per cent of it.</param>
    /// <param name="unitOf">The value's column, whose unit holds if the error's states none.</param>
    public double? Error(Column column, double? of = null, Column? unitOf = null) => Parse(column) switch
    {
        ( < 0, _) when IsFiller(column, least: 0, most: double.MaxValue) => null,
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

    private int IndexOf(Column column) => places.TryGetValue(column, out var found) ? found.Place.Index : -1;

    /// <summary>One scanner, at each row of data in turn.</summary>
    private IEnumerable<RowScanner> Rows()
    {
        for (var rows = header.Rows.Fork(); rows.Read();)
        {
            if (IsData(rows))
            {
                yield return rows;
            }
        }
    }

    private bool IsFiller(Column column, double least, double most)
    {
        // Every mark has a run of nines, a 32 or a huge exponent; looking for them spares parsing each number twice.
        var cell = Cell(column);
        var isHuge = cell is [.., 'e' or 'E' or '+' or '0', >= '3', _];
        if (!isHuge && !cell.Contains("999", StringComparison.Ordinal) && !cell.StartsWith("-3276"))
        {
            return false;
        }

        var number = Numeral.Read(cell, Marks);
        var value = number * Factor(column);
        if (!Fillers.IsSureMark(number) && !(Fillers.IsMark(number) && (value < least || value > most)))
        {
            return false;
        }

        if (!hasFillers)
        {
            file?.Warn($"In {Place} {Quote(cell)} was taken for a filler, and left unknown, as were any like it below.");
        }

        return hasFillers = true;
    }

    private ReadOnlySpan<char> Cell(Column column) => places.TryGetValue(column, out var found) ? row[found.Place.Index] : [];

    private (double Value, bool PerCent)? Parse(Column column)
    {
        if (!places.TryGetValue(column, out var found) || (row[found.Place.Index] is var cell && Numeral.IsMissing(cell)))
        {
            return null;
        }

        var digits = cell is [not '\'', .., >= '0' and <= '9'] ? cell : cell.TrimStart('\'').TrimEnd("% \u00A0\u001A");
        var value = (Numeral.Read(digits, Marks) ?? throw NoNumber(column, digits)) * (found.Factor ?? throw HeaderFault(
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
        double?[] Numbers(RowScanner of) => Array.ConvertAll(numeric, index => Numeral.Read(of[index], Marks));
        var above = Rows().TakeWhile(rows => rows.Line < row.Line).Select(Numbers);
        return (next.Read() && next[0].SequenceEqual(row[0])) || !SummaryRow.SumsUp(Numbers(row), above);
    }

    /// <summary>A column that the table has, and what turns its numbers into our unit; null if its own is not known.</summary>
    private sealed record Found(ColumnPlace Place, double? Factor, bool PerCent);
}
