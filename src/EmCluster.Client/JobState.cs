using System.Text.Json.Serialization;

namespace EmCluster.Client;

/// <summary>Where a job stands. It leaves the last four states only if its stored results are lost, to compute them again.</summary>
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

internal static class JobStates
{
    /// <summary>The state as the HTTP API spells it.</summary>
    public static string Word(this JobState state) => state.ToString().ToLowerInvariant();
}
