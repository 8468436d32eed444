using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Inversion.Interfaces;

/// <summary>Data that share their factorisations: all of endless sources, or all of finite ones at one frequency.</summary>
internal sealed record DataGroup(Reading[] Readings, Datum[] Data)
{
    /// <summary>That of the first datum.</summary>
    public double Frequency => Data[0].Observation.Frequency;
}

/// <summary>An observation's station in the survey, and its place among that station's.</summary>
internal readonly record struct Member(int Station, int Index);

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

    /// <summary>
    /// Lays out the soundings. Those that have observations must have positions. Without a <paramref name="grouping"/>, each group is
    /// of one frequency.
    /// </summary>
    public ProfileSurvey(IReadOnlyList<Sounding> soundings, double strike, Ground ground, IEnumerable<Member[]>? grouping = null)
    {
        Soundings = soundings;
        Strike = strike;
        Ground = ground;
        acrossAzimuth = strike - 90;
        Places = [.. soundings.Select(sounding => sounding.Observations.Count > 0 ? XOf(sounding.Station, strike) : double.NaN)];
        Groups = [.. (grouping ?? ByFrequency(soundings)).Select(Group)];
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

    public static Location[] LocationsOf(Source source) => source switch
    {
        Cable cable => [.. cable.Points],
        Dipole dipole => [dipole.Location],
        LineSource line => [line.Location],
        _ => [],
    };

    private static IEnumerable<Member[]> ByFrequency(IReadOnlyList<Sounding> soundings) =>
        from station in Enumerable.Range(0, soundings.Count)
        from entry in soundings[station].Observations.Index()
        group new Member(station, entry.Index) by (entry.Item.Frequency, entry.Item.IsEndless) into alike
        orderby alike.Key.Frequency descending, alike.Key.IsEndless
        let parts = Math.Ceiling((double)alike.Count() / MostDataInGroup)
        from members in alike.Chunk((int)Math.Ceiling(alike.Count() / parts))
        select members;

    private DataGroup Group(Member[] members)
    {
        var own = Array.ConvertAll(members, member => ReadingsOf(member.Station, Soundings[member.Station].Observations[member.Index]));
        Reading[] readings = [.. own.SelectMany(some => some).Distinct().GroupBy(reading => reading.Source).SelectMany(some => some)];
        var numbers = readings.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        return new(readings, [.. members.Zip(own, (member, read) => DatumOf(member, Array.ConvertAll(read, one => numbers[one])))]);
    }

    private Datum DatumOf(Member member, int[] readings)
    {
        var (number, index) = member;
        var observation = Soundings[number].Observations[index];
        Point Axis(double azimuth) => Point.Direction(azimuth - acrossAzimuth);
        return observation switch
        {
            { Sensor: { } sensor } =>
                Datum.Sensed(number, index, observation, readings[0], sensor.Direction.InFrame(Point.Direction(acrossAzimuth))),
            { Reading: { } reading } => Datum.Controlled(number, index, observation, readings[0], Axis(reading.Receiver.Azimuth)),
            { Tipper: { } part } => Datum.Tipper(number, index, observation, readings[1], Axis(part.Azimuth)),
            _ => Datum.Natural(
                number, index, observation, (readings[0], readings[1]), Axis(Soundings[number].Station.AzimuthOf(observation.Ratio!))),
        };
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
