using System.Diagnostics;
using EmCluster.Client;
using EmCluster.Jobs;
using EmCluster.Silo.Compute;
using EmCluster.Silo.Storage;
using Microsoft.Extensions.Logging;

namespace EmCluster.Silo.Grains;

/// <summary>Takes one job from where the store has it to its end: plans each round, has it computed, then writes the results.</summary>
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

    private const int MostWarnings = 100;
    private static readonly TimeSpan ReportEvery = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan CheckEvery = TimeSpan.FromSeconds(2);

    private Func<double> progress = () => 0;

    public async Task RunAsync(JobRecord record, CancellationToken leaving)
    {
        using var span = Telemetry.Start("job", record.Status.Id, record.Trace)?.SetTag("emcluster.kind", record.Status.Kind);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(leaving);
        record = record.Work == WorkVersion.Current ? record : await StartAgainAsync(record, leaving);
        var status = record.Status with { State = JobState.Running, Coordinator = silo.SiloAddress.Endpoint.ToString() };
        record = record with { Status = status, Starts = record.Starts + 1 };
        if (!await store.UpdateAsync(record, leaving))
        {
            return;
        }

        LogStarted(status.Id, status.Kind);
        var work = EndAsync(record, span?.Id ?? record.Trace, stop.Token);
        work.Ignore();
        if (await ReportUntilAsync(work, record, leaving) is { } ended && await store.UpdateAsync(ended, leaving))
        {
            span?.SetStatus(ended.Status.HasResults ? ActivityStatusCode.Ok : ActivityStatusCode.Error, ended.Status.Error?.Message);
            Telemetry.RecordJob(ended.Status);
            LogEnded(status.Id, ended.Status.State, ended.Status.Error?.Message ?? "");
        }

        stop.Cancel();
        fleet.Close(status.Id);
    }

    private async Task<JobRecord> StartAgainAsync(JobRecord record, CancellationToken cancel)
    {
        var begun = await store.DiscardWorkAsync(record.Status.Id, cancel) || record.Status.Progress > 0;
        var status = record.Status with { Progress = 0, Warnings = begun ? new[] { WorkVersion.StartedAgain } : [] };
        return record with { Status = status, Starts = 0, Work = WorkVersion.Current };
    }

    /// <summary>Stores the progress until the work gives the final record; null if the job is cancelled or deleted first.</summary>
    private async Task<JobRecord?> ReportUntilAsync(Task<JobRecord> work, JobRecord record, CancellationToken leaving)
    {
        var reported = Stopwatch.StartNew();
        while (true)
        {
            await work.WaitAtMostAsync(ReportEvery);
            leaving.ThrowIfCancellationRequested();
            if (work.IsCompleted)
            {
                return await work;
            }

            var advanced = progress() > record.Status.Progress;
            record = advanced ? record with { Status = record.Status with { Progress = progress() }, Starts = 0 } : record;
            if (advanced || reported.Elapsed > CheckEvery)
            {
                reported.Restart();
                if (!await store.UpdateAsync(record, leaving))
                {
                    return null;
                }
            }
        }
    }

    private async Task<JobRecord> EndAsync(JobRecord record, string? trace, CancellationToken cancel)
    {
        try
        {
            if (record.Starts > MostStarts)
            {
                throw new JobFailedException(new($"{MostStarts} nodes were lost while coordinating the job; they may lack memory.", false));
            }

            var last = await ComputeAsync(record.Status.Id, trace, cancel);
            var computed = DateTimeOffset.UtcNow;
            return await AttemptAsync(record.Status.Id, job => Write(job, last, record, computed, trace), cancel);
        }
        catch (Exception error) when (error is not (OperationCanceledException or ObjectDisposedException))
        {
            var status = record.Status with { State = JobState.Failed, Finished = DateTimeOffset.UtcNow, Error = Faults.Describe(error) };
            return record with { Status = status with { Progress = Math.Max(status.Progress, progress()) } };
        }
    }

    /// <summary>Computes every round that is not yet stored, and returns the last.</summary>
    private async Task<Round> ComputeAsync(string id, string? trace, CancellationToken cancel)
    {
        var dispatcher = new Dispatcher(id, trace, options.CheckpointInterval, grains, fleet);
        var meeting = fleet.MeetAsync();
        var stored = await store.ListLatestRoundAsync(id, cancel);
        var (before, round) = stored.Count == 0
            ? (0, (await PlanAsync(id, job => job.Definition.Job.FirstRound(), cancel))!)
            : await AttemptAsync(id, job => Recall(job, stored[0].Round), cancel);
        await meeting;
        while (true)
        {
            var (ledger, from, to) = (new RoundLedger(round, stored), before, round.Progress);

            // The last hundredth stands for writing the results.
            progress = () => 0.99 * Math.Clamp(from + (to - from) * ledger.Progress, 0, 1);
            await dispatcher.RunAsync(ledger, cancel);
            if (await PlanAsync(id, job => job.Definition.Job.NextRound(round, job, job.Closed), cancel) is not { } next)
            {
                return round;
            }

            (before, round, stored) = (round.Progress, next, []);
        }
    }

    private static (double Before, Round Round) Recall(OpenJob job, int round) =>
        (round == 0 ? 0 : job.PlanOf(round - 1).Progress, job.PlanOf(round));

    private async Task<Round?> PlanAsync(string id, Func<OpenJob, Round?> plan, CancellationToken cancel)
    {
        var round = await AttemptAsync(id, plan, cancel);
        if (round is not null)
        {
            await store.SaveAsync(id, [(Slot.Plan(round.Number), StoredPlan.Write(round))], cancel);
        }

        return round;
    }

    private JobRecord Write(OpenJob job, Round last, JobRecord record, DateTimeOffset computed, string? trace)
    {
        using var span = Telemetry.Start("write", job.Id, trace);
        var edition = Guid.NewGuid().ToString("N");
        var files = new ResultWriter(name => store.CreateResult(job.Id, edition, name, job.Closed));
        var outcome = files.Write(job, last, record.Status, computed);
        var status = record.Status with
        {
            State = outcome.Flagged ? JobState.Flagged : JobState.Done,
            Progress = 1,
            Finished = DateTimeOffset.UtcNow,
            Files = files.Names.ToArray(),
            Warnings = outcome.Warnings.Take(MostWarnings).ToArray(),
        };
        return record with { Status = status, Edition = edition };
    }

    /// <summary>Runs one of the coordinator's own steps on a compute thread, with as many attempts as a block has.</summary>
    private async Task<T> AttemptAsync<T>(string id, Func<OpenJob, T> step, CancellationToken cancel)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                cancel.ThrowIfCancellationRequested();
                return await jobs.RunAsync(id, step);
            }
            catch (Exception error) when (error is not (InputException or OperationCanceledException) && attempt < Faults.MostAttempts)
            {
                LogFault(error, id);
            }
        }
    }

    [LoggerMessage(LogLevel.Information, "Coordinating job {Job} ({Kind})")]
    private partial void LogStarted(string job, string kind);

    [LoggerMessage(LogLevel.Information, "Job {Job} ended: {State} {Error}")]
    private partial void LogEnded(string job, JobState state, string error);

    [LoggerMessage(LogLevel.Warning, "Failed in planning or writing job {Job}")]
    private partial void LogFault(Exception error, string job);
}
