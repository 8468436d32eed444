using System.Net;
using EmCluster.Client;
using Microsoft.Extensions.Logging;
using Orleans.Concurrency;

namespace EmCluster.Silo.Service;

/// <summary>Whoever can reach the gateway is trusted as an operator is.</summary>
[GrainType("emcluster.jobs"), StatelessWorker(1), Reentrant]
internal sealed partial class JobsGrain(JobService service, Downloads downloads, ILogger<JobsGrain> log) : Grain, IJobsGrain
{
    public Task<string> BeginAsync(string? idempotencyKey) => service.BeginAsync(Caller.Operator, idempotencyKey, bytes: null, default);

    public Task UploadAsync(string id, int number, byte[] chunk) => service.UploadAsync(id, number, chunk, default);

    public async Task<JobStatus> SubmitAsync(string id, UploadedFile[] files, string? idempotencyKey)
    {
        try
        {
            return await service.SubmitAsync(Caller.Operator, id, files, idempotencyKey, default);
        }
        catch (InputException error)
        {
            LogRefusal(error.Message);
            throw new ClusterException(HttpStatusCode.UnprocessableContent, error.Message);
        }
        catch (OutOfMemoryException)
        {
            LogRefusal(JobService.NoMemory);
            throw new ClusterException(HttpStatusCode.RequestEntityTooLarge, JobService.NoMemory);
        }
        finally
        {
            await service.EndUploadAsync(id);
        }
    }

    public Task<JobStatus> GetAsync(string id) => service.GetAsync(Caller.Operator, id, waitSeconds: 0, default);

    public Task<JobStatus[]> ListAsync(int limit, string? before) => service.ListAsync(Caller.Operator, limit, before, default);

    public Task<JobStatus> CancelAsync(string id) => service.CancelAsync(Caller.Operator, id, default);

    public Task DeleteAsync(string id) => service.DeleteAsync(Caller.Operator, id, default);

    public async Task<long> MeasureAsync(string id, string name)
    {
        await using var file = await OpenAsync(id, name);
        return file.Length;
    }

    public async Task<byte[]> DownloadAsync(string id, string name, int number)
    {
        await using var file = await OpenAsync(id, name);
        file.Position = (long)number * ChunkWriter.ChunkBytes;
        var chunk = new byte[Math.Clamp(file.Length - file.Position, 0, ChunkWriter.ChunkBytes)];
        await file.ReadExactlyAsync(chunk);
        return chunk;
    }

    private async Task<Stream> OpenAsync(string id, string name) => (await downloads.OpenAsync(Caller.Operator, id, name, default)).Content;

    [LoggerMessage(LogLevel.Information, "Refused a job from an Orleans client: {Cause}")]
    private partial void LogRefusal(string cause);
}
