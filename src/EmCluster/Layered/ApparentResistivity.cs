using System.Numerics;
using EmCluster.Earth;
using EmCluster.Numerics;
using EmCluster.Surveys;
using MathNet.Numerics.Interpolation;
using MathNet.Numerics.RootFinding;

namespace EmCluster.Layered;

/// <summary>How far a reading is from its source, as the earth's skin depth counts it.</summary>
internal enum SourceZone
{
    /// <summary>Within one skin depth: E hardly depends on frequency, and Cagniard's resistivity means nothing.</summary>
    Near,

    /// <summary>Neither near nor far: the source must be modelled.</summary>
    Transition,

    /// <summary>Beyond three skin depths, with an impedance within 5 % of the plane wave's.</summary>
    Far,
}

/// <summary>The resistivity of the uniform earth over which one source and receiver would read a given impedance.</summary>
public sealed class ApparentResistivity
{
    private const double Step = 0.2;
    private const double LeastSlope = 0.2;

    // A curve that needs more is rounding noise, on a null of E or H.
    private const int MostPoints = 300;

    // Over a half-space |Z|/ωμ0 is a length that depends on |γ| and the layout alone, so one curve serves every frequency.
    private readonly double[] logGamma;
    private readonly double[] logLength;
    private readonly CubicSpline? curve;

    /// <summary>Prepares for Ex/Hy in the receiver's frame or, if <paramref name="yx"/>, for Ey/Hx.</summary>
    /// <exception cref="ArgumentException"><see cref="HalfSpace.Covers"/> is false for the pair.</exception>
    public ApparentResistivity(Source source, Receiver receiver, bool yx = false)
        : this(source, receiver, field => ScalarRatio(field, receiver.Azimuth + (yx ? 90 : 0)))
    {
    }

    /// <summary>Prepares for any size of E over a size of H.</summary>
    internal ApparentResistivity(Source source, Receiver receiver, Func<Field, double> impedanceOf)
    {
        var (pair, centre) = (new HalfSpacePair(source, receiver), receiver.Location.OnFlatEarth);
        var nearest = source is PlaneWave ? 1 : HalfSpace.Distance(source, centre);
        var farthest = source is Cable cable ? cable.Points.Max(point => (point.OnFlatEarth - centre).Length) : nearest;
        var (first, last) = (Math.Log(0.02 / farthest), Math.Log(1000 / nearest));
        (logGamma, logLength) = Tabulate(LogLength, first, last);
        curve = logGamma.Length < MostPoints && logLength.All(double.IsFinite)
            ? CubicSpline.InterpolateNaturalSorted(logGamma, logLength)
            : null;

        double LogLength(double log) =>
            Math.Log(impedanceOf(pair.FieldOver(resistivity: 1, Complex.FromPolarCoordinates(Math.Exp(log), Math.PI / 4)))) - 2 * log;
    }

    /// <summary>|Z|²/ωμ0, in Ω·m, which takes the source for a plane wave; Z is in Ω and the frequency in Hz.</summary>
    public static double Cagniard(Complex impedance, double frequency) =>
        (impedance.Real * impedance.Real + impedance.Imaginary * impedance.Imaginary) / (Math.Tau * frequency * Vacuum.Mu0);

    /// <summary>A reading's zone, from its impedance over the flat earth and a plane wave's over the same, with the same sign.</summary>
    internal static SourceZone Zone(Source source, Receiver receiver, double frequency, Complex impedance, Complex planeWaveImpedance)
    {
        var skinDepth = Math.Sqrt(2) * planeWaveImpedance.Magnitude / (Math.Tau * frequency * Vacuum.Mu0);
        return (HalfSpace.Distance(source, receiver.Location.OnFlatEarth) / skinDepth) switch
        {
            < 1 => SourceZone.Near,
            > 3 when (impedance / planeWaveImpedance - 1).Magnitude < 0.05 => SourceZone.Far,
            _ => SourceZone.Transition,
        };
    }

    /// <summary>
    /// The resistivity, in Ω·m and to about 0.1 %, that gives this |Z| with the true source. It is Cagniard's in the far field, and
    /// the direct-current one near a grounded source. It is NaN if no half-space fits or several do, as happens near a null of E or H.
    /// </summary>
    public double WithSource(Complex impedance, double frequency)
    {
        var omegaMu = Math.Tau * Require.PositiveFinite(frequency) * Vacuum.Mu0;
        var wanted = Math.Log(impedance.Magnitude / omegaMu);
        return curve is not null && double.IsFinite(wanted) && Roots(wanted) is [var root] ? omegaMu / Math.Exp(2 * root) : double.NaN;
    }

    private static double ScalarRatio(Field field, double azimuth) => (field.E.InFrame(azimuth).X / field.H.InFrame(azimuth).Y).Magnitude;

    /// <summary>Even steps, halved wherever two kinds of spline disagree, as they do beside a null.</summary>
    private static (double[] X, double[] Y) Tabulate(Func<double, double> function, double first, double last)
    {
        double[] x = [.. Enumerable.Range(0, (int)((last - first) / Step) + 2).Select(i => first + i * Step)];
        var y = Array.ConvertAll(x, at => function(at));
        for (var pass = 0; pass < 6 && x.Length < MostPoints; pass++)
        {
            var (smooth, local) = (CubicSpline.InterpolateNaturalSorted(x, y), CubicSpline.InterpolateAkimaSorted(x, y));
            var more = x.Zip(x.Skip(1), (a, b) => (a + b) / 2)
                .Where(at => Math.Abs(smooth.Interpolate(at) - local.Interpolate(at)) > 1e-3).ToList();
            if (more.Count == 0)
            {
                break;
            }

            (x, y) = ([.. x, .. more], [.. y, .. more.Select(function)]);
            Array.Sort(x, y);
        }

        return (x, y);
    }

    private List<double> Roots(double wanted)
    {
        var roots = new List<double>();
        for (var i = 1; i < logGamma.Length; i++)
        {
            // Where the curve turns or is nearly level, several resistivities fit.
            if (Math.Abs(logLength[i] - wanted) < 0.05
                && (Math.Abs(Slope(i)) < LeastSlope || (i + 1 < logGamma.Length && Slope(i) * Slope(i + 1) < 0)))
            {
                return [];
            }

            if (logLength[i - 1] > wanted != logLength[i] > wanted)
            {
                roots.Add(Bisection.FindRoot(
                    log => curve!.Interpolate(log) - wanted, logGamma[i - 1] - 1e-9, logGamma[i] + 1e-9, accuracy: 1e-7));
            }
        }

        // Beyond the table the curve is a power law; one that is level there tells nothing.
        foreach (var (end, inner) in (ReadOnlySpan<(Index, Index)>)[(0, 1), (^1, ^2)])
        {
            var rise = logLength[end] - logLength[inner];
            if (Math.Abs(rise) > LeastSlope * Step && (wanted - logLength[end]) / rise is > 0 and var steps)
            {
                roots.Add(logGamma[end] + steps * (logGamma[end] - logGamma[inner]));
            }
        }

        return roots;

        double Slope(int i) => (logLength[i] - logLength[i - 1]) / (logGamma[i] - logGamma[i - 1]);
    }
}
