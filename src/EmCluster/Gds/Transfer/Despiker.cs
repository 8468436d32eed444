namespace EmCluster.Gds;

/// <summary>
/// Drops gaps, samples out of order, and spikes up to three samples long. One spike would spoil whole windows, and at long periods
/// there are too few of those for robust weights to spare.
/// </summary>
internal static class Despiker
{
    private const int Reach = 3, Span = 2 * Reach + 1;

    /// <summary>A spike stands out from the median around it by this many usual steps, and by at least so many nT.</summary>
    private const double Steps = 12, LeastSpike = 1;

    public static IEnumerable<MagneticSample> Clean(IEnumerable<MagneticSample> samples)
    {
        // Each sample is judged among the seven around it; at the ends of the record, among the nearest seven.
        var (recent, usualStep, judged) = (new List<MagneticSample>(Span + 1), new double[3], 0);
        foreach (var sample in samples)
        {
            if (sample.IsGap || (recent.Count > 0 && sample.Time <= recent[^1].Time))
            {
                continue;
            }

            recent.Add(sample);
            if (recent.Count == Span)
            {
                for (; judged <= Reach; judged++)
                {
                    if (!IsSpike(recent, judged, usualStep))
                    {
                        yield return recent[judged];
                    }
                }

                recent.RemoveAt(0);
                judged--;
            }
        }

        for (; judged < recent.Count; judged++)
        {
            if (!IsSpike(recent, judged, usualStep))
            {
                yield return recent[judged];
            }
        }
    }

    private static bool IsSpike(List<MagneticSample> recent, int index, double[] usualStep)
    {
        var isSpike = false;
        for (var component = 0; component < 3; component++)
        {
            var (value, limit) = (recent[index][component], Math.Max(LeastSpike, Steps * usualStep[component]));
            var isFar = Math.Abs(value - recent[0][component]) > limit || Math.Abs(value - recent[^1][component]) > limit;
            isSpike |= isFar && StandsOut(recent, component, value, limit);
            var step = Math.Abs(value - recent[Math.Max(0, index - 1)][component]);
            usualStep[component] += (Math.Min(step, limit) - usualStep[component]) / 32;
        }

        return isSpike;
    }

    private static bool StandsOut(List<MagneticSample> recent, int component, double value, double limit)
    {
        double[] values = [.. recent.Select(sample => sample[component]).Order()];
        var median = values[values.Length / 2];
        var scatter = values.Select(other => Math.Abs(other - median)).Order().ElementAt(values.Length / 2);
        return Math.Abs(value - median) > Math.Max(limit, Steps * scatter);
    }
}
