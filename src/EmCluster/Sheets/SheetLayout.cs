using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Sheets;

/// <summary>Chooses the meshes for one source and its receivers at one frequency.</summary>
internal sealed class SheetLayout
{
    private readonly AxisDesign? x;
    private readonly AxisDesign? y;
    private readonly double near;
    private readonly double padding;

    public SheetLayout(EarthModel earth, SourceFootprint footprint, Reading[] readings, double frequency, double tolerance)
    {
        var (map, source) = (SheetMap.Of(earth.Sheet!), readings[0].Source);
        Anchor[] anchors = [.. ReceiverAnchors(earth, map, footprint, readings), .. SourceAnchors(map, footprint, readings)];
        x = Design(map, anchors, acrossX: true, sourceVaries: source is not PlaneWave);
        y = Design(map, anchors, acrossX: false, sourceVaries: source is not (PlaneWave or LineSource));

        var extent = new[] { x, y }.OfType<AxisDesign>().Select(axis => axis.Hull.To - axis.Hull.From)
            .Concat(anchors.Select(anchor => Math.Abs(anchor.At.Z))).Append(1).Max();
        var inductive = PlaneWaves.Impedance(earth with { Sheet = null }, frequency).Magnitude / (Math.Tau * frequency * Vacuum.Mu0);
        var crust = earth.Layers.SkipLast(1).Sum(layer => layer.VerticalResistivity * layer.Thickness);
        var galvanic = Math.Sqrt(map.Greatest.Conductance * (map.Greatest.Resistance + crust));

        // The mesh ends where its other side begins. That seam's field falls as 1/r if the sheet differs across it and the
        // source reaches it, and else the images of the patches fall as 1/r² at worst.
        var hasSeam = source is PlaneWave or LineSource && map.Edges.Any(edge => double.IsInfinity(edge.To - edge.From));
        var beyond = Math.Max(10 * galvanic, inductive / (hasSeam ? tolerance : Math.Sqrt(tolerance)));
        padding = 2 * Math.Max(extent / Math.Sqrt(tolerance), hasSeam ? beyond : Math.Min(beyond, extent / tolerance));
        near = 3 * Math.Max(extent, hasSeam ? Math.Max(galvanic, inductive) : 0);
        FirstLevel = IsNested || tolerance >= 0.02 ? 0 : 1;
    }

    /// <summary>The level of the first mesh that is worth solving.</summary>
    public int FirstLevel { get; }

    public bool IsNested => x?.IsNested == true || y?.IsNested == true;

    /// <summary>The elements along x and y. They reach further at each level, so that comparing levels tests the padding too.</summary>
    public (AxisElement[] X, AxisElement[] Y) Elements(Fineness fineness)
    {
        var reach = padding * Math.Pow(1.5, fineness.Level);
        return (x?.Elements(fineness, near, reach) ?? AxisDesign.Uniform, y?.Elements(fineness, near, reach) ?? AxisDesign.Uniform);
    }

    private static IEnumerable<Anchor> ReceiverAnchors(EarthModel earth, SheetMap map, SourceFootprint footprint, Reading[] readings)
    {
        var impressed = footprint.IsImpressed ? new FlatSource(readings[0].Source, earth) : null;
        foreach (var (_, receiver) in readings)
        {
            // The field on an edge has no value, so no elements are spent on it.
            var centre = receiver.Location.OnFlatEarth;
            yield return At(centre, map.IsOnEdge(centre) ? Math.Max(receiver.Length, SmallestCell(map, centre)) / 10 : 0);
            if (receiver.Length > 0)
            {
                yield return At(centre - receiver.HalfWire, receiver.Length / 50);
                yield return At(centre + receiver.HalfWire, receiver.Length / 50);
            }
        }

        Anchor At(Point place, double least) =>
            new(place, least, Math.Min(Math.Max(least, map.Clearance(place)), impressed?.DistanceFrom(place) / 2 ?? double.MaxValue) / 2);
    }

    private static IEnumerable<Anchor> SourceAnchors(SheetMap map, SourceFootprint footprint, Reading[] readings)
    {
        if (!footprint.IsImpressed)
        {
            return footprint.Samples(map.Clearance, 0).Select(place => new Anchor(place, 0, map.Clearance(place) / 2));
        }

        return from place in footprint.Samples(ToReceiver, SheetMap.Touching)
               let reach = Math.Max(ToReceiver(place), SheetMap.Touching)
               select footprint.Corners.Contains(place) ? new Anchor(place, reach / 30, reach / 10) : new(place, reach, reach / 3);

        double ToReceiver(Point place) => readings.Select(reading => reading.Receiver).Min(receiver =>
            place.DistanceToSegment(receiver.Location.OnFlatEarth - receiver.HalfWire, receiver.Location.OnFlatEarth + receiver.HalfWire));
    }

    /// <summary>The shorter side of the map's cell at a place, or a kilometre if it is endless.</summary>
    private static double SmallestCell(SheetMap map, Point place)
    {
        var (i, j) = (SheetMap.Interval(map.X, place.X), SheetMap.Interval(map.Y, place.Y));
        var side = Math.Min(map.X[i + 1] - map.X[i], map.Y[j + 1] - map.Y[j]);
        return double.IsFinite(side) ? side : 1000;
    }

    private static AxisDesign? Design(SheetMap map, Anchor[] anchors, bool acrossX, bool sourceVaries)
    {
        Focus[] edges = [.. map.Edges.Where(edge => edge.AcrossX == acrossX).GroupBy(edge => edge.At)
            .Select(line => new Focus(line.Key, line.Min(edge => Distance(edge, anchors))))];
        Focus[] foci = [.. anchors.Select(anchor => new Focus(acrossX ? anchor.At.X : anchor.At.Y, anchor.Size))
            .Where(focus => !double.IsNaN(focus.At))];
        var layer = map.Least.Resistance < map.Greatest.Resistance && map.Adjustment.Least > 0 ? map.Adjustment.Least : double.MaxValue;
        return edges.Length > 0 || sourceVaries ? new(edges, foci, layer) : null;
    }

    private static double Distance(SheetEdge edge, Anchor[] anchors)
    {
        var least = double.PositiveInfinity;
        foreach (var anchor in anchors)
        {
            least = Math.Min(least, Math.Max(anchor.LeastDistance, edge.DistanceFrom(anchor.At)));
        }

        return least;
    }

    /// <summary>A place where the field is read or driven.</summary>
    /// <param name="At">The place.</param>
    /// <param name="LeastDistance">An edge nearer than this is treated as if it were this far.</param>
    /// <param name="Size">The size of element wanted there.</param>
    private readonly record struct Anchor(Point At, double LeastDistance, double Size);
}
