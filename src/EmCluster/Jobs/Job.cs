using System.Collections.Immutable;
using System.Text.Json.Nodes;

namespace EmCluster.Jobs;

/// <summary>
/// A job that has been read and checked. Every kind has this one shape: rounds, each of groups, each of blocks. Blocks are
/// computed anywhere; a group's shares are combined, in order, into a stored piece; the pieces decide the next round, and
/// in the end become the result files.
/// </summary>
/// <remarks>
/// Every member is thread-safe and depends only on the job and its arguments, never on the machine or the clock, so any
/// call may be repeated on another node with the same bytes as its result. A block should take from 10 ms to a few seconds,
/// and a share or piece hold a few megabytes at most. Plans and pieces are stored, but only one release ever reads them.
/// </remarks>
internal abstract class Job
{
    /// <summary>The size of the work in a few lines, for <c>check</c>.</summary>
    public abstract IReadOnlyList<string> Description { get; }

    /// <summary>What is already known to be doubtful. <see cref="JobOutcome.Warnings"/> repeats those that still hold.</summary>
    public virtual IReadOnlyList<string> Warnings => [];

    public abstract Round FirstRound();

    /// <summary>About the most memory that one of the round's blocks holds, in bytes. A node starts only as many as fit.</summary>
    public virtual long BlockMemory(Round round) => 0;

    /// <summary>Computes one block's share. <paramref name="earlier"/> holds the pieces of earlier rounds.</summary>
    public abstract byte[] Compute(Round round, int group, int block, IPieces earlier, CancellationToken cancel);

    /// <summary>Turns a group's shares, in block order, into its piece.</summary>
    public virtual byte[] Combine(Round round, int group, IReadOnlyList<byte[]> shares) => shares.Single();

    /// <summary>Plans the round after a finished one; null when the work is done.</summary>
    public virtual Round? NextRound(Round finished, IPieces pieces, CancellationToken cancel) => null;

    /// <summary>Streams out the kind's own result files. The report, the summary and job.json are added by the caller.</summary>
    public abstract JobOutcome Write(Round last, IPieces pieces, IResultFiles files, CancellationToken cancel);
}

/// <summary>The plan of one round.</summary>
/// <param name="Number">0 for the first, then counting up by one.</param>
/// <param name="Blocks">The number of blocks, at least one, in each group. Groups are started in this order.</param>
/// <param name="State">What the kind carries from round to round. It is stored with the job.</param>
/// <param name="Progress">How far the job will have come, from 0 to 1, when this round ends; an estimate.</param>
internal sealed record Round(int Number, ImmutableArray<int> Blocks, byte[] State, double Progress = 1)
{
    /// <summary>The only round of a job whose items need no combining.</summary>
    public static Round OfItems(int count) => new(0, [.. Enumerable.Repeat(1, count)], []);
}

/// <summary>The stored pieces of a job's finished rounds.</summary>
internal interface IPieces
{
    /// <summary>The piece; the caller must not change it.</summary>
    byte[] Read(int round, int group);
}

/// <summary>Where a job's result files go.</summary>
internal interface IResultFiles
{
    /// <summary>A new write-only stream, which the caller disposes. Several may be open at once.</summary>
    Stream Create(string name);
}

/// <summary>What a finished job says of itself. Each kind derives its own, with a bounded sample of results for its report.</summary>
internal abstract record JobOutcome
{
    /// <summary>Whole sentences, for the console, the summary and the report.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>Whether any result missed what was asked, which makes the exit status 3. A warning says which.</summary>
    public required bool Flagged { get; init; }

    /// <summary>The kind's own entries of summary.json.</summary>
    public required JsonObject Summary { get; init; }
}
