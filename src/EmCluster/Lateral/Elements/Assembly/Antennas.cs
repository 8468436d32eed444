using System.Numerics;
using EmCluster.Earth;
using EmCluster.Lateral.Elements.Meshing;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Elements.Assembly;

/// <summary>The part of a source, or of one component at a receiver, that lies at one y and has one parity.</summary>
/// <param name="Probe">What it reads.</param>
/// <param name="Weight">The factor on that.</param>
/// <param name="Y">Its y.</param>
/// <param name="Across">The range of its x.</param>
internal sealed record AntennaPart(Probe Probe, Complex Weight, double Y, (double From, double To) Across);

/// <summary>
/// Turns sources and receivers into probes of a mesh; equal probes are made once. A source is the reading of E along its current. A
/// Taylor series continues the fields from the element that holds a place on the flat earth. Not thread-safe.
/// </summary>
/// <param name="layout">The survey.</param>
/// <param name="mesh">The mesh.</param>
/// <param name="media">That of each region; only ratios that do not depend on the frequency are used.</param>
/// <param name="digits">Those of the resolution.</param>
internal sealed class Antennas(SurveyLayout layout, MappedMesh mesh, Medium[] media, int digits)
{
    private static readonly Point[] Axes = [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)];

    private readonly Section section = mesh.Mesh.Section;
    private readonly HashSet<Probe> probes = new(Probe.ByTaps);

    public AntennaPart[] Of(Source source) => source switch
    {
        Cable cable => Gather(1, Cable(cable)),
        ElectricDipole dipole => Gather(1, Electric(layout.InFrame(dipole.Location), layout.InFrame(dipole.MomentVector))),
        MagneticDipole dipole => Gather(1, Curl(layout.InFrame(dipole.Location), layout.InFrame(dipole.MomentVector))),
        LineSource line when layout.InFrame(line.Location) is var at =>
            Gather(line.Current, [(at, new(Locate(at, at), Unknown.U, Operation.Value, layout.InFrame(Axes[1]).Y))]),
        _ => Sheet(layout.InFrame(Point.Direction(((PlaneWave)source).Azimuth))),
    };

    /// <summary>
    /// A component at a receiver whose source is <paramref name="offset"/> away: Ex, Ey or Ez, which have no parts in the air, or that
    /// of ∇ × E/μ, which is −iωμ₀ H.
    /// </summary>
    public AntennaPart[] Of(Receiver receiver, double offset, int component)
    {
        var centre = layout.InFrame(receiver.Location);
        var axis = Axes[component % 3];
        return component >= 3 ? Gather(1 / Permeability(Locate(centre, centre)), Curl(centre, axis))
            : section.IsInAir(centre) ? []
            : Gather(1, receiver.Length == 0 ? Electric(centre, axis) : Averaged(receiver, axis, offset));
    }

    private AntennaPart[] Gather(Complex factor, IEnumerable<(Location At, Tap Tap)> taps) =>
    [
        .. from entry in taps
           where entry.Tap.Weight != 0
           group entry by (entry.At.Y, entry.Tap.IsOdd) into part
           let scale = part.MaxBy(entry => Math.Abs(entry.Tap.Weight)).Tap.Weight
           let probe = Shared(new([.. part.Select(entry => entry.Tap with { Weight = entry.Tap.Weight / scale })]))
           let across = (part.Min(entry => entry.At.X), part.Max(entry => entry.At.X))
           select new AntennaPart(probe, factor * scale, part.Key.Y, across),
    ];

    private Probe Shared(Probe probe) => !probes.Add(probe) && probes.TryGetValue(probe, out var known) ? known : probe;

    private Medium MediumAt(ElementPoint at) => media[mesh.Mesh.Elements[at.Element].Region];

    private double Permeability(ElementPoint at) => (MediumAt(at).Zeta / media[Section.Air].Zeta).Real;

    private Element Home(Location place) => mesh.Mesh.At(section.IsInAir(place), place.X, place.Z);

    private ElementPoint Locate(Location place, Location atHome) => mesh.PointIn(Home(atHome), place.X, place.Z);

    private IEnumerable<(Location, Tap)> Electric(Location place, Point direction, bool followsGround = false)
    {
        var at = Locate(place, place);
        var along = direction.X;
        var down = direction.Z - (followsGround ? 0 : at.Slope * direction.X);
        if (place.Z is null && !section.Earth.DisplacementCurrents && down != 0)
        {
            // No current leaves the ground, which gives Ez from the more accurate field along it.
            var tilt = at.Slope * (MediumAt(at).Eta / MediumAt(at).EtaVertical).Real;
            along += down * tilt / (1 + tilt * at.Slope);
            down = 0;
        }

        return Tap.OfE(at, along, direction.Y, down).Select(tap => (place, tap));
    }

    /// <summary>(∇ × E)·direction.</summary>
    private IEnumerable<(Location, Tap)> Curl(Location place, Point direction)
    {
        var at = Locate(place, place);
        if (place.Z is null)
        {
            // The field is smoother on the air's side; B's normal part and H's tangential part carry over.
            var permeability = Permeability(at);
            var normal = new Point(-at.Slope, 0, 1);
            direction = permeability * direction + (1 - permeability) * direction.Dot(normal) / normal.Dot(normal) * normal;
            at = mesh.PointIn(mesh.Mesh.At(inAir: true, place.X, null), place.X, null, eta: 1);
        }

        return Tap.OfCurl(at, direction.X, direction.Y, direction.Z).Select(tap => (place, tap));
    }

    private IEnumerable<(Location, Tap)> Averaged(Receiver receiver, Point direction, double offset)
    {
        var span = layout.WireOf(receiver);
        return Quadrature(new(span, span.Divide(section, _ => offset)))
            .SelectMany(node => Electric(span.At(node.T, section), node.Weight * direction, span.IsDraped));
    }

    /// <summary>A along the wires; the rest of E sums to φ at the electrodes.</summary>
    private IEnumerable<(Location, Tap)> Cable(Cable cable)
    {
        var inductive =
            from wire in layout.WiresOf(cable)
            let drop = section.Place(wire.Span.End, mesh.Factor).Z - section.Place(wire.Span.Start, mesh.Factor).Z
            from piece in Quadrature(wire).GroupBy(node => Knots.Before(wire.Ends, node.T))
            from node in piece
            let place = wire.Span.At(node.T, section, mesh.Factor)
            let at = Locate(place, wire.Span.At(node.T, section))
            let step = wire.Span.OnMap
            let taps = Tap.OfA(at, step.X, wire.Span.IsDraped ? 0 : drop - at.Slope * step.X)
                .Append(new(at, Unknown.U, Operation.Value, step.Y))
            from image in Images(wire, piece, node.T)
            from tap in taps
            select (new Location(place.X, image.Y, place.Z), tap with { Weight = cable.Current * node.Weight * image.Share * tap.Weight });
        return inductive.Concat(layout.Electrodes(cable)
            .Select((place, end) => (place, new Tap(Locate(place, place), Unknown.Phi, Operation.Value, (2 * end - 1) * cable.Current))));
    }

    /// <summary>
    /// The y that stand for a node of a piece of wire. An oblique piece that crosses many elements would need a probe for the y of
    /// every node; the field is smooth along the strike, so it is interpolated from a few.
    /// </summary>
    private IEnumerable<(double Y, double Share)> Images(DividedWire wire, IGrouping<int, (double, double)> piece, double t)
    {
        double Y(double along) => wire.Span.Start.Y + along * wire.Span.OnMap.Y;
        var few = GaussRule.Of(digits + 4);
        if (wire.Span.OnMap.Y == 0 || piece.Count() <= few.Count)
        {
            return [(Y(t), 1)];
        }

        var from = wire.Ends[piece.Key];
        var half = (wire.Ends[piece.Key + 1] - from) / 2;
        var shares = new double[few.Count];
        few.Basis((t - from) / half - 1, shares);
        return shares.Select((share, i) => (Y(from + half * (1 + few.Nodes[i])), share));
    }

    /// <summary>
    /// The current that makes H = 1 A/m under it, on top of the mesh; with displacement currents, on top of the core, where
    /// <see cref="IncidentWave"/> says how much of that reaches the ground.
    /// </summary>
    private AntennaPart[] Sheet(Point polarization)
    {
        var core = mesh.Mesh.Core;
        var level = core?.Top ?? mesh.Mesh.Whole.TopLeft.Z;
        var rule = GaussRule.Of(digits / 2 + 1);
        var taps =
            from element in mesh.Mesh.Elements
            let cell = element.Cell
            where cell.TopRange == (level, level)
            from q in Enumerable.Range(0, rule.Count)
            let x = cell.Left.X + cell.Width * (1 + rule.Nodes[q]) / 2
            let at = mesh.PointIn(element, x, null)
            let current = -cell.Width * rule.Weights[q] / 2 * polarization
            from tap in Tap.OfA(at, current.X, 0).Append(new(at, Unknown.U, Operation.Value, current.Y))
            group (new Location(x, 0), tap) by tap.IsOdd && core?.HoldsAcross(cell) == false;
        return [.. taps.SelectMany(part => Gather(part.Key ? ElementMatrix.Stretch : 1, part))];
    }

    /// <summary>Gauss's rule on each piece of a wire, cut again at the elements' sides, where the shape functions break.</summary>
    private IEnumerable<(double T, double Weight)> Quadrature(DividedWire wire)
    {
        // Along a slanting wire, both of an element's coordinates change.
        var span = wire.Span;
        var rule = GaussRule.Of(span.IsDraped || span.OnMap.X == 0 ? digits / 2 + 2 : digits + 1);
        List<double> ends = [0];
        void Search(double from, Element first, double to, Element last)
        {
            var middle = (from + to) / 2;
            if (first != last && to - from > 1e-12)
            {
                var between = Home(span.At(middle, section));
                Search(from, first, middle, between);
                Search(middle, between, to, last);
            }
            else if (first != last && middle > ends[^1] + 1e-11)
            {
                ends.Add(middle);
            }
        }

        foreach (var (from, to) in wire.Ends.Zip(wire.Ends.Skip(1)))
        {
            // An electrode often lies right on a side, and the wire does not cross that.
            var nudge = 1e-10 * (to - from);
            Search(from + nudge, Home(span.At(from + nudge, section)), to - nudge, Home(span.At(to - nudge, section)));
            ends.Add(to);
        }

        return
            from piece in ends.Zip(ends.Skip(1))
            let half = (piece.Second - piece.First) / 2
            from q in Enumerable.Range(0, rule.Count)
            select (piece.First + half * (1 + rule.Nodes[q]), half * rule.Weights[q]);
    }
}
