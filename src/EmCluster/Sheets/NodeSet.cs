using EmCluster.Numerics;

namespace EmCluster.Sheets;

/// <summary>A stretch of one axis, and the degree of the polynomials on it.</summary>
internal readonly record struct AxisElement(double From, double To, int Degree);

/// <summary>
/// The nodes of one axis. Lobatto nodes carry functions that are continuous, and Gauss nodes their derivatives. The far ends
/// share a Lobatto node, so both sets hold the constant, and an axis along which nothing varies is a single node.
/// </summary>
internal sealed class NodeSet
{
    private readonly double[] ends;
    private readonly (int First, double[] Nodes)[] elements;

    public NodeSet(AxisElement[] axis, bool isContinuous)
    {
        var count = axis.Sum(element => element.Degree);
        (ends, elements) = ([axis[0].From, .. axis.Select(element => element.To)], new (int, double[])[axis.Length]);
        (Positions, Weights, Bounds) = (new double[count], new double[count], new double[count + 1]);
        var first = 0;
        foreach (var (index, (from, to, degree)) in axis.Index())
        {
            var (nodes, weights) = isContinuous ? Lobatto(degree) : Gauss(degree);
            elements[index] = (first, nodes);
            for (var (i, bound) = (0, from); i < nodes.Length; i++)
            {
                Weights[(first + i) % count] += weights[i] * (to - from) / 2;
                if (i < degree)
                {
                    Positions[first + i] = double.Lerp(from, to, (nodes[i] + 1) / 2);
                    Bounds[first + i + 1] = bound = i == nodes.Length - 1 ? to : bound + weights[i] * (to - from) / 2;
                }
            }

            first += degree;
        }

        Bounds[0] = ends[0];
    }

    public int Count => Positions.Length;

    public double[] Positions { get; }

    /// <summary>The quadrature weights, in m: a diagonal mass matrix.</summary>
    public double[] Weights { get; }

    /// <summary>Node i stands for the axis between entries i and i + 1.</summary>
    public double[] Bounds { get; }

    public int ElementAt(double place) => SheetMap.Interval(ends, place);

    /// <summary>The nodes whose polynomials are not zero at a place, with their values there, or else their slopes.</summary>
    public (int Node, double Weight)[] Basis(double place, bool slope = false)
    {
        var element = ElementAt(place);
        var ((first, nodes), half) = (elements[element], (ends[element + 1] - ends[element]) / 2);
        var t = (place - ends[element]) / half - 1;
        var basis = new (int, double)[nodes.Length];
        for (var i = 0; i < nodes.Length; i++)
        {
            var (value, derivative) = (1.0, 0.0);
            for (var j = 0; j < nodes.Length; j++)
            {
                if (j != i)
                {
                    var gap = nodes[i] - nodes[j];
                    (value, derivative) = (value * (t - nodes[j]) / gap, (derivative * (t - nodes[j]) + value) / gap);
                }
            }

            basis[i] = ((first + i) % Count, slope ? derivative / half : value);
        }

        return basis;
    }

    private static (double[] Nodes, double[] Weights) Gauss(int count) =>
        (GaussRule.Of(count).Nodes.ToArray(), GaussRule.Of(count).Weights.ToArray());

    /// <summary>The roots of (1 − t²) P′ₙ, by Newton's method from Chebyshev's points.</summary>
    private static (double[] Nodes, double[] Weights) Lobatto(int degree)
    {
        var (nodes, weights, legendre) = (new double[degree + 1], new double[degree + 1], new double[degree + 1]);
        for (var i = 0; i <= degree; i++)
        {
            var t = -double.CosPi((double)i / degree);
            for (var step = 0; step < 8; step++)
            {
                Legendre.Fill(t, legendre);
                t -= (t * legendre[degree] - legendre[degree - 1]) / ((degree + 1) * legendre[degree]);
            }

            (nodes[i], weights[i]) = (t, 2 / (degree * (degree + 1) * legendre[degree] * legendre[degree]));
        }

        return (nodes, weights);
    }
}
