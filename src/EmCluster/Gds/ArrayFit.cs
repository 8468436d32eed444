using System.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Gds;

/// <summary>
/// The least-squares plane through values at the stations of an array. It is level in a direction in which the array is narrow,
/// and in all if fewer than two stations would be left to spare.
/// </summary>
internal sealed class ArrayFit
{
    private const double Narrow = 0.15;

    // The centred coordinates along each principal axis, scaled to unit length, with the axis over that scale.
    private readonly List<(double[] Shape, double North, double East)> slopes = [];

    public ArrayFit(IReadOnlyList<(double X, double Y)> places)
    {
        var (meanX, meanY) = (places.Average(place => place.X), places.Average(place => place.Y));
        var centred = places.Select(place => (X: place.X - meanX, Y: place.Y - meanY)).ToList();
        var (main, least) = (MainAxis.Of(centred), 0.0);
        foreach (var (sin, cos) in new[] { main, main + 90 }.Select(azimuth => double.SinCosPi(azimuth / 180)))
        {
            var along = centred.ConvertAll(place => place.X * cos + place.Y * sin);
            var length = Math.Sqrt(along.Sum(distance => distance * distance));
            if (length > least && places.Count >= slopes.Count + 4)
            {
                slopes.Add(([.. along.Select(distance => distance / length)], cos / length, sin / length));
            }

            least = Narrow * length;
        }
    }

    /// <summary>Subtracts the plane from the values, and returns its gradient northwards and eastwards.</summary>
    public (Complex North, Complex East) Remove(Span<Complex> values)
    {
        var (mean, gradient) = (Complex.Zero, (North: Complex.Zero, East: Complex.Zero));
        foreach (var value in values)
        {
            mean += value / values.Length;
        }

        foreach (ref var value in values)
        {
            value -= mean;
        }

        foreach (var (shape, north, east) in slopes)
        {
            var share = Complex.Zero;
            for (var i = 0; i < values.Length; i++)
            {
                share += shape[i] * values[i];
            }

            for (var i = 0; i < values.Length; i++)
            {
                values[i] -= share * shape[i];
            }

            gradient = (gradient.North + north * share, gradient.East + east * share);
        }

        return gradient;
    }
}
