using System.Collections.Immutable;
using System.Text.Json;
using EmCluster.Jobs.Readers;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Simulate;

/// <summary>A <c>receivers</c> list of points, lines, grids and files, which is counted before it is expanded.</summary>
internal sealed class ReceiverList
{
    private static readonly string[] Common = ["name", "line", "z", "azimuth", "length"];
    private static readonly string[] PointKeys = ["x", "y", .. Common];
    private static readonly string[] LineKeys = ["from", "to", "count", "spacing", .. Common];
    private static readonly string[] FileKeys = ["file", "line", "z", "azimuth", "length"];

    private readonly JobNode list;
    private readonly List<Entry> entries = [];

    public ReceiverList(JobNode list)
    {
        // The queue lets go of each node once it is read, which spares the collector on long lists.
        this.list = list;
        for (var nodes = new Queue<JobNode>(list.OneOrMore(SurveyLimits.Receivers)); nodes.TryDequeue(out var node);)
        {
            entries.Add(ReadEntry(node, entries.Count));
            Count += entries[^1].Count <= SurveyLimits.Receivers - Count ? (int)entries[^1].Count
                : throw node.Fault(
                    $"it makes {Count + entries[^1].Count:n0} receivers", $"The limit is {SurveyLimits.Receivers:n0}; split the job");
        }
    }

    public int Count { get; }

    public ImmutableArray<Receiver> Expand()
    {
        // A receiver with its name, and its share of the checks that follow.
        const long BytesEach = 200;
        if (Count >= 10_000)
        {
            Headroom.Require(BytesEach * Count);
        }

        var receivers = ImmutableArray.CreateBuilder<Receiver>(Count);
        entries.ForEach(entry => receivers.AddRange(entry.Receivers));
        return receivers.MoveToImmutable();
    }

    /// <summary>The JSON path of the entry that made a receiver.</summary>
    public string PathOf(int receiver)
    {
        var end = 0L;
        return list.OneOrMore(SurveyLimits.Receivers)[entries.FindIndex(entry => (end += entry.Count) > receiver)].Path;
    }

    private static Entry ReadEntry(JobNode node, int index)
    {
        if (node.ValueKind == JsonValueKind.String)
        {
            return FromFile(node, default);
        }

        var sensor = new Sensor(
            node.Optional("line") is { } line ? SourceReader.Name(line) : null,
            Bounds.Height.Optional(node, "z"),
            Bounds.Azimuth.Optional(node, "azimuth") ?? 0,
            Bounds.WireLength.Optional(node, "length") ?? 0);
        return node.Optional("file") is not null ? FromFile(node.AllowKeys(FileKeys).Required("file", "\"stations.csv\""), sensor)
            : (node.Optional("from") ?? node.Optional("to")) is not null ? Line(node.AllowKeys(LineKeys), index, sensor)
            : IsAxis(node.Optional("x")) || IsAxis(node.Optional("y")) ? Grid(node.AllowKeys(PointKeys), index, sensor)
            : Single(node, sensor);
    }

    private static Entry Single(JobNode node, Sensor sensor)
    {
        var place = SourceReader.Place(node.AllowKeys(PointKeys));
        return new(1, [sensor.At(SourceReader.Name(node.Required("name", "\"s1\"")), place.X, place.Y)]);
    }

    private static Entry FromFile(JobNode file, Sensor sensor)
    {
        var receivers = ReceiverFile.Read(file.File(), sensor);
        return new(receivers.Count, receivers);
    }

    private static Entry Line(JobNode node, int index, Sensor sensor)
    {
        var (from, to) = (SourceReader.Point(node.Required("from", "[0, 3000]")), SourceReader.Point(node.Required("to", "[2000, 3000]")));
        if (from.Z.HasValue != to.Z.HasValue || (from.Z.HasValue && sensor.Z.HasValue))
        {
            throw node.Fault("its depth is unclear", "Give a z in both \"from\" and \"to\", or one \"z\" for the line, or none");
        }

        var steps = Steps.Read(node, (to.OnFlatEarth - from.OnFlatEarth).Length);
        var prefix = Prefix(node, sensor, $"L{index + 1}");
        return new(steps.Count, Enumerable.Range(0, steps.Count).Select(Station));

        Receiver Station(int i) =>
            (sensor with { Line = sensor.Line ?? prefix, Z = from.Z is { } top ? steps.Between(top, to.Z!.Value, i) : sensor.Z })
            .At($"{prefix}-{Steps.Label(i, steps.Count)}", steps.Between(from.X, to.X, i), steps.Between(from.Y, to.Y, i));
    }

    /// <summary>A line along x for each y; a single line along y if there is one x.</summary>
    private static Entry Grid(JobNode node, int index, Sensor sensor)
    {
        var (x, y) = (Axis(node.Required("x", "0")), Axis(node.Required("y", "0")));
        var prefix = Prefix(node, sensor, $"G{index + 1}");
        var (lines, stations) = x.Count > 1 ? (y.Count, x.Count) : (1, y.Count);
        return new((long)lines * stations, Enumerable.Range(0, lines).SelectMany(Row));

        IEnumerable<Receiver> Row(int j)
        {
            var row = sensor with { Line = lines > 1 ? $"{prefix}-{Steps.Label(j, lines)}" : prefix };
            return Enumerable.Range(0, stations)
                .Select(i => row.At($"{row.Line}-{Steps.Label(i, stations)}", x.At(x.Count > 1 ? i : 0), y.At(x.Count > 1 ? j : i)));
        }
    }

    private static bool IsAxis(JobNode? node) => node?.ValueKind is JsonValueKind.Object or JsonValueKind.Array;

    private static (int Count, Func<int, double> At) Axis(JobNode node)
    {
        if (node.ValueKind != JsonValueKind.Object)
        {
            var values = node.OneOrMore(SurveyLimits.Receivers).Select(Bounds.Coordinate.Of).ToList();
            return (values.Count, i => values[i]);
        }

        node.AllowKeys("from", "to", "count", "spacing");
        var (from, to) = (Bounds.Coordinate.Required(node, "from"), Bounds.Coordinate.Required(node, "to"));
        var steps = Steps.Read(node, Math.Abs(to - from));
        return (steps.Count, i => steps.Between(from, to, i));
    }

    private static string Prefix(JobNode node, Sensor sensor, string otherwise) =>
        node.Optional("name") is { } name ? SourceReader.Name(name) : sensor.Line ?? otherwise;

    private readonly record struct Entry(long Count, IEnumerable<Receiver> Receivers);
}

/// <summary>What the receivers of one entry have in common.</summary>
internal readonly record struct Sensor(string? Line, double? Z, double Azimuth, double Length)
{
    public static Sensor Of(Receiver receiver) => new(receiver.Line, receiver.Location.Z, receiver.Azimuth, receiver.Length);

    public Receiver At(string name, double x, double y) => new(name, x, y, Z) { Azimuth = Azimuth, Length = Length, Line = Line };
}
