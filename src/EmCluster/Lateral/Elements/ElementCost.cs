using EmCluster.Earth;
using EmCluster.Lateral.Elements.Meshing;

namespace EmCluster.Lateral.Elements;

/// <summary>
/// What a block of finite elements is likely to take, said without making the mesh. The numbers are fitted to timed runs.
/// </summary>
internal static class ElementCost
{
    /// <summary>The digits for which the counts below hold.</summary>
    private const double UsualDigits = 4;

    public static WorkCost OfBlock(Domain domain)
    {
        var (layout, earth) = (domain.Layout, domain.Layout.Earth);
        var digits = domain.Resolution.Digits / UsualDigits;
        var corners = earth.Relief.Cast<ReliefProfile>().Sum(shape => shape.Corners.Count)
            + earth.Blocks.Sum(block => Math.Max(4, block.Points.Length));
        var graded = 200 + 30 * earth.Layers.Length + 25 * Math.Sqrt(layout.Sites.Length) + 50 * digits * digits * corners;
        graded /= domain.Resolution.Shrink;

        // Cells are smaller than the fields ask for, so their elements have about one degree less; but they make far larger fronts.
        var elements = graded * Math.Pow(digits, 3.5) + 4 * earth.Cells.Length * Math.Pow(digits - 1 / UsualDigits, 3.5);
        return new((layout.IsEndless ? 0.6e-4 : 1.2e-4) * elements, 30e6 + 2e4 * elements);
    }
}
