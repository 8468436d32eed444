using EmCluster.Silo.Compute;
using EmCluster.Silo.Grains;
using EmCluster.Silo.Storage;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace EmCluster.Silo.Service;

/// <summary>
/// Each node's share of the housekeeping. It reminds every unfinished job's grain to run, which revives a job whose
/// coordinator was lost; the job's row is thus its reminder, stored in the same commit. It also expires old jobs, and drains
/// the node when that is told to stop.
/// </summary>
internal sealed partial class Steward(
    JobTable jobs, IGrainFactory grains, ISiloStatusOracle silos, Worker worker, EmClusterOptions options, ILogger<Steward> log)
    : BackgroundService, IHostedLifecycleService
{
    private static readonly TimeSpan TidyEvery = TimeSpan.FromHours(1);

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
                LogFault(error.Message);
            }

            // Between them the nodes sweep about once a second, however many they are.
            await Task.Delay(
                TimeSpan.FromSeconds(Math.Max(1, silos.GetActiveSilos().Length) * (0.5 + Random.Shared.NextDouble())), stoppingToken);
        }
    }

    private async Task SweepAsync(CancellationToken cancel)
    {
        foreach (var id in await jobs.ListUnfinishedAsync(cancel))
        {
            grains.GetGrain<IJobGrain>(id).ResumeAsync().Ignore();
        }

        foreach (var id in await jobs.ListExpiredAsync(options.Retention, cancel))
        {
            await jobs.DeleteAsync(id, cancel);
        }

        if (DateTime.UtcNow - tidied > TidyEvery)
        {
            await jobs.TidyAsync(cancel);
            tidied = DateTime.UtcNow;
        }
    }

    [LoggerMessage(LogLevel.Information, "Draining: finishing the blocks in hand")]
    private partial void LogDraining();

    [LoggerMessage(LogLevel.Warning, "Cannot look for unfinished jobs: {Cause}")]
    private partial void LogFault(string cause);
}
