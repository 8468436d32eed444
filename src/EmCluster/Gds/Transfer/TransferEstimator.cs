using System.Collections.Immutable;
using EmCluster.Numerics;

namespace EmCluster.Gds;

/// <summary>Estimates geomagnetic transfer functions robustly, in one pass and in memory that does not grow with the records.</summary>
/// <param name="Normal">What is taken as the normal field.</param>
internal sealed record TransferEstimator(NormalField Normal = NormalField.None)
{
    private const int SamplesPerTurn = 4096;

    /// <summary>Whether the normal field's z is a third input. That needs a normal field, and one whose z varies on its own.</summary>
    public bool VerticalInput { get; init; }

    /// <summary>The response at each period, in s, none shorter than 2.5 samples. A reference station comes first.</summary>
    public ImmutableArray<ArrayResponse> Estimate(
        IReadOnlyList<Magnetogram> records, IReadOnlyList<double> periods, CancellationToken cancellationToken = default)
    {
        Check(records, periods);
        var estimates = periods.Select(period => new PeriodEstimate(records, period, Normal, VerticalInput ? 3 : 2)).ToList();
        var feeds = records.Select((record, i) => new Feed(record, [.. estimates.Select(estimate => estimate.TransformOf(i))])).ToList();
        try
        {
            // The records advance together, so that few windows wait for their partners.
            var turn = SamplesPerTurn * records.Min(record => record.Interval);
            feeds.ForEach(feed => feed.ReadTo(double.NegativeInfinity));
            while (feeds.Min(feed => feed.Next) + turn is < double.PositiveInfinity and var time)
            {
                cancellationToken.ThrowIfCancellationRequested();
                feeds.ForEach(feed => feed.ReadTo(time));
                estimates.ForEach(estimate => estimate.Advance(time));
            }
        }
        finally
        {
            feeds.ForEach(feed => feed.Dispose());
        }

        return [.. estimates.Select(estimate => estimate.Finish())];
    }

    private void Check(IReadOnlyList<Magnetogram> records, IReadOnlyList<double> periods)
    {
        Require.That(records.Count >= (Normal == NormalField.None ? 1 : 2), nameof(records), "There are too few stations.");
        Require.That(Normal != NormalField.Array || records.All(r => r.Place is not null), nameof(records), "Each station needs a place.");
        Require.That(Normal != NormalField.None || !VerticalInput, nameof(VerticalInput), "A station's z cannot be its own input.");
        var shortest = WindowTransform.LeastSamples * records.Max(record => record.Interval);
        Require.That(periods.All(period => Require.Finite(period) >= shortest), nameof(periods), $"No period may be under {shortest} s.");
    }

    /// <summary>Hands one record's steps to its transforms.</summary>
    private sealed class Feed(Magnetogram record, WindowTransform[] transforms) : IDisposable
    {
        private readonly IEnumerator<MagneticSample> samples = Despiker.Clean(record.Samples).GetEnumerator();
        private MagneticSample last = new(double.NegativeInfinity, 0, 0, 0);

        /// <summary>The time of the last sample read; infinite at the end of the record.</summary>
        public double Next => last.Time;

        public void ReadTo(double time)
        {
            while (last.Time <= time)
            {
                var sample = samples.MoveNext() ? samples.Current : last with { Time = double.PositiveInfinity };
                foreach (var transform in transforms)
                {
                    transform.Add(last, sample);
                }

                last = sample;
            }
        }

        public void Dispose() => samples.Dispose();
    }
}
