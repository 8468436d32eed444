using EmCluster.Client;
using EmCluster.Jobs;
using EmCluster.Silo.Compute;
using EmCluster.Silo.Storage;
using Orleans.Concurrency;
using Orleans.GrainDirectory;

namespace EmCluster.Silo.Grains;

/// <summary>Steps of one round, to be taken in order until the time is up. Quick steps so share one call and one commit.</summary>
/// <param name="Job">Whose they are.</param>
/// <param name="Steps">All of one kind.</param>
/// <param name="Time">After which no further step is begun.</param>
/// <param name="Plan">The round whose plan the steps need: their own, or for parts of the tables the last.</param>
/// <param name="Memory">What a step holds, in bytes.</param>
[GenerateSerializer, Immutable, Alias("emcluster.work-order")]
internal sealed record WorkOrder(
    [property: Id(0)] JobTicket Job,
    [property: Id(1)] Slot[] Steps,
    [property: Id(2)] TimeSpan Time,
    [property: Id(3)] int Plan,
    [property: Id(4)] long Memory);

/// <summary>The steps that are now stored, and the fault of the next or what it found lost, if either stopped it.</summary>
[GenerateSerializer, Immutable, Alias("emcluster.work-report")]
internal sealed record WorkReport(
    [property: Id(0)] Slot[] Done, [property: Id(1)] JobError? Fault, [property: Id(2)] string? Lost = null);

[Alias("emcluster.step" + WorkVersion.Suffix)]
internal interface IStepGrain : IGrainWithStringKey
{
    /// <summary>Starts the order unless it is under way; null if it is still so after some seconds, and the caller asks again.</summary>
    [Alias("run")]
    Task<WorkReport?> RunAsync(WorkOrder order);
}

/// <summary>Computes a block's share: one frequency and range of wavenumbers, say, or one batch of stations.</summary>
[Alias("emcluster.block" + WorkVersion.Suffix)]
internal interface IBlockGrain : IStepGrain;

/// <summary>Adds a group's shares, in the plan's order, into its piece: one frequency's fields in space, say.</summary>
[Alias("emcluster.group" + WorkVersion.Suffix)]
internal interface IGroupGrain : IStepGrain;

/// <summary>Writes a stretch of rows of a job's tables.</summary>
[Alias("emcluster.part" + WorkVersion.Suffix)]
internal interface IPartGrain : IStepGrain;

[GrainType("emcluster.block" + WorkVersion.Suffix), Reentrant, NodeKeyPlacement, GrainDirectory(NodeKey.Directory)]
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

[GrainType("emcluster.group" + WorkVersion.Suffix), Reentrant, NodeKeyPlacement, GrainDirectory(NodeKey.Directory)]
internal sealed class GroupGrain(Worker worker) : StepGrain(worker), IGroupGrain
{
    protected override (Slot Slot, byte[] Bytes) Work(OpenJob job, Round round, Slot step)
    {
        var shares = Enumerable.Range(0, round.Blocks[step.Group]).Select(block => job.Read(step with { Block = block }));
        return (step, job.Definition.Job.Combine(round, step.Group, [.. shares]));
    }
}

[GrainType("emcluster.part" + WorkVersion.Suffix), Reentrant, NodeKeyPlacement, GrainDirectory(NodeKey.Directory)]
internal sealed class PartGrain(Worker worker) : StepGrain(worker), IPartGrain
{
    protected override (Slot Slot, byte[] Bytes) Work(OpenJob job, Round round, Slot step)
    {
        var files = new ResultFiles(job);
        ((IPartedJob)job.Definition.Job).WritePart(round, step.Group, job.Uncached, files, job.Closed);
        return (Slot.Piece(step.Round, step.Group), TablePart.Write(files.Written));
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
