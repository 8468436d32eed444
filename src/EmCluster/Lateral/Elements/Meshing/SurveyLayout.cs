using EmCluster.Earth;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Elements.Meshing;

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
/// <param name="Length">The width across the strike of the wire that it belongs to; infinite along a source's cable.</param>
/// <param name="IsReceiver">Whether it belongs to a receiver.</param>
internal readonly record struct Site(Location At, double Length, bool IsReceiver, Separation Offset = default)
{
    /// <summary>Whether small structure nearby reaches the reading; along a cable it averages out.</summary>
    public bool ReadsDetail => double.IsFinite(Length);
}

/// <summary>What finite elements are used for.</summary>
internal enum Purpose
{
    /// <summary>The true field.</summary>
    Fields,

    /// <summary>The terms of a Taylor series in the relief.</summary>
    Series,

    /// <summary>The true field's derivatives, for which the mesh must resolve the whole field.</summary>
    Derivatives,
}

/// <summary>Readings in axes whose y is the strike, and the distances that set the mesh and the wavenumbers.</summary>
internal sealed class SurveyLayout
{
    /// <summary>Resolving the whole field costs a few rings of elements and a block of wavenumbers for each decade of this ratio.</summary>
    private const double WorthwhileDetour = 10;

    private readonly Section section;
    private readonly Dictionary<Source, DividedWire[]> cables = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<Site, Separation> sites = [];
    private readonly double quietDepth;

    /// <summary>The greatest ratio of a reading's detour to its distance.</summary>
    private double longestDetour;

    /// <summary>Lays out readings whose sources are all endless along the strike, or all finite.</summary>
    /// <param name="earth">The earth.</param>
    /// <param name="readings">The readings.</param>
    /// <param name="purpose">What is wanted of them.</param>
    public SurveyLayout(EarthModel earth, Reading[] readings, Purpose purpose)
    {
        Earth = earth;
        Readings = readings;
        IsSeries = purpose == Purpose.Series;
        HasCoils = readings.Any(reading => reading.Source is MagneticDipole);
        section = new(earth, (double.NegativeInfinity, double.PositiveInfinity), sliver: 0, isSeries: false);
        Offsets = new double[readings.Length];
        quietDepth = earth.HasTopography || purpose == Purpose.Derivatives ? double.NegativeInfinity : QuietDepth();
        MeasureAll();

        // A second solution doubles the cost, so it must spare more than that.
        if (purpose == Purpose.Fields && double.IsFinite(quietDepth) && (HasCoils || longestDetour > WorthwhileDetour))
        {
            var layers = earth.Layers.Where((_, layer) => layer == 0 || earth.Depths[layer] < quietDepth).ToArray();
            layers[^1] = layers[^1] with { Thickness = double.PositiveInfinity };
            QuietEarth = new(layers) { DisplacementCurrents = earth.DisplacementCurrents };
        }
        else if (!IsSeries && longestDetour > 0)
        {
            quietDepth = double.NegativeInfinity;
            MeasureAll();
        }

        Sites = [.. sites.Select(site => site.Key with { Offset = site.Value })];
    }

    public EarthModel Earth { get; }

    /// <summary>Whether the flat earth is meshed, to be bent for a Taylor series.</summary>
    public bool IsSeries { get; }

    public Reading[] Readings { get; }

    public bool IsEndless => IsEndlessSource(Readings[0].Source);

    public bool HasCoils { get; }

    /// <summary>For each reading, the least distance over which the part of its field that is computed here has come.</summary>
    public double[] Offsets { get; }

    /// <summary>The greatest such distance; zero for plane waves.</summary>
    public double Farthest { get; private set; }

    public Site[] Sites { get; }

    /// <summary>
    /// The level layers above all structure, if the mesh is too coarse for the whole field and counts on theirs, solved on the same mesh
    /// and exactly, to cancel its error; else null.
    /// </summary>
    public EarthModel? QuietEarth { get; }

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

    /// <summary>Places that outline a source.</summary>
    public IEnumerable<Location> PlacesOf(Source source) => source switch
    {
        Cable cable => cable.Points.Select(InFrame),
        Dipole dipole => [InFrame(dipole.Location)],
        LineSource line => [InFrame(line.Location)],
        _ => [],
    };

    private void MeasureAll()
    {
        sites.Clear();
        Farthest = 0;
        for (int first = 0, end = 0; first < Readings.Length; first = end)
        {
            while (end < Readings.Length && ReferenceEquals(Readings[end].Source, Readings[first].Source))
            {
                end++;
            }

            Measure(Readings[first].Source, first..end);
        }
    }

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
                    longestDetour = Math.Max(longestDetour, detour / (section.Place(site.At) - section.Place(transmitter.At)).Length);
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
            : [.. Enumerable.Range(0, 5).Select(i => new Site(wire.At(i / 4.0, section), across, IsReceiver: true))];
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
        var electrodes = Electrodes(cable);
        return
        [
            .. wires.SelectMany(wire => wire.Ends.Select(t => new Site(wire.Span.At(t, section), double.PositiveInfinity, false))),
            .. electrodes.Select(at => new Site(at, Math.Abs(electrodes[^1].X - electrodes[0].X), IsReceiver: false)),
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
        var isOverHills = source is MagneticDipole && double.IsInfinity(quietDepth);
        double Clearance(Point at) => Math.Max(0, isOverHills ? 0.6 * (section.Ground.Z(at.X) - at.Z) : quietDepth - at.Z);
        return Clearance(section.Place(from)) + Clearance(section.Place(to));
    }

    /// <summary>The depth down to which the mesh and its media are those of level layers, so that their errors cancel.</summary>
    private double QuietDepth()
    {
        double Above(int number) => IsSeries ? double.Lerp(Earth.Depths[number - 1], Summit(number), Section.RigidShare) : Summit(number);
        var tops = Earth.Relief.Select(shape => shape.InterfaceNumber).Distinct().Select(Above)
            .Concat(Earth.Blocks.Select(block => block.Top))
            .Concat(Earth.Cells.Select(cell => cell.Top));
        return Math.Max(0, tops.DefaultIfEmpty(0).Min());
    }

    /// <summary>About the least z of an interface, whether flat or not.</summary>
    private double Summit(int number)
    {
        var relief = section.Reliefs[number];
        var endless = relief.Shapes.OfType<CosineRelief>().Sum(hills => Math.Abs(hills.Height));
        var finite = new InterfaceRelief(relief.Shapes.Where(shape => shape is not CosineRelief), default);
        return Earth.Depths[number] - endless - finite.Landmarks.Append(0).Select(finite.HeightAt).Append(0).Max();
    }
}
