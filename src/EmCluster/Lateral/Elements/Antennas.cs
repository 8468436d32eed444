using System.Numerics;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Elements;

/// <summary>The part of a source, or of one component at a receiver, that lies at one y and has one parity.</summary>
/// <param name="Probe">What it reads.</param>
/// <param name="Weight">The factor on that.</param>
/// <param name="Y">Its y.</param>
/// <param name="Across">The range of its x.</param>
/// <param name="Component">Ex, Ey, Ez, Hx, Hy or Hz, from 0; 0 for a source.</param>
internal sealed record AntennaPart(Probe Probe, Complex Weight, double Y, (double From, double To) Across, int Component);

/// <summary>Turns sources and receivers into probes of a mesh. A source is the reading of E along its current.</summary>
/// <param name="layout">The survey.</param>
/// <param name="mesh">The mesh.</param>
/// <param name="home">Says which row holds a place. A Taylor series continues the fields from the flat earth's row.</param>
internal sealed class Antennas(SurveyLayout layout, MappedMesh mesh, MappedMesh home)
{
    private static readonly Point[] Axes = [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)];

    private readonly Section section = mesh.Section;
    private readonly int groundRow = mesh.Mesh.GroundRow;
    private readonly GaussRule rule = GaussRule.Of(mesh.Mesh.Degree / 2 + 2);

    public AntennaPart[] Of(Source source) => [.. source switch
    {
        Cable cable => Gather(0, 1, Cable(cable)),
        ElectricDipole dipole => Gather(0, 1, Electric(layout.InFrame(dipole.Location), layout.InFrame(dipole.MomentVector))),
        MagneticDipole dipole => Gather(0, 1, Curl(layout.InFrame(dipole.Location), layout.InFrame(dipole.MomentVector))),
        LineSource line when layout.InFrame(line.Location) is var at => Gather(0, line.Current, Potential(at, at, layout.InFrame(Axes[1]))),
        _ => Sheet(layout.InFrame(Point.Direction(((PlaneWave)source).Azimuth)))
            .GroupBy(entry => mesh.Stretch(entry.Tap.At.Column, 0).X, (stretch, taps) => Gather(0, stretch, taps))
            .SelectMany(parts => parts),
    }];

    /// <summary>One component at a receiver whose source is <paramref name="offset"/> away; E has no parts in the air.</summary>
    public AntennaPart[] Of(Receiver receiver, double offset, int component)
    {
        var (centre, axis) = (layout.InFrame(receiver.Location), Axes[component % 3]);
        if (component >= 3)
        {
            var at = Locate(centre, centre);
            return [.. Gather(component, -1 / mesh.MediumOf(at.Column, at.Row).Zeta, Curl(centre, axis))];
        }

        return mesh.Filling.IsVacuum || section.IsInAir(centre, home.Filling.Factor)
            ? []
            : [.. Gather(component, 1, receiver.Length == 0 ? Electric(centre, axis) : Averaged(receiver, axis, offset))];
    }

    private static IEnumerable<AntennaPart> Gather(int component, Complex factor, IEnumerable<(Location At, Tap Tap)> taps) =>
        from entry in taps
        where entry.Tap.Weight != 0
        group entry by (entry.At.Y, entry.Tap.IsOdd) into part
        let scale = part.MaxBy(entry => Math.Abs(entry.Tap.Weight)).Tap.Weight
        let probe = new Probe([.. part.Select(entry => entry.Tap with { Weight = entry.Tap.Weight / scale })])
        let across = (part.Min(entry => entry.At.X), part.Max(entry => entry.At.X))
        select new AntennaPart(probe, factor * scale, part.Key.Y, across, component);

    private CellPoint Locate(Location place, Location atHome)
    {
        if (atHome.Z is not { } z)
        {
            return mesh.PointIn(groundRow, place.X, null);
        }

        var row = home.RowAt(atHome.X, z);
        return mesh.PointIn(section.IsInAir(atHome, home.Filling.Factor) ? row : Math.Max(row, groundRow), place.X, place.Z);
    }

    /// <summary>A·direction. Along a wire, the rest of E sums to φ at its ends.</summary>
    private (Location, Tap Tap)[] Potential(Location place, Location atHome, Point direction)
    {
        var at = Locate(place, atHome);
        return [(place, new(at, Unknown.A, Operation.Value, direction.X)), (place, new(at, Unknown.U, Operation.Value, direction.Y))];
    }

    private (Location, Tap)[] Electric(Location place, Point direction, bool followsGround = false)
    {
        var at = Locate(place, place);
        var (along, down) = (direction.X, direction.Z - (followsGround ? 0 : at.Slope * direction.X));
        if (place.Z is null && !section.Earth.DisplacementCurrents)
        {
            // No current leaves the ground, which gives Ez from the more accurate field along it.
            var medium = mesh.MediumOf(at.Column, at.Row);
            var tilt = at.Slope * (medium.Eta / medium.EtaVertical).Real;
            (along, down) = (along + down * tilt / (1 + tilt * at.Slope), 0);
        }

        return
        [
            (place, new(at, Unknown.A, Operation.Value, along)),
            (place, new(at, Unknown.Phi, Operation.AlongRow, along)),
            (place, new(at, Unknown.Phi, Operation.Down, down)),
            (place, new(at, Unknown.U, Operation.Value, direction.Y)),
            (place, new(at, Unknown.Phi, Operation.TimesWavenumber, direction.Y)),
        ];
    }

    /// <summary>(∇ × E)·direction.</summary>
    private (Location, Tap)[] Curl(Location place, Point direction)
    {
        var at = Locate(place, place);
        if (place.Z is null)
        {
            // The field is smoother on the air's side; B's normal part and H's tangential part carry over.
            var permeability = (mesh.MediumOf(at.Column, at.Row).Zeta / mesh.Air.Zeta).Real;
            var normal = new Point(-at.Slope, 0, 1);
            direction = permeability * direction + (1 - permeability) * direction.Dot(normal) / normal.Dot(normal) * normal;
            at = mesh.PointIn(groundRow - 1, place.X, null, eta: 1);
        }

        return
        [
            (place, new(at, Unknown.A, Operation.Down, direction.Y)),
            (place, new(at, Unknown.U, Operation.Down, -direction.X - at.Slope * direction.Z)),
            (place, new(at, Unknown.U, Operation.AlongRow, direction.Z)),
            (place, new(at, Unknown.A, Operation.TimesWavenumber, -direction.Z)),
        ];
    }

    private IEnumerable<(Location, Tap)> Averaged(Receiver receiver, Point direction, double offset)
    {
        var span = layout.WireOf(receiver);
        return Quadrature(new(span, span.Divide(section, _ => offset)))
            .SelectMany(node => Electric(span.At(node.T, section), node.Weight * direction, span.IsDraped));
    }

    private IEnumerable<(Location, Tap)> Cable(Cable cable)
    {
        var inductive =
            from wire in layout.WiresOf(cable)
            from piece in Quadrature(wire).GroupBy(node => Knots.Before(wire.Ends, node.T))
            from node in piece
            let place = wire.Span.At(node.T, section, mesh.Filling.Factor)
            from tap in Potential(place, wire.Span.At(node.T, section, home.Filling.Factor), cable.Current * node.Weight * wire.Span.OnMap)
            from image in Images(wire, piece, node.T)
            select (new Location(place.X, image.Y, place.Z), tap.Tap with { Weight = image.Share * tap.Tap.Weight });
        return inductive.Concat(layout.Electrodes(cable)
            .Select((place, end) => (place, new Tap(Locate(place, place), Unknown.Phi, Operation.Value, (2 * end - 1) * cable.Current))));
    }

    /// <summary>
    /// The y that stand for a node of a piece of wire. An oblique piece that crosses many columns would need a probe for the y of
    /// every node; the field is smooth along the strike, so it is interpolated from a few.
    /// </summary>
    private IEnumerable<(double Y, double Share)> Images(DividedWire wire, IGrouping<int, (double, double)> piece, double t)
    {
        double Y(double along) => wire.Span.Start.Y + along * wire.Span.OnMap.Y;
        var few = GaussRule.Of(2 * rule.Count);
        if (wire.Span.OnMap.Y == 0 || piece.Count() <= few.Count)
        {
            return [(Y(t), 1)];
        }

        var (from, half, shares) = (wire.Ends[piece.Key], (wire.Ends[piece.Key + 1] - wire.Ends[piece.Key]) / 2, new double[few.Count]);
        few.Basis((t - from) / half - 1, shares);
        return shares.Select((share, i) => (Y(from + half * (1 + few.Nodes[i])), share));
    }

    /// <summary>The current on top of the air that makes H = 1 A/m under it.</summary>
    private IEnumerable<(Location At, Tap Tap)> Sheet(Point polarization)
    {
        var top = new WireSpan(new(mesh.Mesh.X[0], 0), new(mesh.Mesh.X[^1], 0));
        return
            from node in Quadrature(new(top, [0, 1]))
            let place = top.At(node.T, section)
            let at = mesh.PointIn(0, place.X, null)
            let current = -node.Weight * top.OnMap.X * polarization
            from tap in new Tap[] { new(at, Unknown.A, Operation.Value, current.X), new(at, Unknown.U, Operation.Value, current.Y) }
            select (place, tap);
    }

    /// <summary>Gauss's rule on each piece of a wire, cut again at the columns' edges, where the shape functions break.</summary>
    private IEnumerable<(double T, double Weight)> Quadrature(DividedWire wire)
    {
        var crossings = mesh.Mesh.X.Select(x => (x - wire.Span.Start.X) / wire.Span.OnMap.X).Where(t => t is > 0 and < 1);
        double[] ends = [.. wire.Ends.Union(crossings).Order()];
        return
            from piece in ends.Zip(ends.Skip(1))
            let half = (piece.Second - piece.First) / 2
            from q in Enumerable.Range(0, rule.Count)
            select (piece.First + half * (1 + rule.Nodes[q]), half * rule.Weights[q]);
    }
}
