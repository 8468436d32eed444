using EmCluster.Earth;
using EmCluster.Numerics;

namespace EmCluster.Simulations;

/// <summary>Finds interfaces that cross.</summary>
internal static class InterfaceCheck
{
    private const int Samples = 240;

    /// <summary>Throws an <see cref="InputException"/> if relief leaves a layer no thickness somewhere.</summary>
    public static void RequireApart(EarthModel earth)
    {
        for (var top = 0; top < earth.Layers.Length - 1; top++)
        {
            var pair = earth with { Relief = [.. earth.Relief.Where(shape => shape.InterfaceNumber - top is 0 or 1)] };
            if (pair.Relief.Sum(shape => GreatestThinning(pair, shape, top)) < earth.Layers[top].Thickness)
            {
                continue;
            }

            var (place, thickness) = Thinnest(pair, top);
            if (thickness <= 0)
            {
                var culprit = pair.Relief.MaxBy(shape => Thinning(pair, shape, top, place))!;
                throw new InputException(
                    $"earth.relief[{earth.Relief.IndexOf(culprit)}]",
                    $"interface {top + 1} {(thickness < 0 ? "crosses" : "touches")} {(top == 0 ? "the ground" : $"interface {top}")} "
                        + $"near x = {Math.Round(place.X, 1) + 0:g10}, y = {Math.Round(place.Y, 1) + 0:g10}",
                    "Set earth.outcrops to true if the layer pinches out there. Otherwise lessen the relief, "
                        + $"or thicken earth.layers[{top}] by more than {Math.Abs(thickness):g4} m");
            }
        }
    }

    private static double GreatestThinning(EarthModel earth, ReliefShape shape, int top) =>
        Landmarks(earth, shape).Max(place => Thinning(earth, shape, top, place));

    private static double Thinning(EarthModel earth, ReliefShape shape, int top, Point place)
    {
        var height = shape is ReliefProfile profile
            ? profile.HeightAt(place.Dot(earth.AcrossStrike))
            : ((ReliefSurface)shape).HeightAt(place.X, place.Y);
        return shape.InterfaceNumber == top ? -height : height;
    }

    /// <summary>The best of every shape's landmarks, improved by a compass search.</summary>
    private static (Point Place, double Thickness) Thinnest(EarthModel earth, int top)
    {
        var place = earth.Relief.SelectMany(shape => Landmarks(earth, shape)).MinBy(Thickness);
        for (var step = 1e5; step > 1e-3; step /= 1.2)
        {
            var (north, east) = (new Point(step, 0, 0), new Point(0, step, 0));
            place = new[] { place, place + north, place - north, place + east, place - east }.MinBy(Thickness);
        }

        return (place, Thickness(place));

        double Thickness(Point at) => earth.InterfaceZ(top + 1, at.X, at.Y) - earth.InterfaceZ(top, at.X, at.Y);
    }

    /// <summary>Places that resolve a shape and include its highest and lowest.</summary>
    private static IEnumerable<Point> Landmarks(EarthModel earth, ReliefShape shape) => shape switch
    {
        GridRelief grid => from y in grid.LinesY.ToArray() from x in grid.LinesX.ToArray() select new Point(x, y, 0),
        ReliefSurface { Extent: var (fromX, toX, fromY, toY) } =>
            from y in Evenly(fromY, toY, Samples / 5) from x in Evenly(fromX, toX, Samples / 5) select new Point(x, y, 0),
        _ => Across(earth, (ReliefProfile)shape).Select(x => x * earth.AcrossStrike),
    };

    private static IEnumerable<double> Across(EarthModel earth, ReliefProfile profile)
    {
        if (profile is not CosineRelief cosine)
        {
            return profile is PolylineRelief polyline ? polyline.X : Evenly(profile.Extent.From, profile.Extent.To, Samples);
        }

        // Endless hills meet the other shapes at their middles and on the level ground beyond them, and other hills anywhere.
        var extents = earth.Relief.OfType<ReliefProfile>().Select(other => other.Extent).Where(extent => double.IsFinite(extent.From));
        var crests = extents.SelectMany(extent => Evenly(extent.From, extent.To, 2))
            .Select(x => cosine.X + Math.Round((x - cosine.X) / cosine.Wavelength) * cosine.Wavelength);
        return crests.SelectMany(crest => Evenly(crest - 2 * cosine.Wavelength, crest + 2 * cosine.Wavelength, 8))
            .Concat(Evenly(cosine.X - 60 * cosine.Wavelength, cosine.X + 60 * cosine.Wavelength, 8 * Samples));
    }

    private static IEnumerable<double> Evenly(double from, double to, int intervals) =>
        Enumerable.Range(0, intervals + 1).Select(i => double.Lerp(from, to, (double)i / intervals));
}
