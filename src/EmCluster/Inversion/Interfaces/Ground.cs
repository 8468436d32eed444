using EmCluster.Earth;

namespace EmCluster.Inversion.Interfaces;

/// <summary>The known surface of the ground, across the strike.</summary>
/// <param name="Shapes">Its relief, which has no corners; none if it is level.</param>
/// <param name="Datum">The elevation of the model's z = 0, in m.</param>
internal sealed record Ground(IReadOnlyList<ReliefProfile> Shapes, double Datum)
{
    public static Ground Level(double elevation = 0) => new([], elevation);

    /// <summary>A spline that follows a surface, ever more loosely beyond the stations.</summary>
    /// <param name="elevation">The surface.</param>
    /// <param name="known">Outside this range it is level.</param>
    /// <param name="stations">The range of the stations.</param>
    /// <param name="length">The distance between the nodes there.</param>
    /// <param name="blur">The length, at most that, over which the surface is to be smoothed.</param>
    public static Ground Smoothed(
        Func<double, double> elevation, (double From, double To) known, (double From, double To) stations, double length, double blur)
    {
        var grid = new SplineGrid(stations, length, (known.From - length, known.To + length), widest: double.PositiveInfinity);
        var means = grid.Smooth(elevation);

        // Splines of the means flatten hills by about a quarter of the second difference, which is given back where it is not wanted.
        var sharpening = (1 - blur * blur / (length * length)) / 4;
        double[] coefficients =
        [
            .. means.Select((mean, i) => grid.Nodes[i] < stations.From || grid.Nodes[i] > stations.To
                ? mean
                : mean - sharpening * (means[Math.Max(i - 1, 0)] - 2 * mean + means[Math.Min(i + 1, means.Length - 1)])),
        ];
        var datum = Math.Round(coefficients.Average());
        return coefficients.Max() - coefficients.Min() < 1e-4 * length
            ? Level(coefficients.Average())
            : new([CurvedRelief.Over(0, [], grid, x => grid.At(coefficients, x) - datum)], datum);
    }

    /// <summary>The height above z = 0.</summary>
    public double HeightAt(double x) => Shapes.Sum(shape => shape.HeightAt(x));
}
