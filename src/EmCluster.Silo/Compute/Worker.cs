using System.Diagnostics;
using EmCluster.Jobs;
using EmCluster.Silo.Grains;
using EmCluster.Silo.Storage;
using Microsoft.Extensions.Logging;

namespace EmCluster.Silo.Compute;

/// <summary>One step's arithmetic: the bytes, and the slot in which they belong.</summary>
internal delegate (Slot Slot, byte[] Bytes) StepWork(OpenJob job, Round round, Slot step);

/// <summary>Carries out work orders on this node: computes their steps in turn, and stores them together.</summary>
internal sealed partial class Worker(OpenJobs jobs, ILocalSiloDetails silo, ILogger<Worker> log)
{
    private int active;
    private long computed;
    private volatile bool draining;

    public bool IsDraining => draining;

    /// <summary>How many steps the node has computed since it started.</summary>
    public long Computed => Interlocked.Read(ref computed);

    public async Task<WorkReport> RunAsync(WorkOrder order, StepWork work)
    {
        Interlocked.Increment(ref active);
        try
        {
            var (report, saving) = await jobs.RunAsync(order.Job, job => Compute(job, order, work), order.Memory).ConfigureAwait(false);
            await saving.ConfigureAwait(false);
            return report;
        }
        catch (Exception error)
        {
            return Faults.IsLoss(error) ? new([], null, Faults.LossIn(error))
                : new([], error is OperationCanceledException ? null : Faults.Describe(error));
        }
        finally
        {
            Interlocked.Decrement(ref active);
        }
    }

    /// <summary>Takes no more work, and waits until what is in hand has been stored.</summary>
    public async Task DrainAsync(CancellationToken cancel)
    {
        draining = true;
        while (Volatile.Read(ref active) > 0 && !cancel.IsCancellationRequested)
        {
            await Task.Delay(20, CancellationToken.None);
        }
    }

    private (WorkReport Report, Task Saving) Compute(OpenJob job, WorkOrder order, StepWork work)
    {
        var round = job.PlanOf(order.Plan);
        var start = Stopwatch.GetTimestamp();
        var done = 0;
        var bytes = 0L;
        var unsaved = new List<(Slot Slot, byte[] Bytes)>();
        var saving = Task.CompletedTask;
        Client.JobError? fault = null;
        try
        {
            for (var room = true; room && done < order.Steps.Length && !draining; done++)
            {
                unsaved.Add(Step(job, round, order.Steps[done], order.Job.Trace, work));
                bytes += unsaved[^1].Bytes.Length;
                if (bytes >= job.Store.BatchBytes)
                {
                    saving = job.SaveAsync(unsaved);
                    unsaved = [];
                    bytes = 0;
                }

                // The order ends with the first save that must be waited for.
                room = saving.IsCompletedSuccessfully && Stopwatch.GetElapsedTime(start) < order.Time;
            }
        }
        catch (Exception error) when (!job.Closed.IsCancellationRequested && !Faults.IsLoss(error))
        {
            LogFault(error, job.Id, order.Steps[done]);
            fault = Faults.Describe(error);
        }

        return (new(order.Steps[..done], fault), unsaved.Count > 0 ? job.SaveAsync(unsaved) : saving);
    }

    private (Slot Slot, byte[] Bytes) Step(OpenJob job, Round round, Slot step, string? trace, StepWork work)
    {
        using var span = Telemetry.StartStep(job.Id, step, trace, silo.SiloAddress);
        var start = Stopwatch.GetTimestamp();
        var result = work(job, round, step);
        Telemetry.RecordStep(step, Stopwatch.GetElapsedTime(start));
        LogComputed(job.Id, step);
        Interlocked.Increment(ref computed);
        span?.SetStatus(ActivityStatusCode.Ok);
        return result;
    }

    [LoggerMessage(LogLevel.Debug, "Computed job {Job}, {Step}")]
    private partial void LogComputed(string job, Slot step);

    [LoggerMessage(LogLevel.Warning, "Failed in job {Job}, {Step}")]
    private partial void LogFault(Exception error, string job, Slot step);
}
