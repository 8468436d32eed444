using System.Text.Json.Serialization;

namespace EmCluster.Client;

/// <summary>Where a job stands. It never leaves the last four states.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<JobState>))]
public enum JobState
{
    /// <summary>Stored, and not yet started.</summary>
    [JsonStringEnumMemberName("queued")]
    Queued = 0,

    /// <summary>Being computed.</summary>
    [JsonStringEnumMemberName("running")]
    Running = 1,

    /// <summary>Its results are ready.</summary>
    [JsonStringEnumMemberName("done")]
    Done = 2,

    /// <summary>Its results are ready, but some missed what was asked; the warnings say which.</summary>
    [JsonStringEnumMemberName("flagged")]
    Flagged = 3,

    /// <summary>It has no results; <see cref="JobStatus.Error"/> says why.</summary>
    [JsonStringEnumMemberName("failed")]
    Failed = 4,

    /// <summary>It was stopped on request, and has no results.</summary>
    [JsonStringEnumMemberName("cancelled")]
    Cancelled = 5,
}

/// <summary>What the cluster knows of a job at one moment.</summary>
[GenerateSerializer, Immutable, Alias("emcluster.job-status")]
public sealed record JobStatus
{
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

    /// <summary>An estimate of the share of the work that is done, from 0 to 1. It never falls.</summary>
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

    /// <summary>Whether the job has ended, well or badly.</summary>
    [JsonIgnore]
    public bool IsFinished => State is not (JobState.Queued or JobState.Running);

    /// <summary>Whether the job has ended with result files.</summary>
    [JsonIgnore]
    public bool HasResults => State is JobState.Done or JobState.Flagged;
}

/// <summary>Why a job failed.</summary>
[GenerateSerializer, Immutable, Alias("emcluster.job-error")]
public sealed record JobError
{
    /// <summary>Creates the error.</summary>
    public JobError(string message, bool badInput) => (Message, BadInput) = (message, badInput);

    /// <summary>The cause, in whole sentences.</summary>
    [Id(0)]
    public string Message { get; }

    /// <summary>Whether the fault lies in the job or its data, so that running it again cannot help.</summary>
    [Id(1)]
    public bool BadInput { get; }
}

internal static class JobStates
{
    /// <summary>The state as the HTTP API spells it.</summary>
    public static string Word(this JobState state) => state.ToString().ToLowerInvariant();
}
