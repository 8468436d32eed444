using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace EmCluster.Formats;

/// <summary>Where a column stands, and the unit that its title states.</summary>
internal sealed record ColumnPlace(int Index, string Title, string Unit, int Rank);

/// <summary>The row of a table that names its columns.</summary>
/// <param name="Rows">Scans what follows it.</param>
/// <param name="Line">Its line, from 1.</param>
/// <param name="Titles">Its cells.</param>
/// <param name="Matches">Each title that names a column that was looked for.</param>
internal sealed partial record TableHeader(RowScanner Rows, int Line, string[] Titles, List<(Column Column, ColumnPlace Place)> Matches)
{
    private const int MostRowsAbove = 500;
    private const int MostColumns = 500;
    private const int LongestTitle = 100;
    private const string Separators = ",;\t| ";

    // Thousands of files may be searched for the same thousands of aliases.
    private static readonly ConditionalWeakTable<IReadOnlyList<Column>, ILookup<string, (Column Column, int Rank)>> Indexes = [];

    /// <summary>The row near the top, and the separator, that name most of the columns; null if none names any.</summary>
    public static TableHeader? Find(string text, IReadOnlyList<Column> columns)
    {
        var byKey = Indexes.GetValue(columns, all => all.SelectMany(column => column.Keys.Select((key, rank) => (key, column, rank)))
            .ToLookup(entry => entry.key, entry => (entry.column, entry.rank)));
        var stated = StatedSeparator().Match(text[..Math.Min(text.Length, 16)]);
        return (stated.Success ? stated.Groups[1].Value : Separators)
            .SelectMany(separator => Candidates(new(text, separator), byKey))
            .MaxBy(header => (header.Fits(), header.Matches.DistinctBy(match => match.Column).Count(), !IsComment(header.Titles[0])));
    }

    /// <summary>
    /// For a table that starts with a row of data, whose cells are then taken for <paramref name="columns"/> in order. Null if a
    /// remark above has a title for each of them, since those may say otherwise, unless <paramref name="isStated"/> by the user.
    /// </summary>
    public static TableHeader? Assume(string text, IReadOnlyList<Column> columns, bool isStated = false)
    {
        foreach (var (rows, titles) in FirstRows(text))
        {
            if (rows.Filled == columns.Count && (isStated || titles != columns.Count)
                && columns.Index().All(column => column.Item.Quantity == Quantity.Text || IsNumberOrGap(rows[column.Index])))
            {
                var places = columns.Select((column, index) => (column, new ColumnPlace(index, column.Name, "", 0)));
                return new(rows.Again(), rows.Line, [.. columns.Select(column => column.Name)], [.. places]);
            }
        }

        return null;

        static bool IsNumberOrGap(ReadOnlySpan<char> cell) => IsNumber(cell) || Numeral.IsMissing(cell);
    }

    /// <summary>The cells of the first row that is no remark, by the separator that finds most numbers in it.</summary>
    public static string[] FirstCells(string text)
    {
        var row = FirstRows(text).Select(first => first.Rows).MaxBy(Numbers)!;
        return [.. Enumerable.Range(0, row.Filled).Select(row.Unquoted)];
    }

    /// <summary>A row that starts with a spreadsheet's #N/A or #DIV/0! is none: it is data with a fault.</summary>
    public static bool IsComment(ReadOnlySpan<char> row) =>
        row is ['!' or '%', ..] or ['/', '/', ..] || (row is ['#', ..] && !SpreadsheetError().IsMatch(row));

    /// <summary>Takes in a second header row that holds only units, if there is one.</summary>
    public TableHeader WithUnitRow()
    {
        var next = Rows.Fork();
        var measured = Matches.FindAll(match => match.Column.Quantity.Units.Any());
        bool IsUnit(Quantity quantity, string cell) => quantity.Factor(cell) is not null || Quantity.IsPerCent(cell);
        if (!next.Read() || Numbers(next) > 0 || (Rows.Separator == ' ' && next.Count != Titles.Length)
            || !measured.Exists(match =>
                Column.Key(next[match.Place.Index]) != "" && IsUnit(match.Column.Quantity, next.Unquoted(match.Place.Index))))
        {
            return this;
        }

        ColumnPlace WithUnit(ColumnPlace place) => place.Unit == "" ? place with { Unit = next.Unquoted(place.Index) } : place;
        return this with { Rows = next.Fork(), Matches = [.. Matches.Select(match => (match.Column, WithUnit(match.Place)))] };
    }

    private static bool IsNumber(ReadOnlySpan<char> cell) =>
        Numeral.Read(cell, DecimalMarks.Comma) is not null || Numeral.IsAmbiguous(cell);

