using EmCluster.Jobs;

namespace EmCluster.Tests.Inversion;

/// <summary>Reads the job afresh for every call, as a node that has just taken over would.</summary>
internal sealed class ForgetfulJob(Func<Job> read) : Job
{
    public override IReadOnlyList<string> Description => read().Description;

    public override Round FirstRound() => read().FirstRound();

    public override byte[] Compute(Round round, int group, int block, IPieces earlier, CancellationToken cancel) =>
        read().Compute(round, group, block, earlier, cancel);

    public override byte[] Combine(Round round, int group, IReadOnlyList<byte[]> shares) => read().Combine(round, group, shares);

    public override Round? NextRound(Round finished, IPieces pieces, CancellationToken cancel) =>
        read().NextRound(finished, pieces, cancel);

    public override JobOutcome Write(Round last, IPieces pieces, IResultFiles files, CancellationToken cancel) =>
        read().Write(last, pieces, files, cancel);
}
