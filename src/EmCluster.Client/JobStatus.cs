using System.Text.Json.Serialization;

namespace EmCluster.Client;

/// <summary>What the cluster knows of a job at one moment.</summary>
[GenerateSerializer, Immutable, Alias("emcluster.job-status")]
public sealed record JobStatus
{
    internal const string ComputedAgain = "The stored results of this job were found damaged, so it was computed again.";

    /// <summary>The name by which every node knows the job.</summary>
    [Id(0)]
    public required string Id { get; init; }

    /// <summary>The job's <c>kind</c>.</summary>
    [Id(1)]
    public required string Kind { get; init; }

    /// <summary>The job's <c>title</c>, if it has one.</summary>
    [Id(2)]
    public string? Title { get; init; }

    /// <summary>Where the job stands.</summary>
    [Id(3)]
    public JobState State { get; init; }

    /// <summary>An estimate of the share of the work that is done, from 0 to 1. It falls only if the job starts again.</summary>
    [Id(4)]
    public double Progress { get; init; }

    /// <summary>When the job was accepted.</summary>
    [Id(5)]
    public required DateTimeOffset Submitted { get; init; }

    /// <summary>When the job ended.</summary>
    [Id(6)]
    public DateTimeOffset? Finished { get; init; }

    /// <summary>The node that coordinates the job, or last did.</summary>
    [Id(7)]
    public string? Coordinator { get; init; }

    /// <summary>The names of the result files, once there are any.</summary>
    [Id(8)]
    public IReadOnlyList<string> Files { get; init; } = [];

    /// <summary>The first hundred warnings of summary.json.</summary>
    [Id(9)]
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Why the job failed.</summary>
    [Id(10)]
    public JobError? Error { get; init; }

    /// <summary>The size and hash of each of the <see cref="Files"/>; none for a job that version 0.1 finished.</summary>
    [Id(11)]
    public IReadOnlyList<FileDetail> FileDetails { get; init; } = [];

    /// <summary>The job's <c>priority</c>.</summary>
    [Id(12)]
    public int Priority { get; init; }

    /// <summary>When the job fails, if it has a <c>deadline</c> and has not ended by then.</summary>
    [Id(13)]
    public DateTimeOffset? Deadline { get; init; }

    /// <summary>The name of the key that submitted the job, if that was a named one.</summary>
    [Id(14)]
    public string? Owner { get; init; }

    /// <summary>Whether the job has ended, well or badly.</summary>
    [JsonIgnore]
    public bool IsFinished => State is not (JobState.Queued or JobState.Running);

    /// <summary>Whether the job has ended with result files.</summary>
    [JsonIgnore]
    public bool HasResults => State is JobState.Done or JobState.Flagged;

    internal string WhyNoResults => $"Job {Id} has no results: it is {State.Word()}.";
}