    private static int Numbers(RowScanner row) => Enumerable.Range(0, row.Count).Count(index => IsNumber(row[index]));

    /// <summary>For each separator, the first row that is no remark, and how many titles the remark above it would be.</summary>
    private static IEnumerable<(RowScanner Rows, int Titles)> FirstRows(string text)
    {
        foreach (var rows in ";\t, ".Select(separator => new RowScanner(text, separator)))
        {
            var titles = 0;
            while (rows.Read() && (rows.Filled == 0 || IsComment(rows.Raw)))
            {
                titles = rows.Filled == 0 || rows.Filled > MostColumns ? titles : Numbers(rows) == 0 ? TitlesOf(rows).Length : 0;
            }

            yield return (rows, titles);
        }
    }

    private static IEnumerable<TableHeader> Candidates(RowScanner rows, ILookup<string, (Column Column, int Rank)> byKey)
    {
        for (var (count, rowsOfData) = (0, 0); count < MostRowsAbove && rowsOfData < 20 && rows.Read(); count++)
        {
            rowsOfData += !IsComment(rows.Raw) && rows.Raw is [.., >= '0' and <= '9'] && Numbers(rows) > 1 ? 1 : 0;
            var titles = rows.Filled <= MostColumns ? TitlesOf(rows) : [];
            var matches = titles.SelectMany((title, index) => Match(title, index, byKey)).ToList();
            if (matches.Count > 0)
            {
                yield return new(rows.Fork(), rows.Line, titles, matches);
            }
        }
    }

    /// <summary>Among blanks, a unit in brackets belongs to the title before it, and a comment's mark to the title after it.</summary>
    private static string[] TitlesOf(RowScanner row)
    {
        List<string> titles = [];
        foreach (var cell in Enumerable.Range(0, row.Filled).Select(row.Unquoted))
        {
            if (row.Separator == ' ' && titles is [.., { Length: < LongestTitle } last]
                && (cell is ['(' or '[', ..] || last.AsSpan().LastIndexOfAny("([") > last.AsSpan().LastIndexOfAny(")]")
                    || titles is ["#" or "%" or "!" or "//"]))
            {
                titles[^1] += " " + cell;
            }
            else
            {
                titles.Add(cell);
            }
        }

        return [.. titles];
    }

    /// <summary>Tries the whole title, then the title without a unit in brackets, then without a last word that is a unit.</summary>
    private static IEnumerable<(Column, ColumnPlace)> Match(string title, int index, ILookup<string, (Column Column, int Rank)> byKey)
    {
        if (title.Length > LongestTitle || !title.Any(char.IsLetter))
        {
            return [];
        }

        IEnumerable<(Column Column, ColumnPlace Place)> Named(string name, string unit) =>
            byKey[Column.Key(name)].DistinctBy(hit => hit.Column)
                .Select(hit => (hit.Column, new ColumnPlace(index, title, unit, hit.Rank)));

        var name = index == 0 && title.StartsWith("% ", StringComparison.Ordinal) ? title[2..] : title;
        var bracket = Bracketed().Match(name);
        var suffixed =
            from cut in Enumerable.Range(1, name.Length - 1)
            where !char.IsLetterOrDigit(name[cut]) || (char.IsUpper(name[cut]) && char.IsLower(name[cut - 1]))
            from match in Named(name[..cut], name[cut..])
            where match.Column.Quantity.Factor(name[cut..]) is not null || Quantity.IsPerCent(name[cut..])
            select match;
        return Named(name, "")
            .Concat(bracket.Success ? Named(name.Remove(bracket.Index, bracket.Length), bracket.Groups[1].Value) : [])
            .Concat(suffixed)
            .Take(1);
    }

    /// <summary>Whether one of the next rows has numbers under these titles, which a sentence above the table seldom has.</summary>
    public bool Fits()
    {
        var next = Rows.Fork();
        for (var count = 0; count < 20 && next.Read(); count++)
        {
            if (next.Count >= Titles.Length && next.Filled <= Titles.Length && Numbers(next) > 0)
            {
                return Matches.Count > 1;
            }
        }

        return false;
    }

    [GeneratedRegex(@"^#(N/A|NV|DIV/0!|\p{Lu}{3,6}[!?])([,;|\t]|$| +[-+.0-9#])")]
    private static partial Regex SpreadsheetError();

    [GeneratedRegex("^\"?sep=([^\r\n])", RegexOptions.IgnoreCase)]
    private static partial Regex StatedSeparator();

    [GeneratedRegex(@"[(\[]([^()\[\]]*)[)\]]\s*$")]
    private static partial Regex Bracketed();
}
