namespace EmCluster.Inversion.Data;

/// <summary>The mains, as the spikes of a survey show it.</summary>
/// <param name="Frequency">50 or 60 Hz.</param>
/// <param name="Disturbed">The survey's frequencies that it spoils, ascending.</param>
internal sealed record Mains(double Frequency, IReadOnlyList<double> Disturbed)
{
    private const int HighestHarmonic = 9;

    /// <summary>How near a frequency must be to a harmonic, as a share of the mains' own: 64 Hz is near 60, and 341 near 7 × 50.</summary>
    private const double Nearness = 0.2;

    private const int LeastSpikes = 3;

    /// <summary>A disturbed frequency has spikes at least this many times as often as the others.</summary>
    private const double LeastExcess = 2.5;

    private static readonly double[] Grids = [50, 60];

    /// <summary>The mains whose odd harmonics hold the frequencies at which spikes gather; null if there is none.</summary>
    public static Mains? Find(IEnumerable<ReviewedValue> values)
    {
        var counts = values.GroupBy(review => review.Value.Frequency)
            .Select(alike => (Frequency: alike.Key, All: alike.Count(), Spikes: alike.Count(review => review.Reason == DataReason.Spike)))
            .ToList();
        var (all, spikes) = (counts.Sum(count => count.All), counts.Sum(count => count.Spikes));
        var gathered = counts.FindAll(count =>
            count.Spikes >= LeastSpikes
            && (double)count.Spikes / count.All > LeastExcess * (spikes - count.Spikes) / Math.Max(all - count.All, 1));

        // The square lets the worst frequency decide, for strong mains spills into those beside it.
        var mains = Grids.MaxBy(each => gathered.Sum(count => Math.Pow(count.Spikes, 2) * Closeness(count.Frequency, each)));
        List<double> disturbed = [.. gathered.Select(count => count.Frequency).Where(frequency => Closeness(frequency, mains) > 0).Order()];

        // A high harmonic alone is too easily met by chance.
        return disturbed is [var lowest, ..] && lowest < 4 * mains ? new(mains, disturbed) : null;
    }

    /// <summary>1 on an odd harmonic, and falling to 0 at the edge of nearness.</summary>
    private static double Closeness(double frequency, double mains)
    {
        var harmonic = Math.Clamp(2 * Math.Floor(frequency / mains / 2) + 1, 1, HighestHarmonic);
        return Math.Max(0, 1 - Math.Abs(frequency / mains - harmonic) / Nearness);
    }
}
