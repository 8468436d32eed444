using System.Globalization;
using EmCluster.Formats;
using EmCluster.Inversion.Data;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Invert.Data;

/// <summary>The user's own decisions on values. An empty cell matches all, and a later row overrides an earlier one.</summary>
internal sealed class Edits
{
    private const int MostRows = 1_000_000;

    /// <summary>A frequency may be typed to three figures.</summary>
    private const double FrequencyTolerance = 0.005;

    private static readonly Column Component = new("component", Quantity.Text, "comp");
    private static readonly Column Used = new("used", Quantity.Text, "use", "keep");

    private readonly string fileName;
    private readonly ILookup<string, Row> byStation;
    private readonly SortedSet<int> unmatchedLines;

    private Edits(string fileName, List<Row> rows)
    {
        this.fileName = fileName;
        byStation = rows.ToLookup(row => KeyOf(row.Station));
        unmatchedLines = [.. rows.Select(row => row.FileLine)];
    }

    public static Edits Read(InputFile file)
    {
        Column[] columns =
        [
            StationColumns.Name, StationColumns.Line, StationColumns.Source, StationColumns.Frequency, StationColumns.Period,
            Component, Used,
        ];
        var table = TableReader.Open(file, columns).Require(StationColumns.Name, Used);
        var rows = new List<Row>();
        while (table.Read(mayBeEmpty: true))
        {
            rows.Add(rows.Count < MostRows
                ? ReadRow(table)
                : throw new InputException(table.Place, $"there are more than {MostRows:n0} edits", "Use skipStations or frequencyRange"));
        }

        return new(file.Name, rows);
    }

    /// <summary>The value as the user wants it.</summary>
    public ReviewedValue Apply(Station station, ReviewedValue review)
    {
        foreach (var row in byStation[KeyOf(station.Name)].Concat(byStation[""]).OrderBy(row => row.FileLine))
        {
            if (row.Matches(station, review.Value))
            {
                unmatchedLines.Remove(row.FileLine);
                review = review with { IsUsed = row.IsUsed, Reason = DataReason.Edited };
            }
        }

        return review;
    }

    /// <summary>Once all values have been through <see cref="Apply"/>. It is no error, since a job may select among its data.</summary>
    public IEnumerable<string> Warnings() => unmatchedLines.Count == 0 ? [] :
    [
        $"In {fileName}, line{(unmatchedLines.Count == 1 ? "" : "s")} {string.Join(", ", unmatchedLines.Take(8))}"
            + (unmatchedLines.Count > 8 ? $" and {unmatchedLines.Count - 8:n0} more" : "")
            + " had no effect: the job has no such value. Spell stations, sources and components as data.csv does.",
    ];

    /// <summary>A spreadsheet turns 01 into 1, and 2040.0 into 2040.</summary>
    private static string KeyOf(string? name) => name is null ? ""
        : double.TryParse(name, CultureInfo.InvariantCulture, out var number) ? number.ToString("r", CultureInfo.InvariantCulture)
        : name.ToUpperInvariant();

    private static Row ReadRow(TableReader row)
    {
        var frequency = row.OptionalNumber(StationColumns.Frequency) ?? row.OptionalNumber(StationColumns.Period);
        ImpedanceComponent? component = row.Text(Component) is not { } name ? null
            : StationDraft.Component(name)
                ?? throw row.Fault(Component, $"{TableReader.Quote(name)} is not a component", "Use xy, yx, xx, yy or det");
        var isUsed = row.Text(Used)?.ToUpperInvariant() switch
        {
            "TRUE" or "YES" or "1" => true,
            "FALSE" or "NO" or "0" => false,
            var other => throw row.Fault(
                Used, other is null ? "the cell is empty" : $"{TableReader.Quote(row.Text(Used))} is no decision", "Write true or false"),
        };
        return new(
            row.Line,
            row.Text(StationColumns.Name),
            row.Text(StationColumns.Line),
            row.Text(StationColumns.Source),
            component,
            frequency is null ? null : StationColumns.ReadFrequency(row),
            isUsed);
    }

    private sealed record Row(
        int FileLine, string? Station, string? Line, string? Source, ImpedanceComponent? Component, double? Frequency, bool IsUsed)
    {
        public bool Matches(Station station, SoundingValue value) =>
            (Frequency is not { } frequency || Math.Abs(frequency / value.Frequency - 1) <= FrequencyTolerance)
            && (Component is null || Component == value.Component)
            && (Line is null || KeyOf(Line) == KeyOf(station.Line))
            && (Source is null || KeyOf(Source) == KeyOf(DataTable.SourceOf(station, value)));
    }
}
