namespace EmCluster.Formats;

/// <summary>Finds the columns of a magnetogram that has no header, such as the text of a LEMI logger.</summary>
internal sealed class BareSeries
{
    // A LEMI-424 writes the six parts of the time, the three components, and then temperatures, E, its battery and its GPS fix.
    private const int LemiWidth = 24, LemiLatitude = 17, LemiLongitude = 19;

    public BareSeries(string top, SeriesHints hints, IReadOnlyList<Column> known)
    {
        var cells = TableHeader.FirstCells(top);
        var times = TimeColumns(cells);
        IsLemi = times.Length == 6 && cells.Length >= LemiWidth && cells[LemiLatitude + 1] is "N" or "S";
        var names = hints.Columns ?? [.. times, "x", "y", "z"];
        Columns = [.. Enumerable.Range(0, Math.Max(cells.Length, names.Count)).Select(index => Column.Key(names.ElementAtOrDefault(index)))
            .Select(name => known.FirstOrDefault(column => column.Keys.Contains(name)) ?? new("unused", Quantity.Text))];
        Doubt = hints.Columns is not null ? null
            : IsLemi ? hints.Azimuth is null ? MagnetogramFile.MagneticAxes : null
            : $"has no header, so its first three columns{(times is [] ? "" : " after the time")} were taken as x, y and z in nT. "
                + "Give \"columns\" to say what they are.";
        Point = IsLemi ? FirstFix(top) : null;
    }

    public Column[] Columns { get; }

    public bool IsLemi { get; }

    public GlobePoint? Point { get; }

    /// <summary>What had to be assumed, as the rest of a sentence that starts with the station's name.</summary>
    public string? Doubt { get; }

    private static string[] TimeColumns(string[] cells)
    {
        bool IsWhole(int index, int least, int most) =>
            int.TryParse(cells[index], null, out var number) && number >= least && number <= most;
        return cells switch
        {
            { Length: >= 9 } when IsWhole(0, 1900, 2100) && IsWhole(1, 1, 12) && IsWhole(2, 1, 31) && IsWhole(3, 0, 24) =>
                ["year", "month", "day", "hour", "minute", "second"],
            [var date, var time, ..] when Timestamp.Read(date) is not null => Timestamp.OfDay(time) is null ? ["time"] : ["date", "time"],
            _ => [],
        };
    }

    /// <summary>The logger writes zeros until it has a fix, and then degrees and minutes run together, as 3404.83786.</summary>
    private static GlobePoint? FirstFix(string top)
    {
        static double? Degrees(string[] cells, int index) => Numeral.Machine(cells[index]) is { } packed
            ? (Math.Floor(packed / 100) + packed % 100 / 60) * (cells[index + 1] is "S" or "W" ? -1 : 1)
            : null;
        return top.Split('\n').Select(WordReader.Split).Where(cells => cells.Length >= LemiWidth)
            .Select(cells => Geography.Of(Degrees(cells, LemiLatitude), Degrees(cells, LemiLongitude), _ => { }))
            .FirstOrDefault(point => point is { Latitude: not 0, Longitude: not 0 });
    }
}
