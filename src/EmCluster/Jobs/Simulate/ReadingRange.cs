using EmCluster.Surveys;

namespace EmCluster.Jobs.Simulate;

/// <summary>Consecutive receivers of one source at one frequency.</summary>
internal readonly record struct ReadingBatch(int Source, int Frequency, int First, int Count);

/// <summary>
/// A stretch of a survey's readings in the order of its tables: by source, frequency and receiver, and then the tensors of two
/// plane waves, each of which counts as one more.
/// </summary>
internal sealed record ReadingRange(Survey Survey, long From, long To)
{
    public const int Batch = 2048;

    /// <summary>A part of this many is some 10 MB of text, which is worth a call and a commit.</summary>
    private const int PartLength = 16 * Batch;

    public static ReadingRange All(Survey survey) => new(survey, 0, long.MaxValue);

    public static ReadingRange Part(Survey survey, int part) => new(survey, (long)part * PartLength, (part + 1L) * PartLength);

    public static int PartCount(Survey survey)
    {
        var tensors = Impedances.Polarizations(survey) is var (first, _) ? CountOf(survey, first) : 0;
        return (int)((survey.ReadingCount() + tensors + PartLength - 1) / PartLength);
    }

    public IEnumerable<ReadingBatch> Readings()
    {
        var start = 0L;
        for (var source = 0; source < Survey.Sources.Length && start < To; source++)
        {
            foreach (var batch in Batches(source, start))
            {
                yield return batch;
            }

            start += CountOf(Survey, source);
        }
    }

    /// <summary>The tensors, as the readings of the first of their plane waves.</summary>
    public IEnumerable<ReadingBatch> Tensors(int source) => Batches(source, start: Survey.ReadingCount());

    private static long CountOf(Survey survey, int source) =>
        (long)survey.ReceiversOf(survey.Sources[source]).Length * survey.Frequencies.Length;

    /// <summary>Those of a source's readings that are in the range, given the place of its first.</summary>
    private IEnumerable<ReadingBatch> Batches(int source, long start)
    {
        var receivers = Survey.ReceiversOf(Survey.Sources[source]).Length;
        var end = Math.Min(To - start, CountOf(Survey, source));
        var next = Math.Max(From - start, 0);
        while (next < end)
        {
            var (frequency, first) = Math.DivRem(next, receivers);
            var count = Math.Min(Math.Min(Batch, receivers - first), end - next);
            yield return new(source, (int)frequency, (int)first, (int)count);
            next += count;
        }
    }
}
