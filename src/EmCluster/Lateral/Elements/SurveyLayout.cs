using EmCluster.Earth;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Elements;

/// <summary>How far apart the ends of a reading are, and the lengths that columns and rows must resolve at each.</summary>
internal readonly record struct Separation(double Distance, double Across, double Down)
{
    public static Separation Endless { get; } = new(double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity);

    public Separation Least(Separation other) =>
        new(Math.Min(Distance, other.Distance), Math.Min(Across, other.Across), Math.Min(Down, other.Down));
}

/// <summary>A place at which the survey touches the field.</summary>
/// <param name="At">The place, in the strike's axes.</param>
/// <param name="Offset">From the other end of its nearest reading.</param>
/// <param name="Blur">Details of the field smaller than this do not reach the reading; infinite along a cable.</param>
/// <param name="IsReceiver">Whether it belongs to a receiver.</param>
internal readonly record struct Site(Location At, double Blur, bool IsReceiver, Separation Offset = default);

/// <summary>Readings in axes whose y is the strike, and the distances that set the mesh and the wavenumbers.</summary>
internal sealed class SurveyLayout
{
    private readonly Section section;
    private readonly double quietDepth;
    private readonly Dictionary<Source, DividedWire[]> cables = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<Site, Separation> sites = [];

    /// <summary>Lays out readings whose sources are all endless along the strike, or all finite.</summary>
    public SurveyLayout(EarthModel earth, Reading[] readings)
    {
        (Earth, Readings) = (earth, readings);
        section = new(earth, (double.NegativeInfinity, double.PositiveInfinity), sliver: 0);
        quietDepth = QuietDepth();
        Offsets = new double[readings.Length];
        for (int first = 0, end = 0; first < readings.Length; first = end)
        {
            while (end < readings.Length && ReferenceEquals(readings[end].Source, readings[first].Source))
            {
                end++;
            }

            Measure(readings[first].Source, first..end);
        }

        Sites = [.. sites.Select(site => site.Key with { Offset = site.Value })];
    }

    public EarthModel Earth { get; }

    public Reading[] Readings { get; }

    public bool IsEndless => IsEndlessSource(Readings[0].Source);

    public bool HasCoils => Readings.Any(reading => reading.Source is MagneticDipole);

    /// <summary>For each reading, the least distance over which the part of its field that is computed here has come.</summary>
    public double[] Offsets { get; }

    /// <summary>The greatest such distance; zero for plane waves.</summary>
    public double Farthest { get; private set; }

    public Site[] Sites { get; }

    /// <summary>Whether any reading's mesh is too coarse for its whole field, and counts on the flat earth's to cancel the error.</summary>
    public bool NeedsFlatReference { get; private set; }

    public static bool IsEndlessSource(Source source) => source is PlaneWave or LineSource;

    public Point InFrame(Point vector) => vector.InFrame(Earth.AcrossStrike);

    public Location InFrame(Location location)
    {
        var point = InFrame(location.OnFlatEarth);
        return new(point.X, IsEndless ? 0 : point.Y, location.Z == 0 && !Earth.HasTopography ? null : location.Z);
    }

    public WireSpan WireOf(Receiver receiver)
    {
        var (centre, half) = (receiver.Location, receiver.HalfWire);
        return new(
            InFrame(new Location(centre.X - half.X, centre.Y - half.Y, centre.Z)),
            InFrame(new Location(centre.X + half.X, centre.Y + half.Y, centre.Z)));
    }

    public DividedWire[] WiresOf(Cable cable) => cables[cable];

    /// <summary>Where a source's current enters the ground, if anywhere.</summary>
    public Location[] Electrodes(Source source) => source switch
    {
        GroundedWire wire => [InFrame(wire.Points[0]), InFrame(wire.Points[^1])],
        ElectricDipole dipole => [InFrame(dipole.Location)],
        _ => [],
    };

    private void Measure(Source source, Range range)
    {
        var receivers = Readings[range].Select(reading => SitesOf(reading.Receiver)).ToArray();
        var places = receivers.SelectMany(own => own).Select(site => site.At).ToArray();
        var transmitters = SitesOf(source, places);
        var nearest = transmitters.Select(_ => Separation.Endless).ToArray();
        foreach (var (i, own) in receivers.Index())
        {
            var offset = Separation.Endless;
            foreach (var (j, transmitter) in transmitters.Index())
            {
                foreach (var site in own)
                {
                    var apart = Between(source, transmitter.At, site.At);
                    (offset, nearest[j]) = (offset.Least(apart), nearest[j].Least(apart));
                    var detour = Detour(source, transmitter.At, site.At);
                    Farthest = Math.Max(Farthest, Math.Max(apart.Distance, 3 * detour));
                    NeedsFlatReference |= !Earth.HasTopography && (source is MagneticDipole || 3 * detour > apart.Distance);
                }
            }

            Offsets[range.Start.Value + i] = offset.Distance;
            Array.ForEach(own, site => Keep(site, offset));
        }

        foreach (var (j, transmitter) in transmitters.Index())
        {
            Keep(transmitter, nearest[j]);
        }
    }

