using EmCluster.Earth;
using EmCluster.Numerics;
using MathNet.Numerics.RootFinding;

namespace EmCluster.Lateral.Elements;

/// <summary>A place at which the structure asks for small elements.</summary>
/// <param name="X">Its x.</param>
/// <param name="Z">Its z.</param>
/// <param name="Size">The size of elements there.</param>
/// <param name="Length">The length on which the field changes there; zero at a corner.</param>
/// <param name="Slope">The steepest slope beside it.</param>
/// <param name="Weakness">A factor on the size of elements at receivers nearby.</param>
/// <param name="IsEdge">Whether a column must end there.</param>
internal readonly record struct Feature(
    double X, double Z, double Size, double Length, double Slope = 0, double Weakness = 1, bool IsEdge = false);

/// <summary>Finds where relief and blocks need small elements.</summary>
internal sealed class Features
{
    private const int MostSamples = 8000;

    private readonly Domain domain;
    private readonly Section section;
    private readonly Resolution resolution;
    private readonly (Point At, double Blur)[] sites;

    private Features(Domain domain)
    {
        (this.domain, section, resolution) = (domain, domain.Section, domain.Resolution);
        sites = [.. domain.Layout.Sites.Where(site => double.IsFinite(site.Blur)).Select(site => (section.Place(site.At), site.Blur))];
    }

    public static Feature[] Of(Domain domain)
    {
        var features = new Features(domain);
        return
        [
            .. domain.Section.Shapes.SelectMany(features.OfRelief)
                .Concat(domain.Section.Earth.Blocks.SelectMany(features.OfBlock))
                .Where(feature => feature.X > domain.Sides.From && feature.X < domain.Sides.To),
        ];
    }

    private IEnumerable<Feature> OfRelief(ReliefProfile shape)
    {
        var samples = Walk(shape).ToList();
        var attenuation = samples.Select(sample => domain.Attenuation(sample.X, sample.Z)).DefaultIfEmpty(0).Min();
        var steepest = samples.Select(sample => Math.Abs(shape.SlopeAt(sample.X))).DefaultIfEmpty(0).Max();
        bool IsAlive(Feature sample) =>
            Math.Abs(shape.SlopeAt(sample.X)) + Math.Abs(Curvature(shape, sample.X)) * Math.Min(sample.Length, Smooth(shape, sample.X, 0))
            > steepest * Math.Sqrt(resolution.Error) / 3;
        var visible = samples.Where(IsAlive).Concat(Corners(shape));
        return Relaxed(visible, attenuation).Concat(Crossings(shape.InterfaceNumber, samples));
    }

    private IEnumerable<Feature> Relaxed(IEnumerable<Feature> features, double attenuation)
    {
        var factor = domain.Relaxation(attenuation);
        return features.Select(feature => feature with { Size = feature.Size * Math.Min(factor, 2), Weakness = feature.Weakness * factor })
            .Where(_ => double.IsFinite(factor));
    }

    private IEnumerable<Feature> Walk(ReliefProfile shape)
    {
        var (from, to) = section.ExtentOf(shape);
        (from, to) = (Math.Max(from, domain.Sides.From), Math.Min(to, domain.Sides.To));
        double[] stops = [.. shape.Corners.Where(corner => corner < to), to];
        for (var x = from; x <= to;)
        {
            var length = Math.Max(ChangeLength(shape, x), Section.IsEndless(shape) ? 3 * (to - from) / MostSamples : 0);
            var outside = Math.Max(0, Math.Max(domain.Survey.From - x, x - domain.Survey.To));
            var size = resolution.PerFeature * length * Math.Min(2, 1 + outside / (10 * length));
            yield return new(x, section.InterfaceZ(shape.InterfaceNumber, x), size, length, Math.Abs(shape.SlopeAt(x)));
            x = x == to ? double.PositiveInfinity
                : Math.Min(stops[Knots.Before(stops, x) + 1], x + Math.Max(length / 3, (to - from) / MostSamples));
        }
    }

    /// <summary>The distance to the nearest singularity of the field, such as the complex x at which a layer would pinch out.</summary>
    private double ChangeLength(ReliefProfile shape, double x)
    {
        var (number, curvature) = (shape.InterfaceNumber, Math.Abs(Curvature(shape, x)));
        var length = Math.Min(Smooth(shape, x, double.PositiveInfinity), 1 / curvature);
        foreach (var other in new[] { number - 1, number + 1 }.Where(other => other >= 0 && other < section.Earth.Depths.Length))
        {
            var thickness = Math.Max(section.Sliver, Math.Abs(section.InterfaceZ(number, x) - section.InterfaceZ(other, x)));
            var skinDepth = domain.Media[Math.Max(number, other)].SkinDepth;
            thickness = thickness < 5 * skinDepth ? Math.Min(thickness, 2 * skinDepth) : thickness;
            var thinning = Math.Abs(SlopeOf(number, x) - SlopeOf(other, x));
            length = Math.Min(length, Math.Min(1.5 * thickness / thinning, 1.5 * Math.Sqrt(thickness / curvature)));
        }

        return length;
    }

