using System.Diagnostics;
using EmCluster.Client;
using EmCluster.Silo.Compute;
using EmCluster.Silo.Grains;
using EmCluster.Silo.Storage;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace EmCluster.Silo.Service;

/// <summary>
/// Each node's share of the cluster's housekeeping. It finds a coordinator for every unfinished job that has none, or whose own has
/// left or stopped writing to the record; the job's row is thus its reminder, stored in the same commit. It also expires old jobs,
/// and drains the node when that is told to stop.
/// </summary>
internal sealed partial class Steward(
    SqlStore store,
    StorageHealth health,
    Fleet fleet,
    ISiloStatusOracle silos,
    Worker worker,
    EmClusterOptions options,
    ILogger<Steward> log) : BackgroundService, IHostedLifecycleService
{
    private static readonly TimeSpan TidyEvery = TimeSpan.FromHours(1);
    private static readonly TimeSpan Lease = 4 * Coordinator.Heartbeat;

    /// <summary>When each unfinished job was first seen at its present revision. No other node's clock is trusted.</summary>
    private Dictionary<(string Job, long Revision), long> seen = [];

    private DateTime tidied = DateTime.MinValue;

    /// <summary>How long blocks in hand may take to finish. Any that take longer are computed again elsewhere.</summary>
    public static TimeSpan DrainTime { get; } = TimeSpan.FromSeconds(20);

    public async Task StoppingAsync(CancellationToken cancellationToken)
    {
        LogDraining();
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        limit.CancelAfter(DrainTime);
        await worker.DrainAsync(limit.Token);
    }

    public Task StartingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!worker.IsDraining)
        {
            try
            {
                await (silos.CurrentStatus == SiloStatus.Active ? SweepAsync(stoppingToken) : Task.CompletedTask);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                // No coordinator could write during an outage, so its time does not count against them.
                seen = [];
                if (error is not ClusterException { IsOutage: true })
                {
                    LogFault(error.Message);
                }
            }

            // Between them the nodes sweep about once a second, but each often enough to see a lease run out.
            var seconds = Math.Clamp(silos.GetActiveSilos().Length, 1, Lease.TotalSeconds / 2);
            await Task.Delay(TimeSpan.FromSeconds(seconds * (0.5 + Random.Shared.NextDouble())), stoppingToken);
        }
    }

    private async Task SweepAsync(CancellationToken cancel)
    {
        var unfinished = await store.Jobs.ListUnfinishedAsync(cancel);
        Revive(health.Trouble is null ? unfinished : []);
        foreach (var id in await store.Jobs.ListExpiredAsync(options.Retention, cancel))
        {
            await store.DeleteAsync(id, cancel);
            LogExpired(id);
        }

        if (unfinished is [])
        {
            await store.ShrinkAsync(cancel);
        }

        if (DateTime.UtcNow - tidied > TidyEvery)
        {
            tidied = DateTime.UtcNow;
            await store.TidyAsync(cancel);
        }
    }

    private void Revive(List<JobRecord> unfinished)
    {
        var now = Stopwatch.GetTimestamp();
        var active = silos.GetActiveSilos().Select(node => node.ToParsableString()).ToHashSet();
        seen = unfinished.Select(job => (job.Status.Id, job.Revision)).ToDictionary(key => key, key => seen.GetValueOrDefault(key, now));
        foreach (var job in unfinished.Where(job => job.Work <= WorkVersion.Current))
        {
            var hasCoordinator = job.Node is not null && active.Contains(job.Node);
            if (!hasCoordinator || Stopwatch.GetElapsedTime(seen[(job.Status.Id, job.Revision)]) > Lease)
            {
                fleet.ChooseCoordinator(job.Status.Id).ResumeAsync(job.Revision).Ignore();
            }
        }
    }

    [LoggerMessage(LogLevel.Information, "Job {Job} has expired, and is removed")]
    private partial void LogExpired(string job);

    [LoggerMessage(LogLevel.Information, "Draining: finishing the blocks in hand")]
    private partial void LogDraining();

    [LoggerMessage(LogLevel.Warning, "Cannot look for unfinished jobs: {Cause}")]
    private partial void LogFault(string cause);
}
