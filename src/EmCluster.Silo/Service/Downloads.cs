using System.Net;
using EmCluster.Client;
using EmCluster.Silo.Storage;
using Microsoft.Extensions.Logging;

namespace EmCluster.Silo.Service;

/// <summary>Serves result files, checking them on the way. A job whose results prove damaged is computed again.</summary>
internal sealed partial class Downloads(JobService jobs, SqlStore store, ILogger<Downloads> log)
{
    /// <summary>The file, and its hash unless it is of release 1.</summary>
    public async Task<(Stream Content, string? Sha256)> OpenAsync(Caller caller, string id, string name, CancellationToken cancel)
    {
        var record = await jobs.FindAsync(caller, id, cancel);
        var status = record.Status;
        if (!status.Files.Contains(name))
        {
            throw new ClusterException(
                HttpStatusCode.NotFound,
                status.HasResults ? $"Job {id} has no file {name}; it has {string.Join(", ", status.Files)}." : status.WhyNoResults);
        }

        if (Array.Find(record.Results, file => file.Name == name) is not { } stored)
        {
            return (await OpenOfRelease1Async(id, name, $"{record.Edition}/{name}", cancel), null);
        }

        ClusterException Damaged()
        {
            ComputeAgainAsync(record, name).Ignore();
            return ClusterException.Outage($"{name} is damaged, so job {id} is being computed again. Wait for it to end.");
        }

        var chunks = new StoredFileReader(store.Objects, id, stored, Damaged, cancel);
        return (new VerifiedStream(chunks, stored.Describe(), Damaged), stored.Sha256);
    }

    private async Task<Stream> OpenOfRelease1Async(string id, string name, string file, CancellationToken cancel)
    {
        // That release did not keep a finished job's inputs.
        ClusterException Damaged() => new(HttpStatusCode.Gone, $"The database has lost part of {name}. Submit job {id} again.");

        var length = await store.Objects.InDatabase.MeasureAsync(id, file, cancel) ?? throw Damaged();
        return new StoredFileReader(store.Objects.InDatabase, id, new(name, [new(file, length)]), Damaged, cancel);
    }

    /// <summary>Makes the job an unfinished one, which a steward then finds. One that has changed meanwhile is left as it is.</summary>
    private async Task ComputeAgainAsync(JobRecord record, string name)
    {
        var again = record.StartAgain(JobStatus.ComputedAgain) with { Work = Math.Max(record.Work, WorkVersion.Current) };
        again = again with { Status = again.Status with { Deadline = null } };
        if (await store.Jobs.UpdateAsync(again, CancellationToken.None, reopened: true))
        {
            LogDamaged(name, record.Status.Id);
        }
    }

    [LoggerMessage(LogLevel.Error, "The stored {File} of job {Job} is damaged, so the job is computed again")]
    private partial void LogDamaged(string file, string job);
}
