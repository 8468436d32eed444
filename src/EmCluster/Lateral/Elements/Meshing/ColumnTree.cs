using EmCluster.Numerics;

namespace EmCluster.Lateral.Elements.Meshing;

/// <summary>
/// Where a range of x is parted. It depends on the range alone, so cells on the two sides of a floor never overlap in part. The finest
/// ranges are those of a grading that meets every seed.
/// </summary>
internal sealed class ColumnTree
{
    /// <summary>A given edge is preferred unless it lies within this share of an end.</summary>
    private const double Margin = 0.2;

    private readonly double[] given;
    private readonly double[] graded;

    /// <summary>Makes the tree for ascending edges, with the mesh's sides, that cells may have to end on.</summary>
    public ColumnTree(double[] given, IEnumerable<Seed> seeds)
    {
        this.given = given;
        var grading = new Grading(seeds.Select(seed => new SizeLimit(seed.X, seed.Width, seed.Growth)));
        graded = [.. given.Zip(given.Skip(1), grading.Divide).SelectMany(edges => edges), given[^1]];
    }

    public double Split(double from, double to)
    {
        var middle = (from + to) / 2;
        var edge = Nearest(given, middle);
        if (Math.Abs(edge - middle) <= (0.5 - Margin) * (to - from))
        {
            return edge;
        }

        edge = Nearest(graded, middle);
        return edge > from && edge < to ? edge : middle;
    }

    private static double Nearest(double[] edges, double x)
    {
        var before = Math.Clamp(Knots.Before(edges, x), 0, edges.Length - 2);
        return x - edges[before] <= edges[before + 1] - x ? edges[before] : edges[before + 1];
    }
}
