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
    private const int BatchBytes = 4 << 20;

    private int active;
    private volatile bool draining;

    public bool IsDraining => draining;

    public async Task<WorkReport> RunAsync(WorkOrder order, StepWork work)
    {
        Interlocked.Increment(ref active);
        try
        {
            var (report, saving) = await jobs.RunAsync(order.Job, job => Compute(job, order, work)).ConfigureAwait(false);
            await saving.ConfigureAwait(false);
            return report;
        }
        catch (Exception error)
        {
            return new([], error is OperationCanceledException ? null : Faults.Describe(error));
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
        var round = job.PlanOf(order.Steps[0].Round);
        var (start, bytes) = (Stopwatch.GetTimestamp(), 0L);
        var finished = new List<(Slot Slot, byte[] Bytes)>();
        Client.JobError? fault = null;
        try
        {
            for (var room = true; room && finished.Count < order.Steps.Length && !draining;)
            {
                finished.Add(Step(job, round, order.Steps[finished.Count], order.Trace, work));
                bytes += finished[^1].Bytes.Length;
                room = bytes < BatchBytes && Stopwatch.GetElapsedTime(start) < order.Time;
            }
        }
        catch (Exception error) when (!job.Closed.IsCancellationRequested)
        {
            LogFault(error, job.Id, order.Steps[finished.Count]);
            fault = Faults.Describe(error);
        }

        return (new(order.Steps[..finished.Count], fault), finished.Count > 0 ? job.SaveAsync(finished) : Task.CompletedTask);
    }

    private (Slot Slot, byte[] Bytes) Step(OpenJob job, Round round, Slot step, string? trace, StepWork work)
    {
        using var span = Telemetry.StartStep(job.Id, step, trace, silo.SiloAddress);
        var start = Stopwatch.GetTimestamp();
        var result = work(job, round, step);
        Telemetry.RecordStep(step, Stopwatch.GetElapsedTime(start));
        LogComputed(job.Id, step);
        span?.SetStatus(ActivityStatusCode.Ok);
        return result;
    }

    [LoggerMessage(LogLevel.Debug, "Computed job {Job}, {Step}")]
    private partial void LogComputed(string job, Slot step);

    [LoggerMessage(LogLevel.Warning, "Failed in job {Job}, {Step}")]
    private partial void LogFault(Exception error, string job, Slot step);
}
