using EmCluster.Client;
using EmCluster.Jobs;
using EmCluster.Silo.Compute;
using EmCluster.Silo.Storage;
using Orleans.Concurrency;
using Orleans.GrainDirectory;

namespace EmCluster.Silo.Grains;

/// <summary>Steps of one round, to be taken in order until the time is up. Quick steps so share one call and one commit.</summary>
[GenerateSerializer, Immutable, Alias("emcluster.work-order")]
internal sealed record WorkOrder(
    [property: Id(0)] string Job, [property: Id(1)] Slot[] Steps, [property: Id(2)] TimeSpan Time, [property: Id(3)] string? Trace);

/// <summary>The steps that are now stored, and the fault of the next, if it had one.</summary>
[GenerateSerializer, Immutable, Alias("emcluster.work-report")]
internal sealed record WorkReport([property: Id(0)] Slot[] Done, [property: Id(1)] JobError? Fault);

[Alias("emcluster.step")]
internal interface IStepGrain : IGrainWithStringKey
{
    /// <summary>Starts the order unless it is under way; null if it is still so after some seconds, and the caller asks again.</summary>
    [Alias("run")]
    Task<WorkReport?> RunAsync(WorkOrder order);
}

/// <summary>Computes a block's share: one frequency and range of wavenumbers, say, or one batch of stations.</summary>
[Alias("emcluster.block")]
internal interface IBlockGrain : IStepGrain;

/// <summary>Adds a group's shares, in the plan's order, into its piece: one frequency's fields in space, say.</summary>
[Alias("emcluster.group")]
internal interface IGroupGrain : IStepGrain;

[GrainType("emcluster.block"), Reentrant, NodeKeyPlacement, GrainDirectory(NodeKey.Directory)]
internal sealed class BlockGrain(Worker worker) : StepGrain(worker), IBlockGrain
{
    protected override (Slot Slot, byte[] Bytes) Work(OpenJob job, Round round, Slot step)
    {
        var work = job.Definition.Job;
        var share = work.Compute(round, step.Group, step.Block, job, job.Closed);

        // A lone share need not travel to be combined.
        return round.Blocks[step.Group] == 1
            ? (Slot.Piece(step.Round, step.Group), work.Combine(round, step.Group, [share]))
            : (step, share);
    }
}

[GrainType("emcluster.group"), Reentrant, NodeKeyPlacement, GrainDirectory(NodeKey.Directory)]
internal sealed class GroupGrain(Worker worker) : StepGrain(worker), IGroupGrain
{
    protected override (Slot Slot, byte[] Bytes) Work(OpenJob job, Round round, Slot step)
    {
        var shares = Enumerable.Range(0, round.Blocks[step.Group]).Select(block => job.Read(step with { Block = block }));
        return (step, job.Definition.Job.Combine(round, step.Group, [.. shares]));
    }
}

/// <summary>
/// A grain that is named for a step, and lives for as long as that takes. The work outlasts any one call, so it needs no
/// time limit, and is still stored if the coordinator is lost meanwhile.
/// </summary>
internal abstract class StepGrain(Worker worker) : Grain
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private Task<WorkReport>? running;

    public async Task<WorkReport?> RunAsync(WorkOrder order)
    {
        var work = running ??= worker.RunAsync(order, Work);
        await work.WaitAtMostAsync(Patience);
        if (!work.IsCompleted)
        {
            return null;
        }

        running = null;
        DeactivateOnIdle();
        return await work;
    }

    /// <summary>Runs on a compute thread.</summary>
    protected abstract (Slot Slot, byte[] Bytes) Work(OpenJob job, Round round, Slot step);
}
