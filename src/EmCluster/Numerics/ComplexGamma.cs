using System.Numerics;

namespace EmCluster.Numerics;

/// <summary>The gamma function of a complex argument, which MathNet lacks.</summary>
internal static class ComplexGamma
{
    // B₂ₙ / (2n (2n − 1)): Abramowitz and Stegun, eq. 6.1.40.
    private static readonly double[] Stirling = [1.0 / 12, -1.0 / 360, 1.0 / 1260, -1.0 / 1680, 1.0 / 1188, -691.0 / 360360, 1.0 / 156];

    public static Complex Of(Complex z)
    {
        var shifted = Complex.One;
        for (; z.Real < 1 || z.Magnitude < 12; z += 1)
        {
            shifted *= z;
        }

        var (series, inverseSquare) = (Complex.Zero, 1 / (z * z));
        for (var n = Stirling.Length - 1; n >= 0; n--)
        {
            series = series * inverseSquare + Stirling[n];
        }

        return Math.Sqrt(Math.Tau) * Complex.Exp((z - 0.5) * Complex.Log(z) - z + series / z) / shifted;
    }
}