    private void Keep(Site site, Separation offset)
    {
        var key = site with { At = new(site.At.X, 0, site.At.Z) };
        sites[key] = offset.Least(sites.GetValueOrDefault(key, Separation.Endless));
    }

    private Site[] SitesOf(Receiver receiver)
    {
        var wire = WireOf(receiver);
        var across = Math.Abs(wire.OnMap.X);
        return receiver.Length == 0
            ? [new(wire.Start, 0, IsReceiver: true)]
            : [.. Enumerable.Range(0, 5).Select(i => new Site(wire.At(i / 4.0, section), across / (i % 4 == 0 ? 30 : 4), true))];
    }

    private Site[] SitesOf(Source source, Location[] receivers)
    {
        if (source is not Cable cable)
        {
            return (source as Dipole)?.Location is { } at ? [new(InFrame(at), 0, IsReceiver: false)]
                : source is LineSource line ? [new(InFrame(line.Location), double.PositiveInfinity, IsReceiver: false)]
                : [];
        }

        var spans = cable.Segments.Select(segment => new WireSpan(InFrame(segment.Start), InFrame(segment.End)));
        double Scale(Location piece) => receivers.Min(receiver => SmoothLength(cable, piece, receiver));
        var wires = cables[cable] = [.. spans.Select(span => new DividedWire(span, span.Divide(section, Scale)))];
        return
        [
            .. wires.SelectMany(wire => wire.Ends.Select(t => new Site(wire.Span.At(t, section), double.PositiveInfinity, false))),
            .. Electrodes(cable).Select(at => new Site(at, 0, IsReceiver: false)),
        ];
    }

    /// <summary>In our gauge a piece of wire closes its circuit straight down, so its own field is singular under it.</summary>
    private double SmoothLength(Source source, Location piece, Location receiver)
    {
        var (distance, apart) = (Between(source, piece, receiver).Distance, section.Place(receiver) - section.Place(piece));
        return apart.Z > 0 ? Math.Max(distance / 8, Math.Min(distance, double.Hypot(apart.X, apart.Y))) : distance;
    }

    /// <summary>
    /// The error of a point source dies within a few elements along the strike, but across it only by a constant factor per
    /// element, so ends that share a y need more elements between them.
    /// </summary>
    private Separation Between(Source source, Location from, Location to)
    {
        const double Least = 1e-3;
        var (real, flat) = (section.Place(to) - section.Place(from), to.OnFlatEarth - from.OnFlatEarth);
        var (apart, detour) = (real.Length < flat.Length ? real : flat, Math.Max(Least, Detour(source, from, to)));
        var distance = Math.Max(apart.Length, detour);
        var inline = Math.Max(Math.Max(0.2 * distance, 0.7 * Math.Abs(apart.Y)), 0.5 * detour);
        var (across, down) = Math.Abs(apart.X) > Math.Max(Math.Abs(apart.Z), detour) ? (inline, distance) : (distance, inline);

        // A coil's field is the most singular, and is judged by its secondary part alone.
        var share = source is MagneticDipole && (detour < distance || !section.IsInAir(to)) ? 0.5 : 1;
        return new(distance, share * across, share * down);
    }

    /// <summary>The least path by way of a place at which the earth differs from its reference.</summary>
    private double Detour(Source source, Location from, Location to)
    {
        var isOverHills = source is MagneticDipole && Earth.HasTopography;
        double Clearance(Point at) => Math.Max(0, isOverHills ? 0.6 * (section.InterfaceZ(0, at.X) - at.Z) : quietDepth - at.Z);
        return Clearance(section.Place(from)) + Clearance(section.Place(to));
    }

    /// <summary>The depth down to which the mesh and its media are those of the flat earth, so that their errors cancel.</summary>
    private double QuietDepth()
    {
        double Above(int number) => double.Lerp(Earth.Depths[number - 1], section.Summit(number), RowDesign.RigidShare);
        var interfaces = Earth.Relief.Select(shape => shape.InterfaceNumber).Distinct();
        return Earth.HasTopography
            ? double.NegativeInfinity
            : interfaces.Select(Above).Concat(Earth.Blocks.Select(block => Math.Max(0, block.Top))).DefaultIfEmpty(0).Min();
    }
}
