using System.Numerics;
using System.Runtime.InteropServices;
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

    private const int Draws = 500;
    private const double MostAngleError = 15;
    private const double MostEllipticity = 0.95;

    private readonly Complex[] noise;

    /// <summary>Creates the test for sensors whose directions are right to within <paramref name="misalignment"/> degrees.</summary>
    public OrthogonalityTest(double misalignment = UsualMisalignment, int seed = 1)
    {
        Misalignment = Require.Between(misalignment, 0, 45);
        var random = new Random(seed);
        noise = [.. Enumerable.Range(0, 4 * Draws).Select(_ => new Complex(Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1)))];
    }

    /// <summary>In degrees.</summary>
    public double Misalignment { get; }

    /// <summary>Examines one reading.</summary>
    public Orthogonality Examine(VectorReading reading)
    {
        var (e, h, angle, galvanic) =
            Measure(reading.ElectricX.Value, reading.ElectricY.Value, reading.MagneticX.Value, reading.MagneticY.Value);
        if (e.Major == 0 || h.Major == 0)
        {
            return new(e, h, double.NaN, double.NaN, double.NaN, Complex.NaN, double.NaN, Verdict.Undecided);
        }

        var (angleError, galvanicError) = reading.HasErrors ? Scatter(reading, angle, galvanic) : (double.NaN, double.NaN);
        var verdict = angleError > MostAngleError || Math.Max(Math.Abs(e.Minor) / e.Major, Math.Abs(h.Minor) / h.Major) > MostEllipticity
            ? Verdict.Undecided
            : Math.Abs(angle - 90) <= Allowance(angleError) ? Verdict.Orthogonal : Verdict.Oblique;
        var rho = ApparentResistivity.Cagniard(e.Major / h.Major, Require.PositiveFinite(reading.Frequency));
        return new(e, h, angle, angleError, rho, galvanic, galvanicError, verdict);
    }

    /// <summary>How far from 90° an angle with this error may be, in degrees.</summary>
    internal double Allowance(double angleError) => Misalignment + (double.IsNaN(angleError) ? 1e-6 : 2 * angleError);

    private static (PolarizationEllipse E, PolarizationEllipse H, double Angle, Complex Galvanic) Measure(
        Complex ex, Complex ey, Complex hx, Complex hy)
    {
        var (e, h) = (PolarizationEllipse.Of(ex, ey), PolarizationEllipse.Of(hx, hy));
        var psi = Point.Direction(h.Azimuth - 90);
        return (e, h, PolarizationEllipse.HalfTurn(h.Azimuth - e.Azimuth), (ey * psi.X - ex * psi.Y) / (ey * psi.Y + ex * psi.X));
    }

    private (double Angle, double Galvanic) Scatter(VectorReading reading, double angle, Complex galvanic)
    {
        var (angles, ratios) = (0.0, 0.0);
        for (var i = 0; i < noise.Length; i += 4)
        {
            var draw = Measure(
                Noisy(reading.ElectricX, i), Noisy(reading.ElectricY, i + 1), Noisy(reading.MagneticX, i + 2),
                Noisy(reading.MagneticY, i + 3));
            angles += Math.Pow(Math.IEEERemainder(draw.Angle - angle, 180), 2);
            ratios += Math.Pow((draw.Galvanic - galvanic).Magnitude, 2) / 2;
        }

        return (Math.Sqrt(angles / Draws), Math.Sqrt(ratios / Draws));
    }

    private Complex Noisy(Amplitude component, int draw) => component.Value + component.Error * noise[draw];
}
