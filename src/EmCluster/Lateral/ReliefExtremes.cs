using System.Runtime.CompilerServices;
using EmCluster.Earth;
using EmCluster.Numerics;

namespace EmCluster.Lateral;

/// <summary>The greatest height and slope of one interface, found by sampling each of its shapes where that has its own.</summary>
internal sealed record ReliefExtremes(int Interface, double Height, double Slope)
{
    private static readonly ConditionalWeakTable<EarthModel, ReliefExtremes[]> Known = [];

    /// <summary>One entry for each interface that has relief, top down.</summary>
    public static IReadOnlyList<ReliefExtremes> Of(EarthModel earth) => Known.GetValue(
        earth,
        static earth => [.. earth.Relief.GroupBy(shape => shape.InterfaceNumber).OrderBy(shapes => shapes.Key)
            .Select(shapes => Measure(earth, [.. shapes]))]);

    private static ReliefExtremes Measure(EarthModel earth, ReliefShape[] shapes)
    {
        var (number, across) = (shapes[0].InterfaceNumber, earth.AcrossStrike);
        var (height, slope) = (0.0, 0.0);
        foreach (var place in shapes.SelectMany(shape => Samples(shape, across)))
        {
            var gradient = default(Point);
            foreach (var shape in shapes)
            {
                gradient += shape is ReliefSurface surface && surface.SlopeAt(place.X, place.Y) is var (x, y)
                    ? new Point(x, y, 0)
                    : ((ReliefProfile)shape).SlopeAt(place.Dot(across)) * across;
            }

            height = Math.Max(height, Math.Abs(earth.Depths[number] - earth.UncutZ(number, place.X, place.Y)));
            slope = Math.Max(slope, gradient.Length);
        }

        return new(number, height, slope);
    }

    private static IEnumerable<Point> Samples(ReliefShape shape, Point across) => shape switch
    {
        GaussianRidge ridge => Around(ridge.X, ridge.Width).Select(x => x * across),
        StepRelief step => Around(step.X, step.Width).Concat([step.Extent.From, step.Extent.To]).Select(x => x * across),
        CosineRelief cosine => Enumerable.Range(-256, 513).Select(i => (cosine.X + i * cosine.Wavelength / 32) * across),
        PolylineRelief line => line.X.Concat(line.X.Zip(line.X.Skip(1), (a, b) => (a + b) / 2)).Select(x => x * across),
        GaussianDome dome => Around(dome.X, dome.Width).SelectMany(x => Around(dome.Y, dome.WidthY), (x, y) => new Point(x, y, 0)),
        GridRelief grid => grid.LinesX[..^1].ToArray().SelectMany(_ => grid.LinesY[..^1].ToArray(), (x, y) => new Point(x, y, 0)),
        _ => throw new ArgumentException("Unknown shape of relief.", nameof(shape)),
    };

    // The spacing puts samples on a Gaussian's steepest points.
    private static IEnumerable<double> Around(double centre, double width) =>
        Enumerable.Range(-16, 33).Select(i => centre + i * width / Math.Sqrt(32));
}
