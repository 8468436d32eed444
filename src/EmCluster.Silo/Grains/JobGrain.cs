using EmCluster.Client;
using EmCluster.Silo.Storage;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Concurrency;
using Orleans.Placement;

namespace EmCluster.Silo.Grains;

/// <summary>A job's coordinator. It keeps nothing that is not in the store, so any node can take its place.</summary>
[Alias("emcluster.job")]
internal interface IJobGrain : IGrainWithStringKey
{
    /// <summary>Takes the job up from where the store has it, unless it is already under way.</summary>
    [Alias("resume")]
    Task ResumeAsync();

    /// <summary>Resumes the job, and answers when it ends or a moment has passed; null if there is no such job.</summary>
    [Alias("watch")]
    Task<JobStatus?> WatchAsync();
}

[GrainType("emcluster.job"), Reentrant, RandomPlacement]
internal sealed class JobGrain(IJobStore store, IServiceProvider services) : Grain, IJobGrain, IDisposable
{
    private static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(250);

    private readonly CancellationTokenSource leaving = new();
    private Task running = Task.CompletedTask;

    public Task ResumeAsync()
    {
        if (running.IsCompleted)
        {
            running = RunAsync();
            running.Ignore();
        }

        return Task.CompletedTask;
    }

    public async Task<JobStatus?> WatchAsync()
    {
        await ResumeAsync();
        var run = running;
        await run.WaitAtMostAsync(Moment);
        if (run.IsFaulted)
        {
            await run;
        }

        return (await store.FindAsync(this.GetPrimaryKeyString(), leaving.Token))?.Status;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) => leaving.CancelAsync();

    public void Dispose() => leaving.Dispose();

    private async Task RunAsync()
    {
        DelayDeactivation(TimeSpan.FromDays(365));
        try
        {
            if (await store.FindAsync(this.GetPrimaryKeyString(), leaving.Token) is { Status.IsFinished: false } record)
            {
                await services.GetRequiredService<Coordinator>().RunAsync(record, leaving.Token);
            }
        }
        finally
        {
            DeactivateOnIdle();
        }
    }
}
