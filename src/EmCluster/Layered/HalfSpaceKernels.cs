using System.Numerics;
using MathNet.Numerics;

namespace EmCluster.Layered;

/// <summary>The functions of the induction number in the half-space's fields, in forms that cancel at neither end of its range.</summary>
internal static class HalfSpaceKernels
{
    // On the ray at 45°, what the asymptotic series leave out is below rounding from here on.
    private const double Large = 28;
    private const int Terms = 12;

    /// <summary>[c − (c + cx + qx²) e^−x] / x².</summary>
    public static Complex Remainder(Complex x, double c, Complex q)
    {
        var polynomial = c + x * (c + q * x);
        if (x.Real > 0.3)
        {
            return (c - polynomial * Complex.Exp(-x)) / (x * x);
        }

        // With e^−x = 1 − x + x² tail, the terms that cancel drop out.
        var tail = Complex.Zero;
        for (var n = Terms + 2; n >= 2; n--)
        {
            tail = (1 - x * tail) / n;
        }

        return c - q * (1 - x) - tail * polynomial;
    }

    /// <summary>I₁(u)K₁(u), and its derivative with respect to ln u.</summary>
    public static (Complex Value, Complex Slope) I1K1(Complex u)
    {
        if (u.Magnitude > Large)
        {
            return ((1 + Asymptotic(1, u, _ => 1)) / (2 * u), -(1 + Asymptotic(1, u, k => 2 * k + 1)) / (2 * u));
        }

        // The Wronskian I₀K₁ + I₁K₀ = 1/u saves one function.
        var i1 = SpecialFunctions.BesselI(1, u);
        var value = i1 * SpecialFunctions.BesselK(1, u);
        return (value, 1 - 2 * u * i1 * SpecialFunctions.BesselK(0, u) - 2 * value);
    }

    public static Complex I1K1LessI2K2(Complex u) => u.Magnitude > Large
        ? (Asymptotic(1, u, _ => 1) - Asymptotic(2, u, _ => 1)) / (2 * u)
        : SpecialFunctions.BesselI(1, u) * SpecialFunctions.BesselK(1, u) - SpecialFunctions.BesselI(2, u) * SpecialFunctions.BesselK(2, u);

    /// <summary>The terms of 2u Iₙ Kₙ after the leading 1, each with a weight (Abramowitz and Stegun 9.7.5).</summary>
    private static Complex Asymptotic(int n, Complex u, Func<int, double> weight)
    {
        var (sum, term, step) = (Complex.Zero, Complex.One, 1 / (4 * u * u));
        for (var k = 1; k <= Terms; k++)
        {
            var odd = 2.0 * k - 1;
            term *= odd / (2 * k) * (odd * odd - 4 * n * n) * step;
            sum += weight(k) * term;
        }

        return sum;
    }
}
