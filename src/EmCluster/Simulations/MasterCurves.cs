using System.Numerics;
using EmCluster.Earth;
using EmCluster.Numerics;
using EmCluster.Surveys;
using MathNet.Numerics.Interpolation;
using MathNet.Numerics.RootFinding;

namespace EmCluster.Simulations;

/// <summary>The anomaly at one distance from the axis of an anticline or a syncline.</summary>
public readonly record struct MasterCurvePoint
{
    internal MasterCurvePoint(double offset, Complex e, Complex impedance) => (Offset, E, Impedance) = (offset, e, impedance);

    /// <summary>The distance, in m.</summary>
    public double Offset { get; }

    /// <summary>The electric field over that of the flat earth.</summary>
    public Complex E { get; }

    /// <summary>The impedance over that of the flat earth; its squared magnitude is the ratio of apparent resistivities.</summary>
    public Complex Impedance { get; }
}

/// <summary>
/// Geyer's (1970) master curves, computed for the case at hand: the plane-wave anomaly of a Gaussian anticline (positive height)
/// or syncline (negative) on a basement under one layer of cover, and the two readings that he takes from them.
/// </summary>
public sealed record MasterCurves
{
    private const double Tolerance = 1e-4;

    /// <summary>Creates the curves.</summary>
    public MasterCurves(double coverResistivity, double basementResistivity, double width, double frequency) =>
        (CoverResistivity, BasementResistivity, Width, Frequency) = (coverResistivity, basementResistivity, width, frequency);

    /// <summary>In Ω·m.</summary>
    public double CoverResistivity { get; init => field = Require.PositiveFinite(value, nameof(CoverResistivity)); }

    /// <summary>In Ω·m.</summary>
    public double BasementResistivity { get; init => field = Require.PositiveFinite(value, nameof(BasementResistivity)); }

    /// <summary>The distance, in m, from the axis to where the height is 1/e of the crest's.</summary>
    public double Width { get; init => field = Require.PositiveFinite(value, nameof(Width)); }

    /// <summary>In Hz.</summary>
    public double Frequency { get; init => field = Require.PositiveFinite(value, nameof(Frequency)); }

    /// <summary>Whether E is along the strike. Geyer's curves have it across, where the anomaly is much the larger.</summary>
    public bool AlongStrike { get; init; }

    /// <summary>The true field by default; Geyer's own curves are of first and second order.</summary>
    public ReliefOrder Order { get; init; } = ReliefOrder.Converged;

    /// <summary>The curve for a cover's thickness and a crest's height, in m, at distances from the axis.</summary>
    /// <exception cref="ArithmeticException">The solver could not reach the accuracy that the curves need.</exception>
    public IReadOnlyList<MasterCurvePoint> Curve(double thickness, double height, IEnumerable<double> offsets)
    {
        var earth = new EarthModel(new Layer(CoverResistivity, thickness), new Layer(BasementResistivity))
        {
            Relief = [new GaussianRidge(1, height, 0, Width)],
        };
        var azimuth = AlongStrike ? 90 : 0;
        var survey = new Survey([new PlaneWave("wave", azimuth)], offsets.Select((x, i) => new Receiver($"{i}", x, 0)), [Frequency]);
        var result = Simulator.Run(new(earth, survey) { Order = Order, Tolerance = Tolerance });
        return result.IsFlagged ? throw new ArithmeticException("The curve did not converge.") :
        [
            .. result.All().Zip(survey.Receivers, (field, receiver) =>
            {
                var e = field.Total.E.InFrame(azimuth).X / field.Flat.E.InFrame(azimuth).X;
                return new MasterCurvePoint(receiver.Location.X, e, e / field.Total.H.InFrame(azimuth).Y);
            }),
        ];
    }

    /// <summary>|E| on the axis over |E| far from it.</summary>
    public double Peak(double thickness, double height) => Curve(thickness, height, [0])[0].E.Magnitude;

    /// <summary>The distance from the axis, in m, at which the anomaly of |E| has first fallen to half of its value there.</summary>
    /// <returns>NaN if the anomaly is too weak, or too broad, to have one.</returns>
    public double HalfWidth(double thickness, double height)
    {
        var offsets = Enumerable.Range(0, 25).Select(i => double.Hypot(Width, thickness) * Math.Sinh(i / 6.0) / 3).ToArray();
        var anomaly = Curve(thickness, height, offsets).Select(point => point.E.Magnitude - 1).ToArray();
        var shares = Array.ConvertAll(anomaly, value => value / anomaly[0] - 0.5);
        var beyond = Array.FindIndex(shares, share => share < 0);
        if (beyond < 0 || Math.Abs(anomaly[0]) < 10 * Tolerance)
        {
            return double.NaN;
        }

        var spline = CubicSpline.InterpolateBoundariesSorted(
            offsets, shares, SplineBoundaryCondition.FirstDerivative, 0, SplineBoundaryCondition.Natural, 0);
        return Brent.FindRoot(spline.Interpolate, offsets[beyond - 1], offsets[beyond], Tolerance * thickness);
    }

    /// <summary>
    /// The heights, in m, that give a <see cref="Peak"/> under a cover of known thickness (Geyer's Fig. 27), from a syncline as deep
    /// again as the cover to a crest at a tenth of it. Near the skin depth's interference there may be several, or none.
    /// </summary>
    public IReadOnlyList<double> HeightsFromPeak(double thickness, double peak) =>
        Roots(height => Peak(thickness, height) - Require.PositiveFinite(peak), -thickness, 0.9 * thickness, Tolerance * thickness);

    /// <summary>
    /// The thicknesses of cover, in m, that give a <see cref="HalfWidth"/> (Geyer's Fig. 28), from a fifth of it to five times it.
    /// The height is given as a share of the thickness; the answer depends on it only weakly.
    /// </summary>
    public IReadOnlyList<double> ThicknessesFromHalfWidth(double halfWidth, double relativeHeight = 0.1)
    {
        Require.Between(relativeHeight, -1, 0.9);
        double Thickness(double logRatio) => Require.PositiveFinite(halfWidth) * Math.Exp(logRatio);
        double Miss(double logRatio) => HalfWidth(Thickness(logRatio), relativeHeight * Thickness(logRatio)) / halfWidth - 1;
        return [.. Roots(Miss, -Math.Log(5), Math.Log(5), Tolerance).Select(Thickness)];
    }

    private static List<double> Roots(Func<double, double> miss, double from, double to, double accuracy)
    {
        const int Intervals = 8;
        var scan = Enumerable.Range(0, Intervals + 1).Select(i => double.Lerp(from, to, (double)i / Intervals))
            .Select(at => (At: at, Miss: miss(at))).ToList();
        return
        [
            .. scan.Zip(scan.Skip(1))
                .Where(pair => pair.First.Miss * pair.Second.Miss < 0 || pair.Second.Miss == 0)
                .Select(pair => Narrow(miss, pair.First, pair.Second, accuracy)),
        ];
    }

    /// <summary>False position with the Illinois rule. MathNet's root finders ask more smoothness than an adaptive mesh gives.</summary>
    private static double Narrow(Func<double, double> miss, (double At, double Miss) old, (double At, double Miss) latest, double accuracy)
    {
        for (var step = 0; step < 40 && latest.Miss != 0 && Math.Abs(latest.At - old.At) > accuracy; step++)
        {
            var at = latest.At - latest.Miss * (latest.At - old.At) / (latest.Miss - old.Miss);
            var next = (at, Miss: miss(at));
            (old, latest) = (next.Miss * latest.Miss < 0 ? latest : (old.At, old.Miss / 2), next);
        }

        return latest.At;
    }
}
