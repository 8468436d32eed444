namespace EmCluster.Client;

/// <summary>One file of an upload, in which the files lie end to end.</summary>
[GenerateSerializer, Immutable, Alias("emcluster.uploaded-file")]
internal sealed record UploadedFile([property: Id(0)] string Name, [property: Id(1)] long Offset, [property: Id(2)] long Length);

/// <summary>
/// The cluster's door for Orleans clients. It does what the HTTP API does, and refuses with <see cref="ClusterException"/>.
/// </summary>
[Alias("emcluster.jobs")]
internal interface IJobsGrain : IGrainWithIntegerKey
{
    /// <summary>Returns the id under which to upload, and which the job will have.</summary>
    [Alias("begin")]
    Task<string> BeginAsync(string? idempotencyKey);

    [Alias("upload")]
    Task UploadAsync(string id, int number, [Immutable] byte[] chunk);

    /// <summary>The first file is the job's document.</summary>
    [Alias("submit"), ResponseTimeout("00:10:00")]
    Task<JobStatus> SubmitAsync(string id, UploadedFile[] files, string? idempotencyKey);

    [Alias("get")]
    Task<JobStatus> GetAsync(string id);

    [Alias("list")]
    Task<JobStatus[]> ListAsync(int limit, string? before);

    [Alias("cancel")]
    Task<JobStatus> CancelAsync(string id);

    [Alias("delete")]
    Task DeleteAsync(string id);

    [Alias("measure")]
    Task<long> MeasureAsync(string id, string name);

    [Alias("download")]
    Task<byte[]> DownloadAsync(string id, string name, int number);
}
