using EmCluster.Formats;

namespace EmCluster.Client;

internal sealed class OrleansTransport(IJobsGrain jobs) : IJobTransport
{
    // Orleans chooses among the gateways itself.
    public int Routes => 1;

    public async Task<JobStatus> SubmitAsync(IReadOnlyList<InputFile> files, string idempotencyKey, CancellationToken cancel)
    {
        var id = await CallAsync(() => jobs.BeginAsync(idempotencyKey), cancel).ConfigureAwait(false);
        var manifest = new List<UploadedFile>();
        var upload = new ChunkWriter((number, chunk) => CallAsync(() => Done(jobs.UploadAsync(id, number, chunk)), cancel));
        foreach (var file in files)
        {
            using var source = file.Open();
            var offset = upload.Length;
            await source.CopyToAsync(upload, cancel).ConfigureAwait(false);
            manifest.Add(new(file.Name, offset, upload.Length - offset));
        }

        await upload.CompleteAsync().ConfigureAwait(false);
        return await CallAsync(() => jobs.SubmitAsync(id, [.. manifest], idempotencyKey), cancel).ConfigureAwait(false);
    }

    public Task<JobStatus> GetAsync(string id, CancellationToken cancel) => CallAsync(() => jobs.GetAsync(id), cancel);

    public Task<JobStatus[]> ListAsync(int limit, string? before, CancellationToken cancel) =>
        CallAsync(() => jobs.ListAsync(limit, before), cancel);

    public Task<JobStatus> CancelAsync(string id, CancellationToken cancel) => CallAsync(() => jobs.CancelAsync(id), cancel);

    public Task DeleteAsync(string id, CancellationToken cancel) => CallAsync(() => Done(jobs.DeleteAsync(id)), cancel);

    public async Task<Stream> OpenFileAsync(string id, string name, CancellationToken cancel)
    {
        var length = await CallAsync(() => jobs.MeasureAsync(id, name), cancel).ConfigureAwait(false);
        return new ChunkReader(number => CallAsync(() => jobs.DownloadAsync(id, name, number), CancellationToken.None), 0, length);
    }

    public Task<int> ReadAsync(Stream file, Memory<byte> buffer, CancellationToken cancel) => file.ReadAsync(buffer, cancel).AsTask();

    private static async Task<bool> Done(Task call)
    {
        await call.ConfigureAwait(false);
        return true;
    }

    private static async Task<T> CallAsync<T>(Func<Task<T>> call, CancellationToken cancel)
    {
        try
        {
            return await call().WaitAsync(cancel).ConfigureAwait(false);
        }
        catch (Exception error) when (error is OrleansException or TimeoutException)
        {
            throw ClusterException.Outage($"The cluster does not answer: {error.Message}", error);
        }
    }
}
