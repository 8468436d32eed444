namespace EmCluster.Silo.Storage;

/// <summary>
/// Everything of a job that outlives a node. Grains hold nothing that cannot be read from here again. The methods that are
/// not asynchronous serve the compute threads. While the store is out of reach a call waits, until it is cancelled. A store may
/// lose what it was given, as in a failover, and then throws <see cref="LostDataException"/>.
/// </summary>
internal interface IJobStore
{
    /// <summary>How much finished work is worth holding back, so that it shares one commit.</summary>
    int BatchBytes => 4 << 20;

    /// <summary>Whether results are kept here, to be written in parts and read back; if not, they go straight to the user.</summary>
    bool KeepsResults { get; }

    Task<JobRecord?> FindAsync(string id, CancellationToken cancel);

    /// <summary>Stores a job's next revision; false if the stored one is not the record's own, or the job has ended.</summary>
    Task<bool> UpdateAsync(JobRecord record, CancellationToken cancel);

    /// <summary>Removes the plans, shares and pieces of other versions; false if the job had none.</summary>
    Task<bool> DiscardEarlierWorkAsync(string id, CancellationToken cancel) => Task.FromResult(false);

    /// <summary>Removes the work of a round and all after it.</summary>
    Task DiscardRoundsAsync(string id, int first, CancellationToken cancel) => Task.CompletedTask;

    /// <summary>Reads all of a job's work, and forgets what is not whole.</summary>
    Task AuditAsync(string id, CancellationToken cancel) => Task.CompletedTask;

    JobDefinition Load(string id, CancellationToken cancel);

    Task<IReadOnlyList<Slot>> ListWorkAsync(string id, CancellationToken cancel);

    byte[] Read(string id, Slot slot, CancellationToken cancel);

    /// <summary>Pieces of the groups after this one that are no larger than stated; none, if reading them singly is as cheap.</summary>
    IReadOnlyList<(Slot Slot, byte[] Bytes)> ReadAhead(string id, Slot piece, int groups, int mostBytes, CancellationToken cancel) => [];

    /// <summary>Stores finished work. A slot always gets the same bytes, so saving one again changes nothing.</summary>
    Task SaveAsync(string id, IReadOnlyList<(Slot Slot, byte[] Bytes)> work, CancellationToken cancel);

    /// <summary>A new file of results. If they are kept, it is served once the job's record names it as a <see cref="FilePart"/>.</summary>
    Stream CreateResult(string id, string file, CancellationToken cancel);

    Stream OpenResult(string id, StoredFile file, CancellationToken cancel) => throw new NotSupportedException();
}

/// <summary>The place of a round's plan, a group's piece or a block's share. Slots sort in the order in which they are wanted.</summary>
[GenerateSerializer, Immutable, Alias("emcluster.slot")]
internal readonly record struct Slot([property: Id(0)] int Round, [property: Id(1)] int Group, [property: Id(2)] int Block)
    : IComparable<Slot>
{
    /// <summary>The round, after all others, whose pieces say where the parts of the tables are.</summary>
    public const int Writing = int.MaxValue;

    public bool IsPiece => Group >= 0 && Block < 0;

    public static Slot Plan(int round) => new(round, -1, -1);

    public static Slot Piece(int round, int group) => new(round, group, -1);

    public int CompareTo(Slot other) =>
        Round != other.Round ? Round - other.Round : Group != other.Group ? Group - other.Group : Block - other.Block;

    public override string ToString() => Round == Writing ? $"part {Group} of the tables"
        : Group < 0 ? $"the plan of round {Round}"
        : $"round {Round}, group {Group}{(Block < 0 ? "" : $", block {Block}")}";
}
