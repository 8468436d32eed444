using System.Diagnostics;
using EmCluster.Client;
using EmCluster.Silo.Compute;
using EmCluster.Silo.Storage;
using Microsoft.Extensions.Logging;

namespace EmCluster.Silo.Grains;

/// <summary>Claims a job, has its work done, and keeps its record up to date until it ends or is no longer this node's.</summary>
internal sealed partial class Coordinator(
    IJobStore store,
    OpenJobs jobs,
    Fleet fleet,
    IGrainFactory grains,
    ILocalSiloDetails silo,
    EmClusterOptions options,
    ILogger<Coordinator> log)
{
    /// <summary>How many coordinators may be lost, with no progress between them, before the job is taken to be the cause.</summary>
    public const int MostStarts = 20;

    /// <summary>How often a job's data may be found lost before the store is taken to keep none.</summary>
    private const int MostLosses = 10;

    private static readonly TimeSpan ReportEvery = TimeSpan.FromMilliseconds(250);

    /// <summary>The longest time between two revisions of the record, by which other nodes know that the job is in hand.</summary>
    public static TimeSpan Heartbeat { get; } = TimeSpan.FromSeconds(2);

    public async Task RunAsync(JobRecord record, CancellationToken leaving)
    {
        using var span = Telemetry.Start("job", record.Status.Id, record.Trace)?.SetTag("emcluster.kind", record.Status.Kind);
        record = record.Work == WorkVersion.Current ? record : await AdoptAsync(record, leaving);
        var journal = new JobJournal(store, record, leaving);
        if (!await journal.SaveAsync(Claim))
        {
            return;
        }

        LogStarted(record.Status.Id, record.Status.Kind);
        var ticket = new JobTicket(record.Status.Id, record.Status.Priority, span?.Id ?? record.Trace);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(leaving);
        var steps = new JobSteps(ticket, jobs, new(ticket, options.CheckpointInterval, grains, fleet), log, stop.Token);
        var work = EndAsync(steps, journal);
        work.Ignore();
        try
        {
            if (await ReportUntilAsync(work, steps, journal, leaving) is { } end && await journal.SaveAsync(end))
            {
                var status = journal.Record.Status;
                span?.SetStatus(status.HasResults ? ActivityStatusCode.Ok : ActivityStatusCode.Error, status.Error?.Message);
                Telemetry.RecordJob(status);
                LogEnded(status.Id, status.State, status.Error?.Message ?? "");
            }
        }
        finally
        {
            stop.Cancel();
        }
    }

    private static Func<JobRecord, JobRecord> Failure(JobError error) => record => record.End(JobState.Failed, error);

    /// <summary>Stores the progress until there is a last change to make; null if the record is changed by another first.</summary>
    private static async Task<Func<JobRecord, JobRecord>?> ReportUntilAsync(
        Task<Func<JobRecord, JobRecord>> work, JobSteps steps, JobJournal journal, CancellationToken leaving)
    {
        var reported = Stopwatch.StartNew();
        while (true)
        {
            await work.WaitAtMostAsync(ReportEvery);
            leaving.ThrowIfCancellationRequested();
            if (work.IsCompleted)
            {
                // Work is cancelled when a node has been told that the job is over, which the record will show.
                return work.IsCanceled ? null : await work;
            }

            if (DateTimeOffset.UtcNow > journal.Record.Status.Deadline)
            {
                return Failure(new("The job did not end by its deadline. Give it a later one, or a higher priority.", badInput: false));
            }

            if (steps.Progress > journal.Record.Status.Progress || reported.Elapsed > Heartbeat)
            {
                reported.Restart();
                if (!await journal.SaveAsync(record => WithProgress(record, steps)))
                {
                    return null;
                }
            }
        }
    }

    private static JobRecord WithProgress(JobRecord record, JobSteps steps) => steps.Progress > record.Status.Progress
        ? record with { Status = record.Status with { Progress = steps.Progress }, Starts = 0, Backlog = steps.Backlog }
        : record with { Backlog = steps.Backlog };

    private JobRecord Claim(JobRecord record) => record with
    {
        Status = record.Status with { State = JobState.Running, Coordinator = silo.SiloAddress.Endpoint.ToString() },
        Node = silo.SiloAddress.ToParsableString(),
        Starts = record.Starts + 1,
    };

    /// <summary>Makes a job of an earlier release one of this, which the nodes of that release then leave alone.</summary>
    private async Task<JobRecord> AdoptAsync(JobRecord record, CancellationToken cancel)
    {
        var begun = await store.DiscardEarlierWorkAsync(record.Status.Id, cancel) || record.Status.Progress > 0;
        return record.StartAgain(begun ? WorkVersion.StartedAgain : null);
    }

    /// <summary>Does all that is left of the job, and returns the change that ends its record.</summary>
    private async Task<Func<JobRecord, JobRecord>> EndAsync(JobSteps steps, JobJournal journal)
    {
        if (journal.Record.Starts > MostStarts)
        {
            return Failure(new($"{MostStarts} nodes were lost while coordinating the job; they may lack memory.", badInput: false));
        }

        for (var losses = 1; ; losses++)
        {
            try
            {
                HashSet<Slot> stored = [.. await store.ListWorkAsync(steps.Id, steps.Cancel)];
                var last = await new Rounds(steps, store).ComputeAsync(stored);
                return await new Publisher(steps, store, journal).PublishAsync(last, stored);
            }
            catch (Exception error) when (Faults.IsLoss(error) && losses < MostLosses)
            {
                LogLoss(steps.Id, error.GetBaseException().Message);
                await store.AuditAsync(steps.Id, steps.Cancel);
            }
            catch (Exception error) when (Faults.IsLoss(error))
            {
                return Failure(new($"Stored work was lost {MostLosses} times. Check that all nodes share one store.", badInput: false));
            }
            catch (Exception error) when (error is not (OperationCanceledException or ObjectDisposedException))
            {
                return record => WithProgress(record, steps).End(JobState.Failed, Faults.Describe(error));
            }
        }
    }

    [LoggerMessage(LogLevel.Information, "Coordinating job {Job} ({Kind})")]
    private partial void LogStarted(string job, string kind);

    [LoggerMessage(LogLevel.Information, "Job {Job} ended: {State} {Error}")]
    private partial void LogEnded(string job, JobState state, string error);

    [LoggerMessage(LogLevel.Warning, "Computing again what is missing of job {Job}. {Cause}")]
    private partial void LogLoss(string job, string cause);
}
