using System.Runtime.CompilerServices;

namespace EmCluster.Numerics;

/// <summary>A place on a segment and the share of the segment's length that it stands for.</summary>
internal readonly record struct LineNode(Point At, double Share);

/// <summary>What limits the smoothness of an integrand along a segment.</summary>
internal interface IObstacle
{
    /// <summary>The distance from a place to the integrand's nearest singularity.</summary>
    double DistanceFrom(Point place);
}

/// <summary>Gauss quadrature along a straight segment, on panels that shrink towards an obstacle.</summary>
internal static class LineQuadrature
{
    // exp(−γr) stays bounded only for |arg r| < 45°, which takes this much off the distance to a singularity.
    private const double DiffusiveReach = 0.7;
    private const int MostHalvings = 40;

    /// <summary>Adds nodes that integrate to about <paramref name="precision"/> of the integrand's size.</summary>
    public static void AddNodes<T>(Point start, Point end, in T obstacle, double precision, List<LineNode> nodes)
        where T : struct, IObstacle => AddPanel(start, end, 0, obstacle, Math.Log(10 / precision), nodes);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddPanel<T>(Point start, Point end, int halvings, in T obstacle, double logPrecision, List<LineNode> nodes)
        where T : struct, IObstacle
    {
        var (middle, half) = (0.5 * (start + end), 0.5 * (end - start));

        // The minor semi-axis of the Bernstein ellipse; an n-point rule errs by exp(−2n · asinh of it).
        var distance = obstacle.DistanceFrom(middle) / half.Length;
        var minorAxis = DiffusiveReach * Math.Sqrt(Math.Max(0, distance * distance - 1));
        if (minorAxis < 1 && halvings < MostHalvings)
        {
            AddPanel(start, middle, halvings + 1, obstacle, logPrecision, nodes);
            AddPanel(middle, end, halvings + 1, obstacle, logPrecision, nodes);
            return;
        }

        var rule = GaussRule.Of(Math.Max(2, (int)Math.Ceiling(logPrecision / (2 * Math.Asinh(Math.Max(1, minorAxis))))));
        for (var i = 0; i < rule.Count; i++)
        {
            nodes.Add(new(middle + rule.Nodes[i] * half, Math.ScaleB(rule.Weights[i], -1 - halvings)));
        }
    }
}
