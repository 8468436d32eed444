using EmCluster.Numerics;

namespace EmCluster.Lateral.Elements;

/// <summary>A place in the section, and the size that elements should have there.</summary>
/// <param name="X">Its x.</param>
/// <param name="Z">Its z.</param>
/// <param name="Width">Their width.</param>
/// <param name="Height">Their height.</param>
/// <param name="Growth">How much those grow per unit of distance.</param>
/// <param name="IsFixed">Whether it stays where it is when the relief is flattened.</param>
internal readonly record struct Seed(double X, double Z, double Width, double Height, double Growth, bool IsFixed = false);

/// <summary>Chooses a mesh from the survey, the structure and the skin depths.</summary>
internal static class MeshDesign
{
    /// <summary>Waves are absorbed from about this many sizes of the survey beyond it and the structure.</summary>
    public const double CoreSizes = 2;

    public static Mesh For(Domain domain)
    {
        var features = Features.Of(domain);
        Seed[] seeds =
        [
            .. features.Select(feature => SeedAt(feature, domain.Resolution)),
            .. domain.Layout.Sites.SelectMany(site => SeedsAt(site, features, domain)),
        ];
        var x = Columns(domain, seeds, features.Where(feature => feature.IsEdge).Select(feature => feature.X));
        var rows = new RowDesign(domain, seeds, x);

        // Structure must not lie where coordinates are complex. The margin varies with the digits, so the estimate covers it.
        var margin = CoreSizes * domain.Size * domain.Resolution.Digits / 4;
        var from = features.Select(feature => feature.X - feature.Length).Append(domain.Survey.From).Min() - margin;
        var to = features.Select(feature => feature.X + feature.Length).Append(domain.Survey.To).Max() + margin;
        var (left, right) = (Knots.Before(x, from), Knots.Before(x, to) + 1);
        return new(x, rows.Lines, rows.GroundRow, domain.Resolution.Degree, new(left, right, rows.Core.Top, rows.Core.Bottom));
    }

    private static Seed SeedAt(Feature feature, Resolution resolution) => new(
        feature.X,
        feature.Z,
        feature.Size / Math.Max(1, feature.Slope),
        feature.Size,
        feature.IsEdge ? resolution.CornerGrowth : resolution.Growth);

    private static Seed[] SeedsAt(Site site, Feature[] features, Domain domain)
    {
        var (at, resolution) = (domain.Section.Place(site.At), domain.Resolution);
        var detail = double.PositiveInfinity;
        foreach (var feature in double.IsFinite(site.Blur) ? features : [])
        {
            var length = feature.Length + Math.Max(site.Blur, double.Hypot(feature.X - at.X, feature.Z - at.Z));
            detail = length > 10 * domain.Section.Sliver ? Math.Min(detail, length * feature.Weakness) : detail;
        }

        // The potential at an electrode converges faster than its gradient at a receiver.
        var size = Math.Min(resolution.PerDetail * detail * (site.IsReceiver ? 1 : 1.5), domain.Size);
        var (width, height) = (resolution.PerOffset * site.Offset.Across, resolution.PerOffset * site.Offset.Down);
        var seed = new Seed(at.X, at.Z, Math.Min(size, width), Math.Min(size, height), resolution.Growth, IsFixed: site.At.Z is not null);

        // Elements grow from a seed, so the one that holds a lone receiver would be nearly twice as wide as is wanted.
        var beside = seed with { Width = size, Height = double.PositiveInfinity };
        return site.IsReceiver ? [seed, beside with { X = at.X - size }, beside with { X = at.X + size }] : [seed];
    }

    private static double[] Columns(Domain domain, Seed[] seeds, IEnumerable<double> edges)
    {
        var grading = new Grading(seeds.Select(seed => new SizeLimit(seed.X, seed.Width, seed.Growth)));
        List<double> breaks = [domain.Sides.From];
        foreach (var edge in edges.Append(domain.Sides.To).Order().Where(edge => edge > breaks[^1] + domain.Section.Sliver))
        {
            breaks.Add(edge);
        }

        return [.. breaks.Zip(breaks.Skip(1), grading.Divide).SelectMany(edges => edges), breaks[^1]];
    }
}
