namespace EmCluster.Inversion;

internal static class Outlier
{
    private const double Miss = 3.5;

    // The median size of Gaussian noise, in standard deviations.
    private const double MedianOfNoise = 0.6745;

    /// <summary>The residual, in errors, past which a datum is left out. It grows with the target and the residuals' scatter.</summary>
    public static double Limit(double medianResidual, double targetRms) =>
        Miss * Math.Max(Math.Max(1, targetRms), medianResidual / MedianOfNoise);
}
