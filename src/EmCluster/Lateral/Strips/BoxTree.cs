using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Strips;

/// <summary>
/// An interface, across the strike, as a binary tree of boxes that is grown on demand. On a box far enough from source and
/// receiver their fields are polynomials, and the box's weights integrate those against the relief, whatever its shape.
/// </summary>
internal sealed class BoxTree
{
    public const int Nodes = 8;

    private readonly InterfaceProfile profile;
    private readonly double negligibleHeight;
    private readonly double from;
    private readonly double to;
    private int count;

    public BoxTree(InterfaceProfile profile, double centre, double reach, double negligibleHeight)
    {
        (this.profile, this.negligibleHeight) = (profile, negligibleHeight);

        // The second pass is finer, since the other end is then near.
        (from, to) = (centre - reach, centre + reach);
        for (var pass = 0; pass < 2; pass++)
        {
            from = Trimmed(from, to);
            to = Trimmed(to, from);
        }

        Root = Grow(from, to);
    }

    public static GaussRule Rule { get; } = GaussRule.Of(Nodes);

    /// <summary>Entry [half, node of the half, node of the whole] is the whole's Lagrange polynomial there.</summary>
    public static double[,,] HalfToWhole { get; } = Transfers();

    /// <summary>The whole interface; null if it is flat.</summary>
    public Box? Root { get; }

    /// <summary>The distance to the far end of the relief that counts.</summary>
    public double FarthestFrom(double x) => Math.Max(x - from, to - x);

    private static double[,,] Transfers()
    {
        var (transfers, basis) = (new double[2, Nodes, Nodes], new double[Nodes]);
        for (var i = 0; i < 2 * Nodes; i++)
        {
            Rule.Basis((Rule.Nodes[i % Nodes] + (i < Nodes ? -1 : 1)) / 2, basis);
            for (var j = 0; j < Nodes; j++)
            {
                transfers[i / Nodes, i % Nodes, j] = basis[j];
            }
        }

        return transfers;
    }

    /// <summary>Moves one end towards the other over ground that is as good as flat, so that few boxes cover the rest.</summary>
    private double Trimmed(double end, double other)
    {
        var (flat, rough) = (end, other);
        for (var halving = 0; halving < 40 && Math.Abs(rough - flat) > Math.Abs(other - flat) / 100; halving++)
        {
            var middle = (flat + rough) / 2;
            var isFlat = profile.LargestHeight(Math.Min(flat, middle), Math.Max(flat, middle)) <= negligibleHeight;
            (flat, rough) = isFlat ? (middle, rough) : (flat, middle);
        }

        return flat;
    }

    private Box? Grow(double from, double to) => profile.LargestHeight(from, to) > negligibleHeight ? new(this, count++, from, to) : null;

    public sealed class Box(BoxTree tree, int number, double from, double to)
    {
        /// <summary>Whether the relief is close to a polynomial here too, so that the weights are nearly Gauss's, and as good.</summary>
        public bool IsSmooth { get; } = tree.profile.SmoothLength((from + to) / 2) >= (to - from) / 2;

        /// <summary>Counts the tree's boxes from 0.</summary>
        public int Number => number;

        /// <summary>The two halves; null where the interface is flat.</summary>
        public Box?[] Halves => field ??= [tree.Grow(from, (from + to) / 2), tree.Grow((from + to) / 2, to)];

        public double[] Weights => field ??= tree.profile.ProductWeights(Rule, from, to);

        public Vector512<double> Places => (Vector512.Create(from + to) + Vector512.Create(Rule.Nodes) * (to - from)) / 2;

        public double DistanceFrom(double x) => Math.Max(from - x, x - to);

        /// <summary>Whether a point at this x, and this far above or below, is outside the box's Bernstein ellipse.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool IsClearOf(double x, double clearance, double separation)
        {
            var (across, half, minor) = (x - (from + to) / 2, (to - from) / 2, separation * separation);
            return minor * across * across + (1 + minor) * clearance * clearance >= minor * (1 + minor) * half * half;
        }
    }
}
