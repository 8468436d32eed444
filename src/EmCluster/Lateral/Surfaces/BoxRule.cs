using System.Runtime.CompilerServices;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Surfaces;

/// <summary>
/// Polynomials on a box, held by their values at tensor Gauss nodes, x running fastest. Fields pass down the tree by
/// interpolation, and dipole moments pass up it by the transpose. A rule belongs to one thread.
/// </summary>
internal sealed class BoxRule
{
    private readonly double[] scales;
    private readonly double[][] down;
    private readonly double[][] up;
    private readonly Sextet[] halfway;
    private readonly double[] alongX;
    private readonly double[] alongY;

    public BoxRule(int order)
    {
        (Gauss, Order) = (GaussRule.Of(order), order);
        (halfway, alongX, alongY) = (new Sextet[Count], new double[order], new double[order]);
        var nodes = Gauss.Nodes.ToArray();
        scales = [.. nodes.Select(node => 1 / nodes.Where(other => other != node).Aggregate(1.0, (all, other) => all * (node - other)))];
        (down, up) = ([new double[Count], new double[Count]], [new double[Count], new double[Count]]);
        for (var half = 0; half < 2; half++)
        {
            for (var child = 0; child < order; child++)
            {
                Basis((nodes[child] - 1) / 2 + half, alongX);
                for (var parent = 0; parent < order; parent++)
                {
                    down[half][child * order + parent] = up[half][parent * order + child] = alongX[parent];
                }
            }
        }
    }

    public GaussRule Gauss { get; }

    public int Order { get; }

    public int Count => Order * Order;

    /// <summary>Each node's Lagrange polynomial at t, in a time proportional to their number.</summary>
    public void Basis(double t, Span<double> values)
    {
        var nodes = Gauss.Nodes;
        var (before, after) = (1.0, 1.0);
        for (var i = 0; i < nodes.Length; i++)
        {
            values[i] = before * scales[i];
            before *= t - nodes[i];
        }

        for (var i = nodes.Length - 1; i >= 0; i--)
        {
            values[i] *= after;
            after *= t - nodes[i];
        }
    }

    public void Interpolate(Sextet[] parent, int quadrant, Sextet[] child)
    {
        Array.Clear(child);
        AddProduct(down[quadrant & 1], down[quadrant >> 1], parent, child);
    }

    public void AddToParent(Sextet[] child, int quadrant, Sextet[] parent) =>
        AddProduct(up[quadrant & 1], up[quadrant >> 1], child, parent);

    /// <summary>The polynomial at a place in local coordinates, or its derivative along u or v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Sextet Read(Sextet[] values, double u, double v, Derivative derivative = Derivative.None)
    {
        Prepare(u, v, derivative);
        var sum = default(Sextet);
        for (var j = 0; j < alongY.Length; j++)
        {
            sum = sum.Plus(alongY[j], Dot(alongX, values.AsSpan(j * Order, Order)));
        }

        return sum;
    }

    /// <summary>The transpose of <see cref="Read"/>: adds moments at the nodes that act as dipoles at one place do.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Spread(in Sextet moment, double u, double v, Sextet[] moments, Derivative derivative = Derivative.None)
    {
        Prepare(u, v, derivative);
        for (var (j, node) = (0, 0); j < alongY.Length; j++)
        {
            var row = alongY[j] * moment;
            for (var i = 0; i < alongX.Length; i++, node++)
            {
                moments[node] = moments[node].Plus(alongX[i], row);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Sextet Dot(ReadOnlySpan<double> weights, ReadOnlySpan<Sextet> values)
    {
        var sum = default(Sextet);
        for (var i = 0; i < weights.Length; i++)
        {
            sum = sum.Plus(weights[i], values[i]);
        }

        return sum;
    }

    private void Prepare(double u, double v, Derivative derivative)
    {
        Basis(u, alongX);
        Basis(v, alongY);
        if (derivative != Derivative.None)
        {
            Slopes(derivative == Derivative.AlongX ? u : v, derivative == Derivative.AlongX ? alongX : alongY);
        }
    }

    private void Slopes(double t, Span<double> slopes)
    {
        for (var i = 0; i < Order; i++)
        {
            var (value, slope) = (scales[i], 0.0);
            for (var j = 0; j < Order; j++)
            {
                var factor = t - Gauss.Nodes[j];
                (value, slope) = j == i ? (value, slope) : (value * factor, slope * factor + value);
            }

            slopes[i] = slope;
        }
    }

    /// <summary>Applies one matrix along x and another along y; the first pass transposes, so both read rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddProduct(double[] forX, double[] forY, Sextet[] from, Sextet[] to)
    {
        var n = Order;
        for (var j = 0; j < n; j++)
        {
            for (var i = 0; i < n; i++)
            {
                halfway[i * n + j] = Dot(forX.AsSpan(i * n, n), from.AsSpan(j * n, n));
            }
        }

        for (var j = 0; j < n; j++)
        {
            for (var i = 0; i < n; i++)
            {
                to[j * n + i] += Dot(forY.AsSpan(j * n, n), halfway.AsSpan(i * n, n));
            }
        }
    }
}

internal enum Derivative
{
    None,
    AlongX,
    AlongY,
}
