using EmCluster.Inversion;
using EmCluster.Jobs.Readers;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Invert;

/// <summary>Finds the transmitter of each curve: in the job's <c>sources</c>, else its <c>transmitter</c>, else the data files.</summary>
internal sealed class Transmitters
{
    private readonly Dictionary<string, Source> named = [];
    private readonly Source? ofUnnamed;
    private readonly GroundedWire? wire;
    private readonly List<string> underWire = [];
    private readonly (double Offset, double Length)? broadside;
    private readonly Dictionary<string, (Point Centre, double Azimuth)> lines = [];
    private readonly Dictionary<(Point, double), GroundedWire> assumed = [];

    public Transmitters(JobNode root, SurveyData data)
    {
        var wanted = data.Stations.SelectMany(station => station.Values, (_, value) => value.Source)
            .Concat(data.Fields.Select(row => row.Source))
            .Distinct().ToList();
        if (root.Optional("sources") is { } list)
        {
            named = SourceReader.ReadNamed(list, PreparedData.MostStations, Supported);
            ofUnnamed = named.Count == 1 && wanted.Contains(null) && !wanted.Contains(named.Keys.First()) ? named.Values.First() : null;
            if (ofUnnamed is null && !wanted.OfType<string>().Any(named.ContainsKey))
            {
                var names = string.Join(", ", wanted.OfType<string>().Take(8));
                throw list.Fault("the data name none of these sources",
                    names == "" ? "Give one source, or a source column" : $"Use the data's names: {names}");
            }
        }

        IsGiven = root.Optional("transmitter") is not null || (named.Count > 0 && !named.Values.Any(source => source is PlaneWave));
        if (root.Optional("transmitter")?.AllowKeys("points", "offset", "length") is not { } transmitter)
        {
            foreach (var source in data.Sources)
            {
                named.TryAdd(source.Name, source);
            }
        }
        else if (transmitter.Optional("points") is not null)
        {
            wire = ReadWire(transmitter);
            underWire = [.. wanted.OfType<string>().Where(name => !named.ContainsKey(name))];
        }
        else
        {
            broadside = (Bounds.Size.Of(transmitter.Required("offset", "8000")), Bounds.Size.Of(transmitter.Required("length", "1500")));
            var receivers = data.Fields.Where(row => Of(row.Source) is null).DistinctBy(row => (row.Line, row.X, row.Y))
                .Select(row => new Station(row.Receiver) { Line = row.Line, X = row.X, Y = row.Y });
            var placed = data.Stations.Concat(receivers).Where(IsPlaced).ToList();
            foreach (var profile in Profile.Of(placed))
            {
                var (first, last) = (placed[profile.Stops[0].Station], placed[profile.Stops[^1].Station]);
                lines[profile.Line ?? ""] = (0.5 * (Place(first) + Place(last)), profile.Azimuth ?? 0);
            }
        }
    }

    /// <summary>Whether the job itself places transmitters, and has no plane wave that the data could use instead.</summary>
    public bool IsGiven { get; }

    /// <summary>What was assumed, as a sentence.</summary>
    public string? Assumption => broadside is var (offset, length)
        ? $"The transmitter is assumed: a wire {length:g6} m long, parallel to the receiver dipoles, "
            + $"{offset:g6} m from the middle of each line."
        : null;

    public IEnumerable<string> Warnings => underWire.Count < 2 ? [] :
    [
        $"The data name {underWire.Count} transmitters ({string.Join(", ", underWire.Take(8))}), and one wire was used for all. "
            + "If they are in different places, give each by name in a job's \"sources\".",
    ];

    /// <summary>The source of a field table's row; null if it is unknown.</summary>
    public Source? Of(string? name) => (name is null ? ofUnnamed : named.GetValueOrDefault(name)) ?? wire;

    /// <summary>
    /// The source of a station's values that share a source name, and the station with the position and azimuth to model it at.
    /// The source is null for the natural field and for a transmitter that is not known.
    /// </summary>
    public (Source? Source, Station Placed) Of(Station station, string? name, IReadOnlyList<SoundingValue> values)
    {
        // Values that name no source are natural if others beside them do, or if they are a tensor with no word of a transmitter.
        if (name is null && (station.Values.Any(value => value.Source is not null)
            || (!station.IsControlledSource
                && values.Any(value => value.Component is not (ImpedanceComponent.Xy or ImpedanceComponent.Yx)))))
        {
            return (null, station);
        }

        var dipoleTurn = values.Any(value => value.Component == ImpedanceComponent.Xy) ? 0 : 90;
        var source = Of(name);
        if (source is null && broadside is var (offset, length))
        {
            var line = lines.GetValueOrDefault(station.Line ?? "");
            var at = IsPlaced(station) ? Place(station) : line.Centre;
            var placed = station with { X = at.X, Y = at.Y, Azimuth = station.Azimuth ?? line.Azimuth - dipoleTurn };
            return (Broadside(line.Centre, placed.Azimuth.Value + dipoleTurn, offset, length), placed);
        }

        var along = source == wire ? wire?.Points[^1].OnFlatEarth - wire?.Points[0].OnFlatEarth : null;
        return (source, station.Azimuth is null && along is { } way
            ? station with { Azimuth = double.RadiansToDegrees(Math.Atan2(way.Y, way.X)) - dipoleTurn }
            : station);
    }

    private static bool IsPlaced(Station station) => station is { X: not null, Y: not null };

    private static Point Place(Station station) => new(station.X!.Value, station.Y!.Value, 0);

    private static GroundedWire ReadWire(JobNode transmitter)
    {
        var list = transmitter.AllowKeys("points").Optional("points")!;
        var points = list.Items(2, SurveyLimits.CablePoints).Select(SourceReader.Point).ToList();
        return points[0].OnFlatEarth != points[^1].OnFlatEarth ? Supported(new GroundedWire("transmitter", points), list)
            : throw list.Fault("the ends coincide", "Give the two electrodes");
    }

    private static T Supported<T>(T source, JobNode node)
        where T : Source => Sounding.Unsupported(source) is { } cause
        ? throw node.Fault(cause, "Put it on the ground: here z is the depth below the local ground, and may be left out")
        : source;

    private GroundedWire Broadside(Point lineCentre, double azimuth, double offset, double length)
    {
        if (!assumed.TryGetValue((lineCentre, azimuth), out var found))
        {
            var (middle, half) = (lineCentre + offset * Point.Direction(azimuth + 90), length / 2 * Point.Direction(azimuth));
            assumed[(lineCentre, azimuth)] = found =
                new("broadside", [new(middle.X - half.X, middle.Y - half.Y), new(middle.X + half.X, middle.Y + half.Y)]);
        }

        return found;
    }
}
