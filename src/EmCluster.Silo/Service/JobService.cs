using System.Diagnostics;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using EmCluster.Client;
using EmCluster.Silo.Compute;
using EmCluster.Silo.Grains;
using EmCluster.Silo.Storage;
using Microsoft.Extensions.Logging;

namespace EmCluster.Silo.Service;

/// <summary>What clients can ask of jobs, whether over HTTP or Orleans. Answers come from the store, so any node gives them.</summary>
internal sealed partial class JobService(SqlStore store, EmClusterOptions options, Fleet fleet, Worker worker, ILogger<JobService> log)
    : IDisposable
{
    public const int MostFiles = 20_000;
    public const int MostListed = 1000;
    public const int MostKeyLength = 255;
    public const int MostWaitSeconds = 3600;
    public const string NoMemory = "The node has not enough memory to read this job. Split it, or give the nodes more.";

    // Checking a job takes memory and a core, so a burst of submissions takes turns.
    private readonly SemaphoreSlim checkers = new(2);

    private JobTable Jobs => store.Jobs;

    /// <summary>Refuses a submission before it is sent, if it can, and else returns the id for its upload.</summary>
    public async Task<string> BeginAsync(Caller caller, string? idempotencyKey, long? bytes, CancellationToken cancel)
    {
        RequireRoomFor(bytes ?? 0);
        var id = JobId.New();
        var key = StoredKey(caller, id, idempotencyKey);
        return (await Jobs.ListUnfinishedAsync(cancel)).Count < options.MaxJobs || await Jobs.FindByKeyAsync(key, cancel) is not null
            ? id
            : throw QueueFull();
    }

    public Task UploadAsync(string id, int number, byte[] chunk, CancellationToken cancel)
    {
        RequireRoomFor((long)number * ChunkWriter.ChunkBytes + chunk.Length);
        return store.Uploads.WriteAsync(RequireId(id), number, chunk, cancel);
    }

    /// <summary>Checks an upload, whose first file is the job's document, and makes it a job.</summary>
    public async Task<JobStatus> SubmitAsync(
        Caller caller, string id, UploadedFile[] files, string? idempotencyKey, CancellationToken cancel)
    {
        using var span = Telemetry.StartSubmission();
        RequireRoomFor(bytes: 0, files.Length);
        try
        {
            var job = await CheckAsync(RequireId(id), files, cancel);
            var accepted = new JobRecord(job.Accept(id) with { Owner = caller.Name }, span?.Id);
            var record = await InsertAsync(accepted, StoredKey(caller, id, idempotencyKey), job.Fingerprint, files, cancel);
            if (record.Status.Id == id)
            {
                // A failover during the check may have taken the upload, and left the job.
                await store.Uploads.RequireWholeAsync(id, files, cancel);
                LogAccepted(id, job.Kind, caller);

                // Should this call be lost, a steward makes it again.
                fleet.ChooseCoordinator(id).ResumeAsync(accepted.Revision).Ignore();
            }

            return record.Status;
        }
        catch (LostUploadException)
        {
            await store.DeleteAsync(id, CancellationToken.None);
            throw ClusterException.Outage("The store lost the job as it was being submitted. Submit it again.");
        }
    }

    /// <summary>Removes an upload, unless it has become a job. Should that fail, a steward does it later.</summary>
    public Task EndUploadAsync(string id) =>
        store.DiscardUploadAsync(RequireId(id), CancellationToken.None).WaitAtMostAsync(ServerStorage.ClientPatience);

    /// <summary>The job's status once it has ended, the time is up or this node is stopping.</summary>
    public async Task<JobStatus> GetAsync(Caller caller, string id, double waitSeconds, CancellationToken cancel)
    {
        var wait = waitSeconds is >= 0 and <= MostWaitSeconds
            ? TimeSpan.FromSeconds(waitSeconds)
            : throw new ClusterException(HttpStatusCode.BadRequest, $"Give a wait from 0 to {MostWaitSeconds} seconds.");
        var waiting = Stopwatch.StartNew();
        while (true)
        {
            var status = (await FindAsync(caller, id, cancel)).Status;
            var left = wait - waiting.Elapsed;
            if (status.IsFinished || left <= TimeSpan.Zero || worker.IsDraining)
            {
                return status;
            }

            // The answer is late by a tenth of the wait at most.
            await Task.Delay((int)Math.Min(Math.Clamp(waiting.ElapsedMilliseconds / 10, 20, 500), left.TotalMilliseconds + 1), cancel);
        }
    }

    public async Task<JobStatus[]> ListAsync(Caller caller, int limit, string? before, CancellationToken cancel) =>
        limit is < 1 or > MostListed || (before is not null && !JobId.IsValid(before))
            ? throw new ClusterException(HttpStatusCode.BadRequest, $"Give a limit from 1 to {MostListed}, and a job's id for before.")
            : [.. (await Jobs.ListAsync(caller.Name, limit, before, cancel)).Select(record => record.Status)];

    public async Task<JobStatus> CancelAsync(Caller caller, string id, CancellationToken cancel)
    {
        while (true)
        {
            var record = await FindAsync(caller, id, cancel);
            if (record.Status.IsFinished)
            {
                return record.Status;
            }

            // This fails if the coordinator has stored its progress meanwhile.
            if (await store.UpdateAsync(record.End(JobState.Cancelled), CancellationToken.None))
            {
                LogCancelled(id, caller);
                fleet.Close(id);
            }
        }
    }

    public async Task DeleteAsync(Caller caller, string id, CancellationToken cancel)
    {
        await FindAsync(caller, id, cancel);
        await store.DeleteAsync(id, CancellationToken.None);
        LogDeleted(id, caller);
        fleet.Close(id);
    }

    /// <summary>Another's job is answered for as one that does not exist.</summary>
    public async Task<JobRecord> FindAsync(Caller caller, string id, CancellationToken cancel) =>
        await Jobs.FindAsync(RequireId(id), cancel) is { } record && caller.Sees(record.Status)
            ? record
            : throw NoJob(id, isUnknown: !await Jobs.WasRemovedAsync(id, cancel));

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

    private static string RequireId(string id) => JobId.IsValid(id) ? id : throw NoJob(id, isUnknown: true);

    private static ClusterException NoJob(string id, bool isUnknown) =>
        new(HttpStatusCode.NotFound, $"There is no job {id}. " + (isUnknown ? "It may have expired." : "It was deleted, or has expired."))
        {
            IsUnknownJob = isUnknown,
        };

    // Each name has idempotency keys of its own.
    private static string StoredKey(Caller caller, string id, string? idempotencyKey) => idempotencyKey switch
    {
        null => id,
        { Length: > 0 and <= MostKeyLength } =>
            caller.Name + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(idempotencyKey))),
        _ => throw new ClusterException(HttpStatusCode.BadRequest, $"An idempotency key has from 1 to {MostKeyLength} characters."),
    };

    private ClusterException QueueFull() =>
        new(HttpStatusCode.TooManyRequests, $"The queue is full, with {options.MaxJobs} unfinished jobs. Submit again when one ends.");

    /// <summary>Returns the job that has the key: this one, or the same from an earlier submission.</summary>
    private async Task<JobRecord> InsertAsync(JobRecord job, string key, string fingerprint, UploadedFile[] files, CancellationToken cancel)
    {
        await Jobs.InsertAsync(job, key, fingerprint, files, options.MaxJobs, cancel);
        var stored = await Jobs.FindByKeyAsync(key, cancel) ?? throw (
            (await Jobs.ListUnfinishedAsync(cancel)).Count >= options.MaxJobs ? QueueFull() : new LostUploadException());
        return stored.Fingerprint == fingerprint ? stored.Record : throw new ClusterException(
            HttpStatusCode.UnprocessableContent,
            $"This idempotency key belongs to job {stored.Record.Status.Id}, which differs. Use a new key.");
    }

    private async Task<JobDefinition> CheckAsync(string id, UploadedFile[] files, CancellationToken cancel)
    {
        await checkers.WaitAsync(cancel);
        try
        {
            // Neither on the thread pool, which the silo needs, nor behind other jobs' blocks.
            return await Task.Factory.StartNew(
                () => store.Uploads.Load(id, files, cancel), cancel, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        finally
        {
            checkers.Release();
        }
    }

    [LoggerMessage(LogLevel.Information, "Accepted job {Job} ({Kind}) from {Caller}")]
    private partial void LogAccepted(string job, string kind, Caller caller);

    [LoggerMessage(LogLevel.Information, "Job {Job} was cancelled with {Caller}")]
    private partial void LogCancelled(string job, Caller caller);

    [LoggerMessage(LogLevel.Information, "Job {Job} was deleted with {Caller}")]
    private partial void LogDeleted(string job, Caller caller);
}
