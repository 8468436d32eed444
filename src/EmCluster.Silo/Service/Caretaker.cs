using EmCluster.Numerics;
using EmCluster.Silo.Compute;
using EmCluster.Silo.Storage;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace EmCluster.Silo.Service;

/// <summary>A node's care of itself: it probes its storage, gives back the memory of ended jobs, and logs who comes and goes.</summary>
internal sealed partial class Caretaker(
    ServerStorage storage, ComputePool pool, OpenJobs jobs, ISiloStatusOracle silos, ILogger<Caretaker> log)
    : BackgroundService, ISiloStatusListener
{
    /// <summary>A heap this small is not worth a full collection.</summary>
    private const long SmallHeap = 64 << 20;

    private long droppedWhenReleased;

    public void SiloStatusChangeNotification(SiloAddress updatedSilo, SiloStatus status)
    {
        if (status == SiloStatus.Dead)
        {
            LogGone(updatedSilo.Endpoint);
        }
        else if (status is SiloStatus.Active or SiloStatus.ShuttingDown)
        {
            LogChange(updatedSilo.Endpoint, status == SiloStatus.Active ? "has joined" : "is leaving");
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        silos.SubscribeToSiloStatusEvents(this);
        using var ticks = new PeriodicTimer(TimeSpan.FromSeconds(1));
        for (var dropped = 0L; await ticks.WaitForNextTickAsync(stoppingToken); dropped = jobs.Dropped)
        {
            // A tick after a job has gone, so that its blocks have stopped.
            ReleaseMemory(dropped);
            await storage.ProbeAsync(stoppingToken);
        }
    }

    /// <summary>A full collection stops every thread, so a busy node makes one only when it is short of memory.</summary>
    private void ReleaseMemory(long dropped)
    {
        var heap = Math.Max(GC.GetTotalMemory(forceFullCollection: false), GC.GetGCMemoryInfo().TotalCommittedBytes);
        if (dropped > droppedWhenReleased && heap > SmallHeap && (pool.Busy == 0 || heap > pool.Memory))
        {
            droppedWhenReleased = dropped;
            ScratchPool.Release();
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Node {Node} is dead or has left; others take over its work")]
    private partial void LogGone(System.Net.IPEndPoint node);

    [LoggerMessage(LogLevel.Information, "Node {Node} {Change}")]
    private partial void LogChange(System.Net.IPEndPoint node, string change);
}
