using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EmCluster.Layered;
using EmCluster.Numerics;
using MathNet.Numerics.Distributions;

namespace EmCluster.Analysis;

/// <summary>Whether E and H are at right angles.</summary>
internal enum Verdict
{
    /// <summary>A field vanishes, is circular or is too noisy to have an axis.</summary>
    Undecided,

    /// <summary>The angle is 90° within the misalignment and two standard deviations.</summary>
    Orthogonal,

    /// <summary>It is not.</summary>
    Oblique,
}

/// <summary>What Boerner, Kurtz and Jones (1993) read from one measurement of E and H.</summary>
/// <param name="E">The ellipse of E.</param>
/// <param name="H">The ellipse of H.</param>
/// <param name="Angle">The azimuth of H's major axis minus E's, in degrees modulo 180.</param>
/// <param name="AngleError">Its standard deviation; NaN if the data state no errors.</param>
/// <param name="RhoMajor">Cagniard's resistivity from the two major axes, in Ω·m.</param>
/// <param name="Galvanic">Their eq. 7: E along H's major axis over E at right angles to it.</param>
/// <param name="GalvanicError">The standard deviation of each part; NaN if the data state no errors.</param>
/// <param name="Verdict">The outcome of the test.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Orthogonality(
    PolarizationEllipse E,
    PolarizationEllipse H,
    double Angle,
    double AngleError,
    double RhoMajor,
    Complex Galvanic,
    double GalvanicError,
    Verdict Verdict);

/// <summary>Tests readings for orthogonality. Errors come from a Monte Carlo sample, the same seeded one for every reading.</summary>
internal sealed class OrthogonalityTest
{
    internal const double UsualMisalignment = 2;

    private const int Draws = 512;
    private const double MostAngleError = 15;
    private const double MostEllipticity = 0.95;

    private readonly ComplexVector[] noise;

    /// <summary>Creates the test for sensors whose directions are right to within <paramref name="misalignment"/> degrees.</summary>
    public OrthogonalityTest(double misalignment = UsualMisalignment, int seed = 1)
    {
        Misalignment = Require.Between(misalignment, 0, 45);
        var random = new Random(seed);
        Vector512<double> Draw() => Vector512.Create([.. Normal.Samples(random, 0, 1).Take(ComplexVector.Lanes)]);
        noise = [.. Enumerable.Range(0, 4 * Draws / ComplexVector.Lanes).Select(_ => new ComplexVector(Draw(), Draw()))];
    }

    /// <summary>In degrees.</summary>
    public double Misalignment { get; }

    /// <summary>Examines one reading.</summary>
    public Orthogonality Examine(VectorReading reading)
    {
        var (ex, ey, hx, hy) = (reading.ElectricX.Value, reading.ElectricY.Value, reading.MagneticX.Value, reading.MagneticY.Value);
        var (e, h) = (PolarizationEllipse.Of(ex, ey), PolarizationEllipse.Of(hx, hy));
        if (e.Major == 0 || h.Major == 0)
        {
            return new(e, h, double.NaN, double.NaN, double.NaN, Complex.NaN, double.NaN, Verdict.Undecided);
        }

        var (angle, galvanic) = (PolarizationEllipse.HalfTurn(h.Azimuth - e.Azimuth), Galvanic(ex, ey, DoubledAxis(hx, hy))[0]);
        var (angleError, galvanicError) = reading.HasErrors ? Scatter(reading, angle, galvanic) : (double.NaN, double.NaN);
        var verdict = angleError > MostAngleError || Math.Max(Math.Abs(e.Minor) / e.Major, Math.Abs(h.Minor) / h.Major) > MostEllipticity
            ? Verdict.Undecided
            : Math.Abs(angle - 90) <= Allowance(angleError) ? Verdict.Orthogonal : Verdict.Oblique;
        var rho = ApparentResistivity.Cagniard(e.Major / h.Major, Require.PositiveFinite(reading.Frequency));
        return new(e, h, angle, angleError, rho, galvanic, galvanicError, verdict);
    }

    /// <summary>How far from 90° an angle with this error may be, in degrees.</summary>
    internal double Allowance(double angleError) => Misalignment + (double.IsNaN(angleError) ? 1e-6 : 2 * angleError);

    /// <summary>Stokes's Q + iU, whose phase is twice the azimuth of the major axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ComplexVector DoubledAxis(ComplexVector x, ComplexVector y) =>
        new(x.MagnitudeSquared - y.MagnitudeSquared, (x.Re * y.Re + x.Im * y.Im) * 2);

    /// <summary>Their eq. 7.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ComplexVector Galvanic(ComplexVector ex, ComplexVector ey, ComplexVector doubledAxisOfH)
    {
        // A circle has no axis, and takes x for one.
        var axis = ComplexVector.Sqrt(doubledAxisOfH + new Complex(1e-140, 0));
        return (ex * axis.Re + ey * axis.Im) / (ex * axis.Im - ey * axis.Re);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Angle, double Galvanic) Scatter(VectorReading reading, double angle, Complex galvanic)
    {
        ComplexVector Noisy(Amplitude component, int draw) => noise[draw] * component.Error + component.Value;
        var (angles, ratios, back) = (0.0, Vector512<double>.Zero, Complex.FromPolarCoordinates(1, double.DegreesToRadians(-2 * angle)));
        for (var i = 0; i < noise.Length; i += 4)
        {
            var (ex, ey) = (Noisy(reading.ElectricX, i), Noisy(reading.ElectricY, i + 1));
            var (e, h) = (DoubledAxis(ex, ey), DoubledAxis(Noisy(reading.MagneticX, i + 2), Noisy(reading.MagneticY, i + 3)));
            var turns = h * new ComplexVector(e.Re, -e.Im) * back;
            for (var lane = 0; lane < ComplexVector.Lanes; lane++)
            {
                var turn = turns[lane].Phase / 2;
                angles += turn * turn;
            }

            ratios += (Galvanic(ex, ey, h) - galvanic).MagnitudeSquared;
        }

        return (double.RadiansToDegrees(Math.Sqrt(angles / Draws)), Math.Sqrt(Vector512.Sum(ratios) / 2 / Draws));
    }
}
