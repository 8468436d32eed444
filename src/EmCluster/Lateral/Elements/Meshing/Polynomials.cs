using EmCluster.Numerics;

namespace EmCluster.Lateral.Elements.Meshing;

/// <summary>
/// The hierarchical polynomials on [0, 1]: N₀ = 1 − t, N₁ = t, and for n ≥ 2 the integral Nₙ of Legendre's Pₙ₋₁(2t − 1), which vanishes
/// at both ends. They serve the fields and the outlines of cells alike.
/// </summary>
internal static class Polynomials
{
    public const int MostDegree = 8;

    /// <summary>As many of the polynomials and their derivatives as there is room for, and at least two.</summary>
    public static void Evaluate(double t, Span<double> values, Span<double> slopes)
    {
        values[0] = 1 - t;
        values[1] = t;
        slopes[0] = -1;
        slopes[1] = 1;
        var s = 2 * t - 1;
        var previous = 1.0;
        var current = s;
        for (var n = 1; n + 1 < values.Length; n++)
        {
            var next = ((2 * n + 1) * s * current - n * previous) / (n + 1);
            values[n + 1] = (next - previous) / (4 * n + 2);
            slopes[n + 1] = current;
            (previous, current) = (current, next);
        }
    }

    /// <summary>The value and the derivative of a sum of the polynomials.</summary>
    public static (double Value, double Slope) Sum(ReadOnlySpan<double> coefficients, double t)
    {
        Span<double> values = stackalloc double[coefficients.Length];
        Span<double> slopes = stackalloc double[coefficients.Length];
        Evaluate(t, values, slopes);

        // Differences from the first end keep the digits of a small cell that lies far from the origin.
        var rise = coefficients[1] - coefficients[0];
        var value = rise * t;
        var slope = rise;
        for (var n = 2; n < coefficients.Length; n++)
        {
            value += coefficients[n] * values[n];
            slope += coefficients[n] * slopes[n];
        }

        return (coefficients[0] + value, slope);
    }

    /// <summary>The sum that meets a function at both ends and is nearest to it between them, in the least-squares sense.</summary>
    public static double[] Fit(Func<double, double> function, int degree)
    {
        var coefficients = new double[degree + 1];
        coefficients[0] = function(0);
        coefficients[1] = function(1);
        var rule = GaussRule.Of(degree + 2);
        Span<double> values = stackalloc double[degree + 1];
        Span<double> slopes = stackalloc double[degree + 1];
        for (var q = 0; q < rule.Count && degree > 1; q++)
        {
            var t = (1 + rule.Nodes[q]) / 2;
            var bulge = function(t) - double.Lerp(coefficients[0], coefficients[1], t);
            Evaluate(t, values, slopes);
            for (var n = 2; n <= degree; n++)
            {
                // The Nₙ are orthogonal under the weight 1/(t(1 − t)), with the squared norm 1/(n(n − 1)(2n − 1)).
                coefficients[n] += rule.Weights[q] / 2 * bulge * values[n] / (t * (1 - t)) * n * (n - 1) * (2 * n - 1);
            }
        }

        return coefficients;
    }

    /// <summary>Each polynomial from N₂ up to a degree, on a part of [0, 1], as a sum of that part's own polynomials.</summary>
    public static double[][] Restrict(int degree, double from, double to) =>
    [
        .. Enumerable.Range(0, degree + 1).Select(number =>
        {
            var alone = new double[degree + 1];
            alone[number] = 1;
            return number < 2 ? [] : Fit(t => Sum(alone, double.Lerp(from, to, t)).Value, number);
        }),
    ];
}
