using EmCluster.Formats;

namespace EmCluster.Client;

/// <summary>One attempt at each request. A cluster that is out of reach is told by <see cref="ClusterException.Outage"/>.</summary>
internal interface IJobTransport
{
    /// <summary>How many ways there are to the cluster; after an outage the next is taken.</summary>
    int Routes { get; }

    /// <summary>The first file is the job's document.</summary>
    Task<JobStatus> SubmitAsync(IReadOnlyList<InputFile> files, string idempotencyKey, CancellationToken cancel);

    Task<JobStatus> GetAsync(string id, CancellationToken cancel);

    Task<JobStatus[]> ListAsync(int limit, string? before, CancellationToken cancel);

    Task<JobStatus> CancelAsync(string id, CancellationToken cancel);

    Task DeleteAsync(string id, CancellationToken cancel);

    Task<Stream> OpenFileAsync(string id, string name, CancellationToken cancel);

    /// <summary>Reads on in a file that this transport opened.</summary>
    Task<int> ReadAsync(Stream file, Memory<byte> buffer, CancellationToken cancel);
}
