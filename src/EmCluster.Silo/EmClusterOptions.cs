namespace EmCluster.Silo;

/// <summary>Where a node keeps jobs, and what it accepts. A cluster's nodes should differ only in threads and memory.</summary>
public sealed record EmClusterOptions
{
    /// <summary>An Npgsql connection string. Silos that form a cluster must share one database.</summary>
    public string? Database { get; init; }

    /// <summary>The folder of the SQLite file that a lone silo uses when there is no <see cref="Database"/>.</summary>
    public string DataFolder { get; init; } = "emcluster-data";

    /// <summary>
    /// Where inputs, large pieces and results are kept in place of the database: <c>s3://BUCKET/PREFIX</c>, or a folder that all
    /// silos have at this path. The AWS SDK's usual variables and files give the credentials.
    /// </summary>
    public string? Store { get; init; }

    /// <summary>What the blocks in hand may hold together, in bytes; three quarters of the process's memory by default.</summary>
    public long? MemoryBytes { get; init; }

    /// <summary>Threads for arithmetic; one per core by default.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>How many jobs may be unfinished at once; more are refused.</summary>
    public int MaxJobs { get; init; } = 256;

    /// <summary>The largest job with its input files, in bytes.</summary>
    public long MaxUploadBytes { get; init; } = 256 << 20;

    /// <summary>How long a job and its results are kept after it ends.</summary>
    public TimeSpan Retention { get; init; } = TimeSpan.FromDays(30);

    /// <summary>How long a thread computes quick blocks before it stores them, and so about what is lost with its node.</summary>
    public TimeSpan CheckpointInterval { get; init; } = TimeSpan.FromMilliseconds(100);

    /// <summary>Leaves out the connection string, which may hold a password.</summary>
    public override string ToString() => nameof(EmClusterOptions);

    internal void Validate()
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(Threads);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(MemoryBytes ?? 1, nameof(MemoryBytes));
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(MaxJobs);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(MaxUploadBytes);
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(Retention, TimeSpan.Zero);
        ArgumentOutOfRangeException.ThrowIfLessThan(CheckpointInterval, TimeSpan.Zero);
    }
}
