using EmCluster.Client;
using EmCluster.Silo.Compute;
using EmCluster.Silo.Grains;
using EmCluster.Silo.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace EmCluster.Silo.Hosting;

/// <summary>
/// A cluster of one silo inside this process, for one job. It starts while the caller reads that job. It has no peers to
/// take leave of, so it ends with the process, which is sooner than it could be shut down.
/// </summary>
internal sealed class EmbeddedSilo : IDisposable
{
    private static readonly TimeSpan LongWork = TimeSpan.FromSeconds(30);

    private readonly FolderStore store = new();
    private readonly Task<IHost> starting;

    public EmbeddedSilo(int threads, Action? writing = null) => (store.Writing, starting) = (writing, Task.Run(() => StartAsync(threads)));

    /// <summary>Runs the job into the folder, and returns how it ended. The folder's warnings are added to the job's.</summary>
    public async Task<JobStatus> RunAsync(JobDefinition job, ResultFolder folder, IRunObserver observer, CancellationToken cancel)
    {
        folder.RequireRoomFor(System.Text.Encoding.UTF8.GetString(job.Document));
        var resumed = store.Accept(job, folder);
        if (resumed)
        {
            observer.Resumed();
        }

        var host = await starting.WaitAsync(cancel);
        var grain = host.Services.GetRequiredService<Fleet>().ChooseCoordinator(Submit());
        var status = (await grain.WatchAsync())!;
        while (!status.IsFinished)
        {
            cancel.ThrowIfCancellationRequested();
            observer.Report(status.Progress);
            status = (await grain.WatchAsync())!;
        }

        // Long work is worth its checkpoint for as long as a full disk, say, may keep its results from their place.
        var worthKeeping = (resumed || status.Finished - status.Submitted > LongWork) && status.Error is not { BadInput: true };
        if (!worthKeeping)
        {
            store.DiscardCheckpoint();
        }

        if (status.HasResults)
        {
            status = status with { Warnings = [.. status.Warnings, .. folder.Commit()] };
            store.DiscardCheckpoint();
        }

        return status;
    }

    public void Dispose()
    {
        if (starting.IsCompletedSuccessfully)
        {
            starting.Result.Services.GetRequiredService<OpenJobs>().Dispose();
        }

        store.Dispose();
    }

    private string Submit()
    {
        using var span = Telemetry.StartSubmission();
        return store.Submit(span?.Id);
    }

    private async Task<IHost> StartAsync(int threads)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddSingleton<IHostLifetime, CallerLifetime>().AddSingleton<IJobStore>(store);
        builder.UseOrleans(silo => silo.UseSocketlessClustering().UseSmallLocationCache().AddJobGrains(new() { Threads = threads }));
        var host = builder.Build();
        await host.StartAsync();

        // The silo is ready when its own node has answered.
        await host.Services.GetRequiredService<Fleet>().MeetAsync();
        return host;
    }
}

/// <summary>Hears how an embedded run goes.</summary>
internal interface IRunObserver : IProgress<double>
{
    /// <summary>The run carries on from one that was stopped.</summary>
    void Resumed();
}
