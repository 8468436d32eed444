using System.Numerics;
using MathNet.Numerics.Interpolation;

namespace EmCluster.Gds;

/// <summary>One component along a profile, splined between its stations. Stations at one place are averaged.</summary>
internal sealed class ProfileCurve
{
    public const int LeastPlaces = 4;

    private readonly CubicSpline real, imaginary;

    private ProfileCurve(double[] places, Complex[] values) => (Places, Values, real, imaginary) = (
        places,
        values,
        CubicSpline.InterpolateNaturalSorted(places, Array.ConvertAll(values, value => value.Real)),
        CubicSpline.InterpolateNaturalSorted(places, Array.ConvertAll(values, value => value.Imaginary)));

    public double[] Places { get; }

    public Complex[] Values { get; }

    public Complex this[double x] => new(real.Interpolate(x), imaginary.Interpolate(x));

    /// <summary>The curve; null if the component is known at too few places.</summary>
    public static ProfileCurve? Of(MagneticProfile profile, Func<ProfileStation, Measured?> component)
    {
        var places = profile.Stations.Where(station => component(station) is not null)
            .GroupBy(station => station.X, station => component(station)!.Value).ToList();
        return places.Count < LeastPlaces ? null
            : new([.. places.Select(place => place.Key)], [.. places.Select(place => place.Aggregate(Complex.Add) / place.Count())]);
    }
}
