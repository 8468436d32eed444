using EmCluster.Numerics;

namespace EmCluster.Lateral.Surfaces;

/// <summary>Quadrature of the anomaly along a straight wire. On the sheet, the wire is cut at the relief's kinks.</summary>
internal sealed class WireRule(DipoleSheet sheet)
{
    private readonly Undulation relief = sheet.Relief;
    private readonly Area extent = sheet.Relief.Extent;

    /// <param name="start">One end.</param>
    /// <param name="end">The other.</param>
    /// <param name="partner">The distance from a place to the other end of the reading.</param>
    /// <param name="readsE">Whether the integrand is E itself, which has a logarithm at each kink.</param>
    public List<LineNode> Nodes(Point start, Point end, Func<Point, double> partner, bool readsE)
    {
        var (along, isOnSheet) = (end - start, start.Z == relief.Depth && end.Z == relief.Depth);
        var direction = 1 / along.Length * along;
        double[] crossings = isOnSheet ? [.. Crossings(relief.AlongX, start.X, end.X), .. Crossings(relief.AlongY, start.Y, end.Y)] : [];
        crossings = Array.FindAll(crossings, t => extent.SquaredDistanceTo(start + t * along) < Undulation.OnKink);
        double[] cuts = [0, .. crossings.Where(t => Math.Min(t, 1 - t) * along.Length > Undulation.OnKink).Order(), 1];

        var (nodes, piece) = (new List<LineNode>(), new List<LineNode>());
        foreach (var (from, to) in cuts.Zip(cuts.Skip(1)).Where(pair => (pair.Second - pair.First) * along.Length > Undulation.OnKink))
        {
            var (first, span, crowds) = (start + from * along, (to - from) * along, readsE && crossings.Length > 0);
            var longest = crowds ? 0.9 * span.Length : sheet.LargestBox;
            var obstacle = new Obstacle(place => Math.Min(Math.Min(partner(place), longest), SmoothLength(place, direction, isOnSheet)));
            piece.Clear();
            LineQuadrature.AddNodes(first, first + span, obstacle, sheet.Precision, piece);
            nodes.AddRange(piece.Select(node => crowds ? Crowded(node, first, span) : node)
                .Select(node => node with { Share = node.Share * (to - from) }));
        }

        return nodes;
    }

    private static IEnumerable<double> Crossings(Undulation.Section section, double from, double to) =>
        Math.Abs(to - from) < Undulation.OnKink ? []
        : section.KinksBetween(Math.Min(from, to) - Undulation.OnKink, Math.Max(from, to) + Undulation.OnKink)
            .Select(kink => (kink - from) / (to - from));

    /// <summary>Moves a node towards the ends of its piece by t → 3t² − 2t³, which tames a logarithm there.</summary>
    private static LineNode Crowded(LineNode node, Point start, Point span)
    {
        var t = (node.At - start).Length / span.Length;
        return new(start + t * t * (3 - 2 * t) * span, 6 * t * (1 - t) * node.Share);
    }

    private double SmoothLength(Point place, Point direction, bool isOnSheet)
    {
        double Along(Undulation.Section section, double at)
        {
            var kink = section.DistanceToKink(at);
            kink = isOnSheet ? 2 * Math.Max(kink, Math.Min(section.Spacing(at), sheet.DecayLength)) : kink;
            return Math.Min(section.SmoothLength(at), kink);
        }

        var clearance = sheet.Squeeze * Math.Abs(place.Z - relief.Depth);
        double Reach(double length, double share) => double.Hypot(clearance, length) / Math.Abs(share);
        var level = Math.Min(Reach(Along(relief.AlongX, place.X), direction.X), Reach(Along(relief.AlongY, place.Y), direction.Y));

        // A wire that comes down to the sheet meets no singularity there, only a change on the scale of the decay length.
        var upright = Reach(Math.Min(sheet.DecayLength, relief.SmoothLength(place)), direction.Z);
        return Math.Max(Math.Min(level, upright), Math.Sqrt(extent.SquaredDistanceTo(place)));
    }

    private readonly struct Obstacle(Func<Point, double> distance) : IObstacle
    {
        public double DistanceFrom(Point place) => distance(place);
    }
}
