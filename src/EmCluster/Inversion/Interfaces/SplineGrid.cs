using EmCluster.Numerics;

namespace EmCluster.Inversion.Interfaces;

/// <summary>
/// Cubic B-splines on nodes that are even under the stations and spread out beyond them. A curve stays within the range of its
/// coefficients, and is level from one spacing past the last node.
/// </summary>
internal sealed class SplineGrid
{
    private const int Order = 4;
    private const int Spare = Order - 1;
    private const double Growth = 1.3;

    private readonly double[] knots;

    /// <summary>Lays out the nodes.</summary>
    /// <param name="core">The range in which they are even.</param>
    /// <param name="spacing">About their distance there.</param>
    /// <param name="whole">The range that they must cover.</param>
    /// <param name="widest">The distance to which they may spread.</param>
    public SplineGrid((double From, double To) core, double spacing, (double From, double To) whole, double widest)
    {
        var intervals = (int)Math.Round((core.To - core.From) / spacing);
        List<double> nodes =
            [.. Enumerable.Range(0, intervals + 1).Select(i => double.Lerp(core.From, core.To, intervals > 0 ? 1.0 * i / intervals : 0.5))];
        for (var step = spacing; nodes[0] > whole.From; step = Math.Max(spacing, Math.Min(Growth * step, widest)))
        {
            nodes.Insert(0, nodes[0] - step);
        }

        for (var step = spacing; nodes[^1] < whole.To || nodes.Count < 2; step = Math.Max(spacing, Math.Min(Growth * step, widest)))
        {
            nodes.Add(nodes[^1] + step);
        }

        (Nodes, Spacing) = ([.. nodes], spacing);
        var beyond = Enumerable.Range(1, Spare);
        knots =
        [
            .. beyond.Reverse().Select(i => nodes[0] - i * (nodes[1] - nodes[0])),
            .. nodes,
            .. beyond.Select(i => nodes[^1] + i * (nodes[^1] - nodes[^2])),
        ];
    }

    public double[] Nodes { get; }

    public double Spacing { get; }

    /// <summary>Outside this range every curve is level.</summary>
    public (double From, double To) Extent => (knots[Spare - 1], knots[^Spare]);

    /// <summary>The distance between the nodes near a place; outside them it grows with the distance.</summary>
    public double SpacingAt(double x)
    {
        var i = Interval(x);
        return knots[i + 1] - knots[i] + Math.Abs(x - Math.Clamp(x, Extent.From, Extent.To));
    }

    public double At(ReadOnlySpan<double> coefficients, double x)
    {
        Span<double> weights = stackalloc double[Order];
        var (first, sum) = (Evaluate(x, weights), 0.0);
        for (var r = 0; r < Order; r++)
        {
            sum += weights[r] * coefficients[NodeOf(first + r)];
        }

        return sum;
    }

    /// <summary>The derivatives of a curve at a place by its coefficients. A node at an end may be listed more than once.</summary>
    public (int Node, double Weight)[] Weights(double x)
    {
        var weights = new double[Order];
        var first = Evaluate(x, weights);
        return [.. weights.Select((weight, r) => (NodeOf(first + r), weight))];
    }

    /// <summary>The coefficients of a smoothed copy of a curve: its mean over one spacing round each node.</summary>
    public double[] Smooth(Func<double, double> curve)
    {
        const int Samples = 16;
        double Mean(double from, double to) => Enumerable.Range(0, Samples).Average(i => curve(double.Lerp(from, to, (i + 0.5) / Samples)));
        return [.. Nodes.Select((x, i) => Mean((knots[i + Spare - 1] + x) / 2, (x + knots[i + Spare + 1]) / 2))];
    }

    private int NodeOf(int spline) => Math.Clamp(spline, 0, Nodes.Length - 1);

    private int Interval(double x) => Math.Clamp(Knots.Before(knots, x), Spare - 1, knots.Length - Spare - 1);

    /// <summary>The four splines that are not zero at a place (de Boor 1972), and the number of the first.</summary>
    private int Evaluate(double x, Span<double> weights)
    {
        x = Math.Clamp(x, Extent.From, Extent.To);
        var i = Interval(x);
        weights[0] = 1;
        for (var degree = 1; degree < Order; degree++)
        {
            var carried = 0.0;
            for (var r = 0; r < degree; r++)
            {
                var (left, right) = (x - knots[i + 1 - degree + r], knots[i + 1 + r] - x);
                var share = weights[r] / (left + right);
                (weights[r], carried) = (carried + right * share, left * share);
            }

            weights[degree] = carried;
        }

        return i - Spare - 1;
    }
}
