using System.Numerics;

namespace EmCluster.Analysis;

/// <summary>The ellipse that a horizontal field traces in one period.</summary>
/// <param name="Azimuth">Direction of the major axis, in degrees from x towards y, from 0 up to 180.</param>
/// <param name="Major">The major semi-axis, in the field's unit.</param>
/// <param name="Minor">The minor semi-axis; positive if the field turns from x towards y.</param>
internal readonly record struct PolarizationEllipse(double Azimuth, double Major, double Minor)
{
    /// <summary>The ellipse of two complex amplitudes, from their Stokes parameters.</summary>
    public static PolarizationEllipse Of(Complex x, Complex y)
    {
        var (xx, yy, xy) = ((x * Complex.Conjugate(x)).Real, (y * Complex.Conjugate(y)).Real, x * Complex.Conjugate(y));
        var major = Math.Sqrt((xx + yy + double.Hypot(xx - yy, 2 * xy.Real)) / 2);
        return new(HalfTurn(double.RadiansToDegrees(Math.Atan2(2 * xy.Real, xx - yy)) / 2), major, major > 0 ? xy.Imaginary / major : 0);
    }

    /// <summary>An angle in degrees, modulo 180.</summary>
    internal static double HalfTurn(double degrees) => degrees - 180 * Math.Floor(degrees / 180) is var angle and < 180 ? angle : 0;
}
