using EmCluster.Silo.Compute;
using EmCluster.Silo.Storage;
using Orleans.Concurrency;
using Orleans.GrainDirectory;

namespace EmCluster.Silo.Grains;

/// <summary>A node of the cluster.</summary>
/// <param name="Address">The address and port of its silo.</param>
/// <param name="Threads">Its compute threads.</param>
/// <param name="Busy">How many of them are at work.</param>
/// <param name="Draining">Whether it has been told to stop, and so takes no more work.</param>
/// <param name="Trouble">Why it cannot store work, and so takes none; null if it can.</param>
/// <param name="Memory">What its blocks may hold together, in bytes.</param>
[GenerateSerializer, Immutable, Alias("emcluster.node-status")]
internal sealed record NodeStatus(
    [property: Id(0)] string Address,
    [property: Id(1)] int Threads,
    [property: Id(2)] int Busy,
    [property: Id(3)] bool Draining,
    [property: Id(4)] string? Trouble,
    [property: Id(5)] long Memory);

/// <summary>Speaks for one node.</summary>
[Alias("emcluster.node" + WorkVersion.Suffix)]
internal interface INodeGrain : IGrainWithStringKey
{
    [Alias("describe"), ResponseTimeout("00:00:05")]
    Task<NodeStatus> DescribeAsync();

    [Alias("close"), OneWay]
    Task CloseAsync(string job);
}

[GrainType("emcluster.node" + WorkVersion.Suffix), NodeKeyPlacement, GrainDirectory(NodeKey.Directory)]
internal sealed class NodeGrain(ComputePool pool, Worker worker, OpenJobs jobs, StorageHealth health, ILocalSiloDetails silo)
    : Grain, INodeGrain
{
    public Task<NodeStatus> DescribeAsync() => Task.FromResult(new NodeStatus(
        silo.SiloAddress.Endpoint.ToString(), pool.Threads, pool.Busy, worker.IsDraining, health.Trouble?.Summary, pool.Memory));

    public Task CloseAsync(string job)
    {
        jobs.Close(job);
        return Task.CompletedTask;
    }
}