    private static double Smooth(ReliefProfile shape, double x, double ifStraight) =>
        shape is PolylineRelief ? ifStraight : shape.SmoothLength(x);

    private static double Curvature(ReliefProfile shape, double x) =>
        Smooth(shape, x, 0) / 100 is > 0 and var step ? (shape.SlopeAt(x + step) - shape.SlopeAt(x - step)) / (2 * step) : 0;

    private double SlopeOf(int number, double x) =>
        section.Shapes.Where(shape => shape.InterfaceNumber == number).Sum(shape => shape.SlopeAt(x));

    private IEnumerable<Feature> Corners(ReliefProfile shape)
    {
        var corners = shape.Corners;
        for (var i = 0; i < corners.Count; i++)
        {
            var (x, z) = (corners[i], section.InterfaceZ(shape.InterfaceNumber, corners[i]));
            var spacing = Math.Min(i > 0 ? x - corners[i - 1] : domain.Size, i + 1 < corners.Count ? corners[i + 1] - x : domain.Size);
            var (before, after) = (shape.SlopeAt(x - spacing / 2), shape.SlopeAt(x));
            var angle = Math.Abs(Math.Atan(after) - Math.Atan(before));

            // A slight kink far away may lie inside an element, whose outline then rounds it off.
            var unseen = Math.Min(DistanceToSurvey(x, z, spacing) * Math.Sqrt(resolution.Error / angle), 0.2 * spacing / angle);
            yield return unseen > 1.5 * spacing
                ? new(x, z, unseen, unseen)
                : Corner(x, z, angle, spacing) with { Slope = Math.Max(Math.Abs(before), Math.Abs(after)) };
        }
    }

    private Feature Corner(double x, double z, double angle, double spacing)
    {
        var size = resolution.PerCornerDistance(angle) * DistanceToSurvey(x, z, spacing);
        return new(x, z, size, Length: 0, Weakness: Math.Max(1, 1 / Math.Cbrt(angle)), IsEdge: true);
    }

    /// <summary>A site right on a corner cannot be met by any grading, so it gets a moderate one.</summary>
    private double DistanceToSurvey(double x, double z, double spacing) => sites
        .Select(site => Math.Max(site.Blur, double.Hypot(site.At.X - x, site.At.Z - z)))
        .Min(distance => distance > 10 * section.Sliver ? distance : Math.Min(spacing, domain.Size) / 50);

    private IEnumerable<Feature> OfBlock(Block block)
    {
        var medium = domain.Media[section.Earth.Layers.Length + 1 + section.Earth.Blocks.IndexOf(block)];
        var skinDepth = Math.Min(medium.SkinDepth, domain.Size);
        var spacing = Math.Min(block.ToX - block.FromX, block.Bottom - block.Top);
        foreach (var x in new[] { block.FromX, block.ToX }.Where(double.IsFinite))
        {
            var ground = section.InterfaceZ(0, x);
            var depths = section.Horizons(x).Where(z => z >= block.Top - section.Sliver && z <= block.Bottom + 4 * section.Sliver);
            foreach (var z in depths)
            {
                var corner = Corner(x, z, z == ground && !section.Earth.HasTopography ? 0.5 : Math.PI / 2, spacing);
                var least = Math.Min(corner.Size, Math.Min(spacing / 4, resolution.PerSkinDepth * skinDepth));
                var factor = domain.Relaxation(domain.Attenuation(x, z));
                yield return corner with { Size = least * factor * factor, Weakness = factor };
            }
        }
    }

    /// <summary>Where an interface passes through the level of a block's top or bottom.</summary>
    private IEnumerable<Feature> Crossings(int number, List<Feature> samples) =>
        from level in section.Levels
        let clear = samples.Where(sample => Math.Abs(sample.Z - level) > section.Sliver).ToList()
        from pair in clear.Zip(clear.Skip(1))
        where pair.First.Z < level != pair.Second.Z < level
        let x = Bisection.FindRoot(x => section.InterfaceZ(number, x) - level, pair.First.X, pair.Second.X, section.Sliver, 200)
        let isReal = section.Earth.Blocks.Any(block => x >= block.FromX && x <= block.ToX && (block.Top == level || block.Bottom == level))
        select isReal
            ? Corner(x, level, angle: 1, pair.Second.X - pair.First.X)
            : new(x, level, double.PositiveInfinity, double.PositiveInfinity, IsEdge: true);
}
