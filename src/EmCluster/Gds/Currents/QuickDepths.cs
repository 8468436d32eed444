using System.Numerics;

namespace EmCluster.Gds;

/// <summary>The depth of a single line current, in m, from the shape of its anomaly; NaN where the profile misses that shape.</summary>
/// <param name="HalfWidth">From the peak of Bx to where it is half as great (Stinson eq. 3.4.3).</param>
/// <param name="PeakToPeak">Half the distance between the extremes of Bz (eq. 3.4.4).</param>
internal readonly record struct QuickDepths(double HalfWidth, double PeakToPeak)
{
    private const int Steps = 200;

    public static QuickDepths Of(MagneticProfile profile) => new(
        ProfileCurve.Of(profile, station => station.Bx) is { } bx ? FromBx(Sample(bx)) : double.NaN,
        ProfileCurve.Of(profile, station => station.Bz) is { } bz ? FromBz(Sample(bz)) : double.NaN);

    /// <summary>The curve at even steps, in phase with its largest value.</summary>
    private static (double[] Values, double Step) Sample(ProfileCurve curve)
    {
        var (values, step) = (new double[Steps + 1], (curve.Places[^1] - curve.Places[0]) / Steps);
        var turn = Complex.Conjugate(curve.Values.MaxBy(value => value.Magnitude));
        for (var k = 0; k <= Steps; k++)
        {
            values[k] = (turn * curve[curve.Places[0] + k * step]).Real;
        }

        return (values, step);
    }

    private static double FromBx((double[] Values, double Step) curve)
    {
        var (values, half, peak) = (curve.Values, curve.Values.Max() / 2, Extreme(curve.Values, curve.Values.Max()));
        if (double.IsNaN(peak))
        {
            return peak;
        }

        double Reach(int below, int inwards) => below < 0 ? double.NaN
            : Math.Abs(below + inwards * (half - values[below]) / (values[below + inwards] - values[below]) - peak) * curve.Step;
        var left = Reach(Array.FindLastIndex(values, (int)peak, value => value < half), 1);
        var right = Reach(Array.FindIndex(values, (int)peak, value => value < half), -1);
        return double.IsNaN(left) ? right : double.IsNaN(right) ? left : (left + right) / 2;
    }

    private static double FromBz((double[] Values, double Step) curve) =>
        Math.Abs(Extreme(curve.Values, curve.Values.Max()) - Extreme(curve.Values, curve.Values.Min())) * curve.Step / 2;

    private static double Extreme(double[] values, double value) =>
        Array.IndexOf(values, value) is > 0 and < Steps and var k ? k : double.NaN;
}
