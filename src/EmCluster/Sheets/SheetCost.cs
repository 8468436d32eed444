using EmCluster.Lateral;

namespace EmCluster.Sheets;

/// <summary>What one source's solution is likely to take. The figures are fitted to timed runs.</summary>
internal static class SheetCost
{
    private const double UsualProducts = 60;

    /// <summary>A product transforms to the modes and back, by a dense matrix along each axis.</summary>
    private const double SecondsPerMultiplication = 2.6e-10;

    /// <summary>The layers' response, and the orthogonalisation.</summary>
    private const double SecondsPerNode = 2e-7;

    /// <summary>Finding an axis's modes goes as the cube of its nodes.</summary>
    private const double SecondsPerCube = 3e-9;

    /// <summary>GMRES keeps a vector of some 48 bytes a node for each product, until its memory is full.</summary>
    private const double BytesPerNode = 48 * UsualProducts;

    public static WorkCost Of(SheetLayout layout, double tolerance)
    {
        // A level gains most of a digit, and there are at least two to compare. Nested scales start a level lower.
        var lastLevel = layout.FirstLevel + Math.Max(1, (int)Math.Round(-Math.Log10(tolerance)));
        var cost = default(WorkCost);
        for (var level = layout.FirstLevel; level <= lastLevel; level++)
        {
            var (alongX, alongY) = layout.Elements(new(level));
            double x = alongX.Sum(element => element.Degree), y = alongY.Sum(element => element.Degree);
            if (Math.Max(x, y) <= Fineness.MostNodes)
            {
                var product = x * y * (SecondsPerNode + SecondsPerMultiplication * (x + y));
                var modes = SecondsPerCube * (x * x * x + y * y * y);
                var basis = Math.Max(Math.Min(BytesPerNode * x * y, Gmres.BytesForBasis), BytesPerNode * x * y / 2);
                cost = cost.Then(new(UsualProducts * product + modes, basis));
            }
        }

        return cost;
    }
}
