using EmCluster.Earth;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Layered;

/// <summary>A straight stretch of current that lies within one layer.</summary>
internal readonly record struct Stretch(Point Start, Point End, double Current)
{
    public bool IsBuried => Start.Z + End.Z > 0;
}

/// <summary>An element at a place. Its moment is horizontal, or a strength held in X.</summary>
internal readonly record struct PlacedElement(Element Element, Point At, double Mx, double My = 0);

/// <summary>A source on the flat earth, as point elements and stretches of wire. A plane wave has neither.</summary>
internal sealed class FlatSource
{
    public FlatSource(Source source, EarthModel earth)
    {
        Source = source;
        source = Earthed(source, earth);
        Stretches = source is Cable cable
            ? [.. cable.Segments.SelectMany(segment => Split(segment.Start.OnFlatEarth, segment.End.OnFlatEarth, cable.Current, earth))]
            : [];
        Elements = [.. PointElements(source).Where(element => element.Mx != 0 || element.My != 0)];
        IsBuried = Elements.Any(element => element.At.Z > 0) || Stretches.Any(stretch => stretch.IsBuried);
    }

    public Source Source { get; }

    public PlacedElement[] Elements { get; }

    public Stretch[] Stretches { get; }

    public bool IsEndless => Source is LineSource;

    public bool IsBuried { get; }

    /// <summary>The level and the rising element that stand for one node of a stretch.</summary>
    public static (PlacedElement Level, PlacedElement Rising) ElementsAt(in Stretch stretch, in LineNode node)
    {
        var moment = stretch.Current * node.Share * (stretch.End - stretch.Start);
        return (new(Element.LevelWire, node.At, moment.X, moment.Y), new(Element.RisingWire, node.At, moment.Z));
    }

    /// <summary>The distance from a place to the nearest part of the source.</summary>
    public double DistanceFrom(Point place)
    {
        var least = double.PositiveInfinity;
        foreach (var element in Elements)
        {
            least = Math.Min(least, ((IsEndless ? place with { Y = 0 } : place) - element.At).Length);
        }

        foreach (var stretch in Stretches)
        {
            least = Math.Min(least, place.DistanceToSegment(stretch.Start, stretch.End));
        }

        return least;
    }

    /// <summary>An electrode inside a hill is above the flat ground, and is led down to it.</summary>
    private static Source Earthed(Source source, EarthModel earth)
    {
        static Location[] Lead(Location end) => end.Z < 0 ? [new(end.X, end.Y)] : [];
        return source switch
        {
            GroundedWire { Points: var points } wire when points[0].Z < 0 || points[^1].Z < 0 =>
                new GroundedWire(wire.Name, [.. Lead(points[0]), .. points, .. Lead(points[^1])], wire.Current),
            ElectricDipole { Location.Z: < 0 } dipole when !earth.DisplacementCurrents =>
                new ElectricDipole(dipole.Name, Lead(dipole.Location)[0], dipole.Azimuth, dipole.Dip, dipole.Moment),
            _ => source,
        };
    }

    private static PlacedElement[] PointElements(Source source) => source switch
    {
        GroundedWire wire => [new(Element.Electrode, wire.Points[0].OnFlatEarth, -wire.Current), new(
            Element.Electrode, wire.Points[^1].OnFlatEarth, wire.Current)],
        ElectricDipole { Location.OnFlatEarth: var at, MomentVector: var p } =>
            [new(Element.LevelElectric, at, p.X, p.Y), new(Element.ElectricEnds, at, p.X, p.Y), new(Element.VerticalElectric, at, p.Z)],
        MagneticDipole { Location.OnFlatEarth: var at, MomentVector: var m } =>
            [new(Element.LevelMagnetic, at, m.Y, -m.X), new(Element.MagneticEnds, at, m.Y, -m.X), new(Element.VerticalMagnetic, at, m.Z)],
        LineSource line => [new(Element.LevelWire, line.Location.OnFlatEarth, 0, line.Current)],
        _ => [],
    };

    /// <summary>Cuts a segment at the interfaces, where the integrand has kinks.</summary>
    private static IEnumerable<Stretch> Split(Point start, Point end, double current, EarthModel earth)
    {
        var crossings = earth.Depths
            .Where(z => (z - start.Z) * (z - end.Z) < 0)
            .OrderBy(z => Math.Abs(z - start.Z))
            .Select(z => (start + (z - start.Z) / (end.Z - start.Z) * (end - start)) with { Z = z });
        Point[] points = [start, .. crossings, end];
        return points.Zip(points.Skip(1), (from, to) => new Stretch(from, to, current)).Where(stretch => stretch.Start != stretch.End);
    }
}
