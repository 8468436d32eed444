using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Inversion.Interfaces;

/// <summary>Data of one frequency that share their factorisations: all of endless sources, or all of finite ones.</summary>
internal sealed record DataGroup(double Frequency, Reading[] Readings, Datum[] Data);

/// <summary>The soundings seen along the strike: turned into its axes, laid on the ground, and grouped for the solver.</summary>
internal sealed class ProfileSurvey
{
    // Keeps a group's derivatives to a few megabytes.
    private const int MostDataInGroup = 300;

    // Along the strike the field changes only on the scale of the offset, so a wire this much shorter reads it at its middle.
    private const double ShortShare = 0.02;

    private static readonly PlaneWave Across = new("across"), Along = new("along", 90);

    private readonly double acrossAzimuth;
    private readonly Dictionary<Source, Source> sources = new(ReferenceEqualityComparer.Instance);

    /// <summary>Lays out the soundings. Those that have observations must have positions.</summary>
    public ProfileSurvey(IReadOnlyList<Sounding> soundings, double strike, Ground ground)
    {
        (Soundings, Strike, Ground, acrossAzimuth) = (soundings, strike, ground, strike - 90);
        Places = [.. soundings.Select(sounding => sounding.Observations.Count > 0 ? XOf(sounding.Station, strike) : double.NaN)];
        Groups =
        [
            .. from station in Enumerable.Range(0, soundings.Count)
               from entry in soundings[station].Observations.Index()
               let isEndless = entry.Item.Reading?.Source is null or LineSource
               group (station, entry.Index) by (entry.Item.Frequency, isEndless) into alike
               orderby alike.Key.Frequency descending, alike.Key.isEndless
               let parts = Math.Ceiling((double)alike.Count() / MostDataInGroup)
               from members in alike.Chunk((int)Math.Ceiling(alike.Count() / parts))
               select Group(alike.Key.Frequency, members),
        ];
        Transmitters =
            [.. sources.Values.Select(source => (source.Name, LocationsOf(source).Min(at => at.X), LocationsOf(source).Max(at => at.X)))];
    }

    public IReadOnlyList<Sounding> Soundings { get; }

    public double Strike { get; }

    public Ground Ground { get; }

    /// <summary>Each station's x across the strike; NaN for one that has no observations.</summary>
    public double[] Places { get; }

    /// <summary>The highest frequencies, which cost most, come first.</summary>
    public DataGroup[] Groups { get; }

    public IReadOnlyList<(string Name, double From, double To)> Transmitters { get; }

    /// <summary>The range of x that the stations cover.</summary>
    public (double From, double To) Line => (Places.Where(double.IsFinite).Min(), Places.Where(double.IsFinite).Max());

    public static double XOf(Station station, double strike) =>
        new Point(station.X!.Value, station.Y!.Value, 0).Dot(Point.Direction(strike - 90));

    /// <summary>The median distance between neighbouring places; zero if there is only one.</summary>
    public static double SpacingOf(IEnumerable<double> places)
    {
        var sorted = places.Where(double.IsFinite).Select(x => Math.Round(x, 2)).Distinct().Order().ToList();
        return sorted.Zip(sorted.Skip(1), (first, second) => second - first).Order().ElementAtOrDefault((sorted.Count - 1) / 2);
    }

    private static Location[] LocationsOf(Source source) => source switch
    {
        Cable cable => [.. cable.Points],
        Dipole dipole => [dipole.Location],
        _ => [((LineSource)source).Location],
    };

    private DataGroup Group(double frequency, (int Station, int Index)[] members)
    {
        var own = Array.ConvertAll(members, member => ReadingsOf(member.Station, Soundings[member.Station].Observations[member.Index]));
        Reading[] readings = [.. own.SelectMany(some => some).Distinct().GroupBy(reading => reading.Source).SelectMany(some => some)];
        var numbers = readings.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        Datum DatumOf((int Station, int Index) member, Reading[] read)
        {
            var (station, observation) = (Soundings[member.Station].Station, Soundings[member.Station].Observations[member.Index]);
            var axis = Point.Direction((observation.Reading?.Receiver.Azimuth ?? station.AzimuthOf(observation.Ratio!)) - acrossAzimuth);
            return read is [var across, var along]
                ? Datum.Natural(member.Station, member.Index, observation, (numbers[across], numbers[along]), axis)
                : Datum.Controlled(member.Station, member.Index, observation, numbers[read[0]], axis);
        }

        return new(frequency, readings, [.. members.Zip(own, DatumOf)]);
    }

    private Reading[] ReadingsOf(int number, Observation observation)
    {
        if (observation.Reading is var (source, receiver))
        {
            var turned = sources.GetValueOrDefault(source) ?? (sources[source] = Turned(source));
            var offset = source is LineSource ? double.PositiveInfinity : HalfSpace.Distance(source, receiver.Location.OnFlatEarth);
            return [new(turned, Turned(receiver, offset))];
        }

        var station = Soundings[number].Station;
        var centre = new Receiver(station.Name, station.X!.Value, station.Y!.Value);
        var sensors = Turned(centre with { Azimuth = station.Azimuth ?? 0, Length = station.Length ?? 0 }, double.PositiveInfinity);
        return [new(Across, sensors), new(Along, sensors)];
    }

    private Receiver Turned(Receiver receiver, double offset)
    {
        var (at, azimuth) = (Turned(receiver.Location), receiver.Azimuth - acrossAzimuth);
        var (wire, turned) = (receiver.Length * Point.Direction(azimuth), new Receiver(receiver.Name, at.X, at.Y, at.Z));
        return Math.Abs(wire.Y) < ShortShare * offset
            ? turned with { Length = Math.Round(Math.Abs(wire.X), 3) }
            : turned with { Length = receiver.Length, Azimuth = azimuth };
    }

    private Source Turned(Source source) => source switch
    {
        GroundedWire wire => new GroundedWire(wire.Name, wire.Points.Select(Turned), wire.Current),
        WireLoop loop => new WireLoop(loop.Name, loop.Points.Select(Turned), loop.Current),
        ElectricDipole rod => new ElectricDipole(rod.Name, Turned(rod.Location), rod.Azimuth - acrossAzimuth, rod.Dip, rod.Moment),
        MagneticDipole coil => new MagneticDipole(coil.Name, Turned(coil.Location), coil.Azimuth - acrossAzimuth, coil.Dip, coil.Moment),
        LineSource line => new LineSource(line.Name, line.Location.X, Turned(line.Location).Z, line.Current),
        _ => throw new ArgumentException("Plane waves have no reading.", nameof(source)),
    };

    /// <summary>Rounding keeps a wire that lies along an axis exactly on it, where its parts share their probes.</summary>
    private Location Turned(Location place)
    {
        var at = place.OnFlatEarth.InFrame(Point.Direction(acrossAzimuth));
        return new(Math.Round(at.X, 5), Math.Round(at.Y, 5), at.Z == 0 ? null : at.Z - Ground.HeightAt(at.X));
    }
}
