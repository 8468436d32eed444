using System.Collections.Concurrent;
using MathNet.Numerics.Integration;

namespace EmCluster.Numerics;

/// <summary>Gauss–Legendre nodes, ascending, and weights on [−1, 1].</summary>
internal sealed class GaussRule
{
    private static readonly ConcurrentDictionary<int, GaussRule> Rules = new();
    private static readonly Lock MathNetLock = new();

    private readonly double[] nodes;
    private readonly double[] weights;

    private GaussRule(int count)
    {
        // MathNet keeps its last rule in an unguarded static field.
        lock (MathNetLock)
        {
            var rule = count == 1 ? null : new GaussLegendreRule(-1, 1, count);
            (nodes, weights) = rule is null ? ([0.0], [2.0]) : (rule.Abscissas, rule.Weights);
        }

        Array.Sort(nodes, weights);
    }

    public int Count => nodes.Length;

    public ReadOnlySpan<double> Nodes => nodes;

    public ReadOnlySpan<double> Weights => weights;

    public static GaussRule Of(int count) => Rules.GetOrAdd(count, static count => new GaussRule(count));

    /// <summary>The value at <paramref name="t"/> of each node's Lagrange polynomial.</summary>
    public void Basis(double t, Span<double> values)
    {
        for (var i = 0; i < nodes.Length; i++)
        {
            var (above, below) = (1.0, 1.0);
            for (var j = 0; j < nodes.Length; j++)
            {
                if (j != i)
                {
                    above *= t - nodes[j];
                    below *= nodes[i] - nodes[j];
                }
            }

            values[i] = above / below;
        }
    }
}
