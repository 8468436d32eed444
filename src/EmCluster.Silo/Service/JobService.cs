using System.Net;
using System.Security.Cryptography;
using System.Text;
using EmCluster.Client;
using EmCluster.Silo.Grains;
using EmCluster.Silo.Storage;

namespace EmCluster.Silo.Service;

/// <summary>What clients can ask, whether over HTTP or Orleans. Answers come from the store, so any node gives them.</summary>
internal sealed class JobService(JobTable jobs, EmClusterOptions options, IGrainFactory grains) : IDisposable
{
    public const int MostFiles = 20_000;
    public const int MostListed = 1000;
    public const int MostKeyLength = 255;

    // Checking a job takes memory and a core, so a burst of submissions takes turns.
    private readonly SemaphoreSlim checkers = new(2);

    /// <summary>How long a request waits for the database.</summary>
    public static TimeSpan Patience { get; } = TimeSpan.FromSeconds(5);

    /// <summary>Refuses a submission before it is sent, if it can, and else returns the id for its upload.</summary>
    public async Task<string> BeginAsync(string? idempotencyKey, long? bytes, CancellationToken cancel)
    {
        RequireRoomFor(bytes ?? 0);
        var id = Guid.CreateVersion7().ToString("N");
        var key = StoredKey(id, idempotencyKey);
        return (await jobs.ListUnfinishedAsync(cancel)).Count < options.MaxJobs || await jobs.FindByKeyAsync(key, cancel) is not null
            ? id
            : throw QueueFull();
    }

    public Task UploadAsync(string id, int number, byte[] chunk, CancellationToken cancel)
    {
        RequireRoomFor((long)number * ChunkWriter.ChunkBytes + chunk.Length);
        return jobs.WriteChunkAsync(RequireId(id), JobTable.Upload, number, chunk, cancel);
    }

    /// <summary>Checks an upload, whose first file is the job's document, and makes it a job.</summary>
    public async Task<JobStatus> SubmitAsync(string id, UploadedFile[] files, string? idempotencyKey, CancellationToken cancel)
    {
        using var span = Telemetry.StartSubmission();
        RequireRoomFor(bytes: 0, files.Length);
        var (job, key) = (await CheckAsync(RequireId(id), files, cancel), StoredKey(id, idempotencyKey));
        var accepted = new JobRecord(job.Accept(id), span?.Id, Work: WorkVersion.Current);
        await jobs.InsertAsync(accepted, key, job.Fingerprint, files, options.MaxJobs, cancel);
        var (record, fingerprint) = await jobs.FindByKeyAsync(key, cancel) ?? throw QueueFull();
        if (fingerprint != job.Fingerprint)
        {
            throw new ClusterException(
                HttpStatusCode.UnprocessableContent,
                $"This idempotency key belongs to job {record.Status.Id}, which differs. Use a new key.");
        }

        // Should this call be lost, a steward makes it again.
        grains.GetGrain<IJobGrain>(record.Status.Id).ResumeAsync().Ignore();
        return record.Status;
    }

    /// <summary>Removes an upload, unless it has become a job. Should that fail, a steward does it later.</summary>
    public Task EndUploadAsync(string id) => jobs.DiscardUploadAsync(RequireId(id), CancellationToken.None).WaitAtMostAsync(Patience);

    public async Task<JobStatus> GetAsync(string id, CancellationToken cancel) => (await RecordAsync(id, cancel)).Status;

    public async Task<JobStatus[]> ListAsync(int limit, string? before, CancellationToken cancel) =>
        limit is < 1 or > MostListed || (before is not null && !IsId(before))
            ? throw new ClusterException(HttpStatusCode.BadRequest, $"Give a limit from 1 to {MostListed}, and a job's id for before.")
            : [.. (await jobs.ListAsync(limit, before, cancel)).Select(record => record.Status)];

    /// <summary>The coordinator learns of it when it next stores its progress.</summary>
    public async Task<JobStatus> CancelAsync(string id, CancellationToken cancel)
    {
        var record = await RecordAsync(id, cancel);
        var cancelled = record.Status with { State = JobState.Cancelled, Finished = DateTimeOffset.UtcNow };
        await jobs.UpdateAsync(record with { Status = cancelled }, CancellationToken.None);
        return await GetAsync(id, cancel);
    }

    public async Task DeleteAsync(string id, CancellationToken cancel)
    {
        await RecordAsync(id, cancel);
        await jobs.DeleteAsync(id, CancellationToken.None);
    }

    public async Task<Stream> OpenFileAsync(string id, string name, CancellationToken cancel)
    {
        var file = await LocateAsync(id, name, cancel);
        return new ChunkReader(number => jobs.ReadChunkAsync(id, file, number, cancel), 0, await jobs.MeasureAsync(id, file, cancel));
    }

    public async Task<byte[]> ReadChunkAsync(string id, string name, int number, CancellationToken cancel) =>
        await jobs.ReadChunkAsync(id, await LocateAsync(id, name, cancel), number, cancel);

    public void RequireRoomFor(long bytes, int files = 0)
    {
        if (bytes > options.MaxUploadBytes || files > MostFiles)
        {
            throw new ClusterException(
                HttpStatusCode.RequestEntityTooLarge,
                $"A job with its inputs may have {options.MaxUploadBytes / 1048576.0:g4} MB in {MostFiles} files. Split it.");
        }
    }

    public void Dispose() => checkers.Dispose();

    private static bool IsId(string id) => id.Length == 32 && id.All(char.IsAsciiHexDigitLower);

    private static string RequireId(string id) => IsId(id) ? id : throw NoJob(id);

    private static ClusterException NoJob(string id) => new(HttpStatusCode.NotFound, $"There is no job {id}. It may have expired.");

    private static string StoredKey(string id, string? idempotencyKey) => idempotencyKey switch
    {
        null => id,
        { Length: > 0 and <= MostKeyLength } => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(idempotencyKey))),
        _ => throw new ClusterException(HttpStatusCode.BadRequest, $"An idempotency key has from 1 to {MostKeyLength} characters."),
    };

    private ClusterException QueueFull() =>
        new(HttpStatusCode.TooManyRequests, $"The queue is full, with {options.MaxJobs} unfinished jobs. Submit again when one ends.");

    private async Task<JobRecord> RecordAsync(string id, CancellationToken cancel) =>
        await jobs.FindAsync(RequireId(id), cancel) ?? throw NoJob(id);

    private async Task<string> LocateAsync(string id, string name, CancellationToken cancel)
    {
        var (status, _, edition, _, _) = await RecordAsync(id, cancel);
        return status.Files.Contains(name) ? JobTable.ResultFile(edition!, name) : throw new ClusterException(
            HttpStatusCode.NotFound,
            status.HasResults ? $"Job {id} has no file {name}; it has {string.Join(", ", status.Files)}." : status.WhyNoResults);
    }

    private async Task<JobDefinition> CheckAsync(string id, UploadedFile[] files, CancellationToken cancel)
    {
        await checkers.WaitAsync(cancel);
        try
        {
            // Neither on the thread pool, which the silo needs, nor behind other jobs' blocks.
            return await Task.Factory.StartNew(
                () => jobs.Load(id, files, cancel), cancel, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        finally
        {
            checkers.Release();
        }
    }
}
