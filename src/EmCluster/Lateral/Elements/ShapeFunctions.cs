using System.Collections.Concurrent;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Elements;

/// <summary>
/// The polynomials of one degree on [0, 1]. The nodal ones are 1 − t, the integrals of Legendre's, and t; the edge ones are
/// Legendre's, of one degree less; the outline of an element is interpolated through Chebyshev's extreme points.
/// </summary>
internal sealed class ShapeFunctions
{
    private static readonly ConcurrentDictionary<int, ShapeFunctions> Known = new();

    private ShapeFunctions(int degree)
    {
        Degree = degree;
        OutlinePoints = [.. Enumerable.Range(0, degree + 1).Select(i => (1 - double.CosPi((double)i / degree)) / 2)];
        var rule = GaussRule.Of(degree + 2);
        Points = [.. rule.Nodes.ToArray().Select(t => (t + 1) / 2)];
        Weights = [.. rule.Weights.ToArray().Select(weight => weight / 2)];
        (Nodal, Slope, Edge, Outline, OutlineSlope) = (Table(), Table(), Table(), Table(), Table());
        for (var q = 0; q < Points.Length; q++)
        {
            Evaluate(Points[q], Nodal[q], Slope[q], Edge[q]);
            EvaluateOutline(Points[q], Outline[q], OutlineSlope[q]);
        }

        Mass = Integrals(Nodal, Nodal, 0);
        Mixed = [Integrals(Nodal, Slope, 0), Integrals(Nodal, Slope, 1)];
        Stiffness = [Integrals(Slope, Slope, 0), Integrals(Slope, Slope, 1), Integrals(Slope, Slope, 2)];
    }

    public int Degree { get; }

    public double[] OutlinePoints { get; }

    /// <summary>The points of quadrature, by which the tables below are indexed first.</summary>
    public double[] Points { get; }

    public double[] Weights { get; }

    public double[][] Nodal { get; }

    public double[][] Slope { get; }

    public double[][] Edge { get; }

    public double[][] Outline { get; }

    public double[][] OutlineSlope { get; }

    /// <summary>∫ Nᵢ Nⱼ dt, row after row.</summary>
    public double[] Mass { get; }

    /// <summary>∫ tⁿ Nᵢ Nⱼ′ dt for n = 0, 1.</summary>
    public double[][] Mixed { get; }

    /// <summary>∫ tⁿ Nᵢ′ Nⱼ′ dt for n = 0, 1, 2.</summary>
    public double[][] Stiffness { get; }

    public static ShapeFunctions Of(int degree) => Known.GetOrAdd(degree, static degree => new(degree));

    public void Evaluate(double t, Span<double> nodal, Span<double> slope, Span<double> edge)
    {
        var s = 2 * t - 1;
        (nodal[0], slope[0], nodal[Degree], slope[Degree], edge[0]) = (1 - t, -1, t, 1, 1);
        var (previous, current) = (1.0, s);
        for (var n = 1; n < Degree; n++)
        {
            var next = ((2 * n + 1) * s * current - n * previous) / (n + 1);
            (edge[n], slope[n], nodal[n]) = (current, current, (next - previous) / (4 * n + 2));
            (previous, current) = (current, next);
        }
    }

    public void EvaluateOutline(double t, Span<double> values, Span<double> slopes)
    {
        for (var i = 0; i <= Degree; i++)
        {
            var (value, slope) = (1.0, 0.0);
            for (var j = 0; j <= Degree; j++)
            {
                if (j != i)
                {
                    var (gap, offset) = (OutlinePoints[i] - OutlinePoints[j], t - OutlinePoints[j]);
                    (value, slope) = (value * offset / gap, (slope * offset + value) / gap);
                }
            }

            (values[i], slopes[i]) = (value, slope);
        }
    }

    private double[][] Table() => [.. Points.Select(_ => new double[Degree + 1])];

    private double[] Integrals(double[][] left, double[][] right, int power) =>
    [
        .. from i in Enumerable.Range(0, Degree + 1)
           from j in Enumerable.Range(0, Degree + 1)
           select Enumerable.Range(0, Points.Length).Sum(q => Weights[q] * Math.Pow(Points[q], power) * left[q][i] * right[q][j]),
    ];
}
