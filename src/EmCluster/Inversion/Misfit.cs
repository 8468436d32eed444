namespace EmCluster.Inversion;

/// <summary>How the fit of one model to a whole line is judged.</summary>
internal static class Misfit
{
    /// <summary>The rms of pure noise scatters by 1/√(2n), and one model for all stations cannot follow each one's.</summary>
    public static bool Reaches(double rms, double target, int count, double deviations) =>
        rms <= target * (1 + deviations / Math.Sqrt(2 * count));
}
