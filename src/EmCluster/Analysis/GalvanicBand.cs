namespace EmCluster.Analysis;

/// <summary>A band over which Boerner's galvanic ratio is real and constant, as small bodies near the receiver make it.</summary>
/// <param name="From">The lowest frequency, in Hz.</param>
/// <param name="To">The highest.</param>
/// <param name="Ratio">The mean of the ratio's real part, C⊥/(1 + C∥).</param>
internal readonly record struct GalvanicBand(double From, double To, double Ratio)
{
    private const int LeastFrequencies = 3;

    /// <summary>
    /// The longest run of three or more frequencies at which both parts are within <paramref name="tolerance"/> and two standard
    /// deviations of one real number; null if there is none. Give the far field only: near a source the ratio is constant too.
    /// </summary>
    public static GalvanicBand? Find(IEnumerable<(double Frequency, Orthogonality Result)> curve, double tolerance = 0.02)
    {
        var points = curve.OrderByDescending(point => point.Frequency).ToList();
        var (first, length) = (0, 0);
        for (var start = 0; start + length < points.Count; start++)
        {
            // The real numbers that every point of the run allows.
            var (least, most) = (double.NegativeInfinity, double.PositiveInfinity);
            for (var end = start; end < points.Count; end++)
            {
                var result = points[end].Result;
                var allowed = tolerance + (double.IsNaN(result.GalvanicError) ? 0 : 2 * result.GalvanicError);
                (least, most) = (Math.Max(least, result.Galvanic.Real - allowed), Math.Min(most, result.Galvanic.Real + allowed));
                if (result.Verdict == Verdict.Undecided || !(Math.Abs(result.Galvanic.Imaginary) <= allowed && least <= most))
                {
                    break;
                }

                (first, length) = end - start + 1 > length ? (start, end - start + 1) : (first, length);
            }
        }

        var run = points.GetRange(first, length);
        return run.DistinctBy(point => point.Frequency).Count() < LeastFrequencies
            ? null
            : new(run[^1].Frequency, run[0].Frequency, run.Average(point => point.Result.Galvanic.Real));
    }

    internal bool Holds(double frequency) => frequency >= From && frequency <= To;
}
