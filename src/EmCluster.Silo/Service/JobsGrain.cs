using System.Net;
using EmCluster.Client;
using Orleans.Concurrency;

namespace EmCluster.Silo.Service;

[GrainType("emcluster.jobs"), StatelessWorker(1), Reentrant]
internal sealed class JobsGrain(JobService service) : Grain, IJobsGrain
{
    public Task<string> BeginAsync(string? idempotencyKey) => service.BeginAsync(idempotencyKey, bytes: null, default);

    public Task UploadAsync(string id, int number, byte[] chunk) => service.UploadAsync(id, number, chunk, default);

    public async Task<JobStatus> SubmitAsync(string id, UploadedFile[] files, string? idempotencyKey)
    {
        try
        {
            return await service.SubmitAsync(id, files, idempotencyKey, default);
        }
        catch (InputException error)
        {
            throw new ClusterException(HttpStatusCode.UnprocessableContent, error.Message);
        }
        finally
        {
            await service.EndUploadAsync(id);
        }
    }

    public Task<JobStatus> GetAsync(string id) => service.GetAsync(id, default);

    public Task<JobStatus[]> ListAsync(int limit, string? before) => service.ListAsync(limit, before, default);

    public Task<JobStatus> CancelAsync(string id) => service.CancelAsync(id, default);

    public Task DeleteAsync(string id) => service.DeleteAsync(id, default);

    public async Task<long> MeasureAsync(string id, string name)
    {
        await using var file = await service.OpenFileAsync(id, name, default);
        return file.Length;
    }

    public Task<byte[]> DownloadAsync(string id, string name, int number) => service.ReadChunkAsync(id, name, number, default);
}
