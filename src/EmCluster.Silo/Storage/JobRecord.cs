using System.Text.Json.Serialization;
using EmCluster.Client;

namespace EmCluster.Silo.Storage;

/// <summary>The stored state of a job.</summary>
/// <param name="Status">What clients are told.</param>
/// <param name="Trace">The W3C traceparent under which every node reports the job's spans.</param>
internal sealed record JobRecord(JobStatus Status, string? Trace = null)
{
    /// <summary>The <see cref="WorkVersion"/> of the job's stored work.</summary>
    [JsonIgnore]
    public int Work { get; init; } = WorkVersion.Current;

    /// <summary>How often the record has been stored. Only who has the latest may change it, so a job has one coordinator.</summary>
    [JsonIgnore]
    public long Revision { get; init; }

    /// <summary>The silo that coordinates the job.</summary>
    public string? Node { get; init; }

    /// <summary>How many coordinators have taken the job up since it last made progress.</summary>
    public int Starts { get; init; }

    /// <summary>How many blocks of the present round are not yet computed.</summary>
    public long Backlog { get; init; }

    public StoredFile[] Results { get; init; } = [];

    /// <summary>The folder, among its chunks, of the results of a job that release 1 finished.</summary>
    public string? Edition { get; init; }

    /// <summary>The record of the same job once it has ended with no results.</summary>
    public JobRecord End(JobState state, JobError? error = null) =>
        this with { Status = Status with { State = state, Finished = DateTimeOffset.UtcNow, Error = error }, Backlog = 0 };

    /// <summary>The record of the same job with none of its work done, and a warning that says why.</summary>
    public JobRecord StartAgain(string? warning)
    {
        var status = Status with { State = JobState.Queued, Progress = 0, Finished = null, Files = [], FileDetails = [] };
        return new(status with { Warnings = warning is null ? [] : new[] { warning } }, Trace) { Revision = Revision };
    }
}
