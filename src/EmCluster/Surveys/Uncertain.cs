using System.Numerics;

namespace EmCluster.Surveys;

/// <summary>Arithmetic on measured numbers with independent errors.</summary>
internal static class Uncertain
{
    /// <summary>A weighted sum, and its error. Each is unknown if a term of non-zero weight lacks it.</summary>
    public static (Complex? Value, double? Error) Sum(ReadOnlySpan<(double Weight, Complex? Value, double? Error)> terms)
    {
        (Complex? sum, double? variance) = (Complex.Zero, 0);
        foreach (var (weight, value, error) in terms)
        {
            if (weight != 0)
            {
                (sum, variance) = (sum + weight * value, variance + weight * weight * error * error);
            }
        }

        return (sum, sum is not null && variance is { } known ? Math.Sqrt(known) : null);
    }
}
