using System.Numerics;
using EmCluster.Surveys;
using MathNet.Numerics.Statistics;

namespace EmCluster.Inversion.Sections;

/// <summary>
/// Φ = X⁻¹Y for an impedance Z = X + iY, which galvanic distortion leaves as it is (Caldwell, Bibby and Brown 2004). Over
/// two-dimensional ground it is symmetric, and its axes lie along and across the strike.
/// </summary>
/// <param name="Split">Its anisotropy over its mean, as a complex number whose argument is twice the azimuth of an axis.</param>
/// <param name="Skew">β, in degrees.</param>
/// <param name="Error">About one standard deviation of the split's parts, and of twice the skew in radians.</param>
internal readonly record struct PhaseTensor(Complex Split, double Skew, double Error)
{
    // Stands in for an error that is not stated, and is the least that is believed.
    private const double LeastError = 0.02;

    /// <summary>Those of a station's full natural-field tensors.</summary>
    public static IEnumerable<PhaseTensor> Of(Station station) =>
        ImpedanceTensor.Gather(station.Values.Where(value => value.Source is null)).Where(tensor => tensor.IsFull)
            .Select(tensor => Of(tensor, (station.Azimuth ?? 0) + tensor.Rotation)).Where(tensor => Complex.IsFinite(tensor.Split));

    private static PhaseTensor Of(ImpedanceTensor tensor, double azimuth)
    {
        var values = ImpedanceTensor.Components.Select(component => tensor[component]!).ToList();
        var z = values.ConvertAll(value => value.Impedance!.Value);
        var (xx, xy, yx, yy) = (z[0], z[1], z[2], z[3]);

        // The determinant of X cancels in all that is kept.
        var pxx = yy.Real * xx.Imaginary - xy.Real * yx.Imaginary;
        var pxy = yy.Real * xy.Imaginary - xy.Real * yy.Imaginary;
        var pyx = xx.Real * yx.Imaginary - yx.Real * xx.Imaginary;
        var pyy = xx.Real * yy.Imaginary - yx.Real * xy.Imaginary;
        var mean = new Complex(pxx + pyy, pxy - pyx);
        var split = new Complex(pxx - pyy, pxy + pyx) / mean * Complex.FromPolarCoordinates(1, 2 * double.DegreesToRadians(azimuth));
        var error = Math.Max(values.Max(value => value.ImpedanceError ?? 0) / Math.Sqrt((xy * yx - xx * yy).Magnitude), LeastError);
        return new(split, double.RadiansToDegrees(Math.Atan(mean.Imaginary / mean.Real)) / 2, 1.5 * error);
    }
}

/// <summary>Finds the strike of a line's tensors, tells where they are not two-dimensional, and turns them.</summary>
internal static class Strikes
{
    // The skew, in degrees, beyond which ground is commonly taken for three-dimensional.
    private const double GreatestSkew = 3;

    // The tensors' axes must agree at least this well, from 0 for random ones to 1 for parallel ones.
    private const double LeastAgreement = 0.25;

    /// <summary>
    /// The common axis of the phase tensors that lies nearest to a guess; null if they are too few, round or at odds. Four times the
    /// azimuth is averaged, since either axis may be the longer.
    /// </summary>
    public static double? Find(IEnumerable<Station> stations, double guess)
    {
        var clear = stations.SelectMany(PhaseTensor.Of).Where(tensor => tensor.Split.Magnitude > 3 * tensor.Error).ToList();

        // A few wild tensors must not outvote the rest.
        double Weight(PhaseTensor tensor) => Math.Min(tensor.Split.Magnitude / tensor.Error, 10);
        var sum = clear.Aggregate(Complex.Zero, (total, own) => total + Complex.FromPolarCoordinates(Weight(own), 2 * own.Split.Phase));
        return clear.Count >= 5 && sum.Magnitude > Math.Max(LeastAgreement, 2 / Math.Sqrt(clear.Count)) * clear.Sum(Weight)
            ? guess + Math.IEEERemainder(double.RadiansToDegrees(sum.Phase) / 4 - guess, 90)
            : null;
    }

    /// <summary>Whether over a third of a station's phase tensors are skewed, beyond twice their errors.</summary>
    public static bool IsThreeDimensional(Station station)
    {
        var skewed = PhaseTensor.Of(station)
            .Select(tensor => Math.Abs(tensor.Skew) > Math.Max(GreatestSkew, double.RadiansToDegrees(tensor.Error)) ? 1.0 : 0);
        return skewed.Mean() > 1.0 / 3;
    }

    /// <summary>The least turn, in degrees, that brings a frame's axes along and across a strike.</summary>
    public static double TurnOf(double azimuth, double strike) => Math.Round(Math.IEEERemainder(strike - azimuth, 90), 6);

    /// <summary>
    /// The station with its full natural-field tensors and its tippers in one frame: that along and across the strike which is nearest
    /// to its own. Other values stay in the frames that they were measured in. Errors are taken as independent.
    /// </summary>
    public static Station Turned(Station station, double strike)
    {
        var frame = (station.Azimuth ?? 0) + TurnOf(station.Azimuth ?? 0, strike);
        var tensors = ImpedanceTensor.Gather(station.Values.Where(value => value.Source is null))
            .Where(tensor => tensor.IsFull && Math.Abs((station.Azimuth ?? 0) + tensor.Rotation - frame) > 1e-6).ToList();
        var replaced = tensors.SelectMany(tensor => ImpedanceTensor.Components.Select(component => tensor[component]!))
            .ToHashSet(ReferenceEqualityComparer.Instance);
        var rotation = frame - (station.Azimuth ?? 0);
        return station with
        {
            Values = [.. station.Values.Where(value => !replaced.Contains(value)), .. tensors.SelectMany(own => Turned(own, rotation))],
            Tippers = [.. station.Tippers.Select(tipper => tipper is { X: not null, Y: not null } ? tipper.InFrame(frame) : tipper)],
        };
    }

    /// <summary>R Z Rᵀ, in the frame of a <see cref="SoundingValue.Rotation"/>.</summary>
    private static IEnumerable<SoundingValue> Turned(ImpedanceTensor tensor, double rotation)
    {
        var (sin, cos) = double.SinCosPi((rotation - tensor.Rotation) / 180);
        double[] turn = [cos, sin, -sin, cos];
        var elements = ImpedanceTensor.Components.Select(component => tensor[component]!).ToList();
        foreach (var (place, component) in ImpedanceTensor.Components.Index())
        {
            (double, Complex?, double?)[] terms =
            [
                .. elements.Select((element, other) =>
                    (turn[place / 2 * 2 + other / 2] * turn[place % 2 * 2 + other % 2], element.Impedance, element.ImpedanceError)),
            ];
            var (value, error) = Uncertain.Sum(terms);
            yield return SoundingValue.FromImpedance(tensor.Frequency, component, value!.Value, error) with { Rotation = rotation };
        }
    }
}
