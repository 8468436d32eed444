using EmCluster.Client;

namespace EmCluster.Silo.Storage;

/// <summary>
/// Everything of a job that outlives a node. Grains hold nothing that cannot be read from here again. The methods that are
/// not asynchronous serve the compute threads. While the store is out of reach a call waits, until it is cancelled.
/// </summary>
internal interface IJobStore
{
    /// <summary>How much finished work is worth holding back, so that it shares one commit.</summary>
    int BatchBytes => 4 << 20;

    Task<JobRecord?> FindAsync(string id, CancellationToken cancel);

    /// <summary>Replaces the record of an unfinished job; false if the job has meanwhile ended or been deleted.</summary>
    Task<bool> UpdateAsync(JobRecord record, CancellationToken cancel);

    /// <summary>Removes the job's plans, shares and pieces; false if it had none.</summary>
    Task<bool> DiscardWorkAsync(string id, CancellationToken cancel) => Task.FromResult(false);

    JobDefinition Load(string id, CancellationToken cancel);

    /// <summary>What is stored of the latest round that has a plan; nothing before the first is planned.</summary>
    Task<IReadOnlyList<Slot>> ListLatestRoundAsync(string id, CancellationToken cancel);

    byte[] Read(string id, Slot slot, CancellationToken cancel);

    /// <summary>Pieces of the groups after this one that are no larger than stated; none, if reading them singly is as cheap.</summary>
    IReadOnlyList<(Slot Slot, byte[] Bytes)> ReadAhead(string id, Slot piece, int groups, int mostBytes, CancellationToken cancel) => [];

    /// <summary>Stores finished work. A slot always gets the same bytes, so saving one again changes nothing.</summary>
    Task SaveAsync(string id, IReadOnlyList<(Slot Slot, byte[] Bytes)> work, CancellationToken cancel);

    /// <summary>A new result file, which is served once the job's record names its edition.</summary>
    Stream CreateResult(string id, string edition, string name, CancellationToken cancel);
}

/// <summary>The stored state of a job's coordinator.</summary>
/// <param name="Status">What clients are told.</param>
/// <param name="Trace">The W3C traceparent under which every node reports the job's spans.</param>
/// <param name="Edition">Which writing of the results counts, since a coordinator may be lost while it writes them.</param>
/// <param name="Starts">How many coordinators have taken the job up since it last made progress.</param>
/// <param name="Work">The <see cref="WorkVersion"/> of the job's stored work.</param>
internal sealed record JobRecord(
    JobStatus Status, string? Trace = null, string? Edition = null, int Starts = 0, int Work = WorkVersion.First);

/// <summary>The place of a round's plan, a group's piece or a block's share. Slots sort in the order in which they are wanted.</summary>
[GenerateSerializer, Immutable, Alias("emcluster.slot")]
internal readonly record struct Slot([property: Id(0)] int Round, [property: Id(1)] int Group, [property: Id(2)] int Block)
    : IComparable<Slot>
{
    public bool IsPiece => Group >= 0 && Block < 0;

    public static Slot Plan(int round) => new(round, -1, -1);

    public static Slot Piece(int round, int group) => new(round, group, -1);

    public int CompareTo(Slot other) =>
        Round != other.Round ? Round - other.Round : Group != other.Group ? Group - other.Group : Block - other.Block;

    public override string ToString() => $"round {Round}, group {Group}{(Block < 0 ? "" : $", block {Block}")}";
}
