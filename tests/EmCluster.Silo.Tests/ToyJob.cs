using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using EmCluster.Jobs;
using EmCluster.Silo.Storage;

namespace EmCluster.Silo.Tests;

/// <summary>A job of several rounds whose one table depends on every block, and on the order in which shares are combined.</summary>
internal sealed class ToyJob(int rounds = 3, int groups = 12) : Job
{
    /// <summary>Called as each block starts.</summary>
    public Action<Slot, CancellationToken> OnBlock { get; init; } = (_, _) => { };

    public ConcurrentQueue<Slot> Computed { get; } = new();

    public int BlockCount => rounds * Plan(0).Blocks.Sum();

    public override IReadOnlyList<string> Description => [];

    public JobDefinition Define() =>
        new(this, "toy", null, "{}"u8.ToArray(), [InputDigest.Of(Formats.InputFile.FromBytes("job.json", "{}"u8.ToArray()))]);

    public override Round FirstRound() => Plan(0);

    public override Round? NextRound(Round finished, IPieces pieces, CancellationToken cancel) =>
        finished.Number + 1 < rounds ? Plan(finished.Number + 1) with { State = pieces.Read(finished.Number, 0) } : null;

    public override byte[] Compute(Round round, int group, int block, IPieces earlier, CancellationToken cancel)
    {
        OnBlock(new(round.Number, group, block), cancel);
        Computed.Enqueue(new(round.Number, group, block));
        var before = round.Number == 0 ? [] : earlier.Read(round.Number - 1, (group + 1) % groups);
        return SHA256.HashData([.. round.State, .. before, .. BitConverter.GetBytes(group), (byte)block]);
    }

    public override byte[] Combine(Round round, int group, IReadOnlyList<byte[]> shares) =>
        SHA256.HashData([.. shares.SelectMany(share => share)]);

    public override JobOutcome Write(Round last, IPieces pieces, IResultFiles files, CancellationToken cancel)
    {
        using var table = files.Create("toy.csv");
        for (var group = 0; group < groups; group++)
        {
            table.Write(Encoding.ASCII.GetBytes(Convert.ToHexString(pieces.Read(last.Number, group)) + "\r\n"));
        }

        return new Outcome { Warnings = [], Flagged = false, Summary = new() { ["error"] = double.PositiveInfinity } };
    }

    private Round Plan(int number) =>
        new(number, [.. Enumerable.Range(0, groups).Select(group => 1 + group % 3)], [], (number + 1.0) / rounds);

    private sealed record Outcome : JobOutcome;
}
