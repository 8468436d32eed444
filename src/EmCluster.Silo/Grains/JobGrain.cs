using EmCluster.Client;
using EmCluster.Silo.Storage;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Concurrency;
using Orleans.GrainDirectory;

namespace EmCluster.Silo.Grains;

/// <summary>
/// A job's coordinator on one node. It keeps nothing that is not in the store, so any node can take its place, and the job's record
/// and not Orleans' directory says which has.
/// </summary>
[Alias("emcluster.job" + WorkVersion.Suffix)]
internal interface IJobGrain : IGrainWithStringKey
{
    /// <summary>Takes the job up from where the store has it, unless its record has moved on from the one that the caller saw.</summary>
    [Alias("resume")]
    Task ResumeAsync(long revision);

    /// <summary>Takes the job up unless it is under way here, and answers when it ends or a moment has passed.</summary>
    [Alias("watch")]
    Task<JobStatus?> WatchAsync();
}

[GrainType("emcluster.job" + WorkVersion.Suffix), Reentrant, NodeKeyPlacement, GrainDirectory(NodeKey.Directory)]
internal sealed class JobGrain(IJobStore store, Fleet fleet, ILocalSiloDetails silo, IServiceProvider services)
    : Grain, IJobGrain, IDisposable
{
    private static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(250);

    private readonly CancellationTokenSource leaving = new();
    private Task running = Task.CompletedTask;

    private string Id => NodeKey.NameOf(this.GetGrainId());

    public Task ResumeAsync(long revision)
    {
        Resume(revision).Ignore();
        return Task.CompletedTask;
    }

    public async Task<JobStatus?> WatchAsync()
    {
        var run = Resume(revision: null);
        await run.WaitAtMostAsync(Moment);
        if (run.IsFaulted)
        {
            await run;
        }

        return (await store.FindAsync(Id, leaving.Token))?.Status;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) => leaving.CancelAsync();

    public void Dispose() => leaving.Dispose();

    private static bool IsRunnable(JobRecord? record) => record is { Status.IsFinished: false, Work: <= WorkVersion.Current };

    private Task Resume(long? revision) => running.IsCompleted ? running = RunAsync(revision) : running;

    private async Task RunAsync(long? revision)
    {
        DelayDeactivation(TimeSpan.FromDays(365));
        try
        {
            var record = await store.FindAsync(Id, leaving.Token);
            var isOurs = revision is null || record?.Revision == revision;
            while (isOurs && IsRunnable(record))
            {
                await services.GetRequiredService<Coordinator>().RunAsync(record!, leaving.Token);

                // After a failover the record may be an earlier one of this node's.
                record = await store.FindAsync(Id, leaving.Token);
                isOurs = record?.Node is null || record.Node == silo.SiloAddress.ToParsableString();
                if (record is not { Status.IsFinished: false })
                {
                    fleet.Close(Id);
                }
            }
        }
        finally
        {
            DeactivateOnIdle();
        }
    }
}
