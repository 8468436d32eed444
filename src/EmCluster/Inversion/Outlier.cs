namespace EmCluster.Inversion;

internal static class Outlier
{
    /// <summary>Short of this many errors, an outlier is kept if the target can be reached with it.</summary>
    public const double GrossMiss = 5;

    private const double Miss = 3.5;

    // The median size of Gaussian noise, in standard deviations.
    private const double MedianOfNoise = 0.6745;

    /// <summary>The residual, in errors, past which a datum is left out. It grows with the target and the residuals' scatter.</summary>
    public static double Limit(double medianResidual, double targetRms) =>
        Miss * Math.Max(Math.Max(1, targetRms), medianResidual / MedianOfNoise);

    /// <summary>The rows of one station that pass a limit, the worst first, and never more than a quarter of its data.</summary>
    public static int[] Among(double[] residuals, int dataCount, double limit) =>
    [
        .. Enumerable.Range(0, residuals.Length).OrderByDescending(row => Math.Abs(residuals[row])).Take(dataCount / 4)
            .Where(row => Math.Abs(residuals[row]) > limit),
    ];
}
