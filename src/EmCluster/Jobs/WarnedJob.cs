namespace EmCluster.Jobs;

/// <summary>A job of any kind, with the warnings that reading its files gave before its own.</summary>
internal sealed class WarnedJob(Job job, IReadOnlyList<string> ofFiles) : Job
{
    public override IReadOnlyList<string> Description => job.Description;

    public override IReadOnlyList<string> Warnings => [.. ofFiles, .. job.Warnings];

    public override Round FirstRound() => job.FirstRound();

    public override byte[] Compute(Round round, int group, int block, IPieces earlier, CancellationToken cancel) =>
        job.Compute(round, group, block, earlier, cancel);

    public override byte[] Combine(Round round, int group, IReadOnlyList<byte[]> shares) => job.Combine(round, group, shares);

    public override Round? NextRound(Round finished, IPieces pieces, CancellationToken cancel) => job.NextRound(finished, pieces, cancel);

    public override JobOutcome Write(Round last, IPieces pieces, IResultFiles files, CancellationToken cancel)
    {
        var outcome = job.Write(last, pieces, files, cancel);
        return outcome with { Warnings = [.. ofFiles, .. outcome.Warnings] };
    }
}
