using System.Text.Json;
using EmCluster.Formats;
using EmCluster.Gds;
using EmCluster.Jobs.Readers;
using EmCluster.Surveys;

namespace EmCluster.Jobs.GdsTransfer;

/// <summary>A station with its files, in order of time.</summary>
internal sealed record StationRecord(Station Station, double Interval, IReadOnlyList<MagnetogramFile> Files)
{
    private const int MostFiles = 100_000, MostStations = 1000;

    /// <summary>Files that place a station more than so many metres apart may be of two stations.</summary>
    private const double OneSite = 500;

    /// <summary>What had to be assumed of its files, and whether they agree on where it is.</summary>
    public IEnumerable<string> Warnings
    {
        get
        {
            var points = Files.Where(file => file.Station.Latitude is not null)
                .Select(file => (file.Name, Point: new GlobePoint(file.Station.Latitude!.Value, file.Station.Longitude!.Value))).ToList();
            var moved = points.Where(other => other.Point.DistanceTo(points[0].Point) > OneSite).Take(1).Select(other =>
                $"has one position in {points[0].Name} and another in {other.Name}. If they are two stations, give each its \"station\".");
            return Files.SelectMany(file => file.Warnings).Distinct().Concat(moved).Select(warning => $"Station {Station.Name} {warning}");
        }
    }

    public Magnetogram Magnetogram => new(Station.Name, Interval, Files.SelectMany(file => file.Samples))
    {
        Place = Station is { X: { } x, Y: { } y } ? (x, y) : null,
    };

    /// <summary>The stations of a job's <c>data</c>, in the order in which they first appear.</summary>
    public static List<StationRecord> Read(JobNode data)
    {
        OrderedDictionary<string, List<(MagnetogramFile File, Station Station)>> stations = new(StringComparer.OrdinalIgnoreCase);
        foreach (var entry in data.OneOrMore(MostFiles).SelectMany(ReadEntry).DistinctBy(entry => (entry.File.Name, entry.Station.Name)))
        {
            var name = Accents.Compose(entry.Station.Name);
            if (stations.TryAdd(name, []) && stations.Count > MostStations)
            {
                throw data.Fault($"there are more than {MostStations:n0} stations", "Split them into several jobs");
            }

            stations[name].Add(entry);
        }

        return [.. stations.Values.Select(entries => Join(entries.ConvertAll(one => one.Station), entries.ConvertAll(one => one.File)))];
    }

    private static StationRecord Join(List<Station> places, List<MagnetogramFile> files)
    {
        var timed = files.Find(file => file.Interval is not null)
            ?? throw new InputException(files[0].Name, "it has only one sample", "Give a longer record");
        if (files.Find(file => Math.Abs(file.Interval / timed.Interval - 1 ?? 0) > 0.05) is { } odd)
        {
            throw new InputException(
                odd.Name,
                $"it is sampled every {odd.Interval} s, and {timed.Name}, of the same station, every {timed.Interval} s",
                "Give one kind of file for each station");
        }

        var station = places.Find(place => (place.X ?? place.Latitude) is not null) ?? places[0];
        return new(station, timed.Interval!.Value, [.. files.OrderBy(file => file.Start)]);
    }

    private static IEnumerable<(MagnetogramFile File, Station Station)> ReadEntry(JobNode entry)
    {
        if (entry.ValueKind != JsonValueKind.Object)
        {
            return entry.Files().SelectMany(file => MagnetogramFile.Open(file, new())).Select(file => (file, file.Station));
        }

        entry.AllowKeys("file", "station", "interval", "start", "columns", "azimuth", "baseline", "x", "y", "latitude", "longitude");
        var hints = new SeriesHints
        {
            Station = entry.Optional("station") is { } station ? SourceReader.Name(station) : null,
            Interval = entry.Optional("interval")?.Number(1e-4, 1e6, "s"),
            Start = entry.Optional("start") is { } start
                ? Timestamp.Read(start.Text()) ?? throw start.Fault("it is no time", Timestamp.Mend)
                : 0,
            Columns = entry.Optional("columns")?.Items(3, 32).Select(name => name.Text()).ToList(),
            Azimuth = Bounds.Azimuth.Optional(entry, "azimuth"),
            Baseline = entry.Optional("baseline")?.Number(0, 1e5, "nT"),
            IsPlaced = (entry.Optional("x") ?? entry.Optional("latitude")) is not null,
        };
        return entry.Required("file", "\"station.csv\"").Files()
            .SelectMany(file => MagnetogramFile.Open(file, hints)).Select(file => (file, Placed(file.Station, entry)));
    }

    private static Station Placed(Station station, JobNode entry) =>
        (entry.Optional("x") ?? entry.Optional("y")) is not null
            ? new(station.Name) { X = Bounds.Coordinate.Required(entry, "x"), Y = Bounds.Coordinate.Required(entry, "y") }
        : (entry.Optional("latitude") ?? entry.Optional("longitude")) is not null
            ? new(station.Name)
            {
                Latitude = entry.Required("latitude", "47.1").Number(-90, 90, "degrees"),
                Longitude = SoundingValue.Wrap(Bounds.Azimuth.Required(entry, "longitude")),
            }
        : station;
}
