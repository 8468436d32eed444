using Orleans.GrainDirectory;
using Orleans.Placement;
using Orleans.Runtime.Placement;

namespace EmCluster.Silo.Grains;

/// <summary>
/// Keys that name their grain's node. The coordinator knows which nodes have free threads, which no placement strategy does;
/// and a grain that says where it lives needs no directory, so the loss of one node delays no call to another.
/// </summary>
internal static class NodeKey
{
    public const string Directory = "emcluster.by-key";

    public static string Of(string name, SiloAddress node) => $"{name}|{node.ToParsableString()}";

    public static string NameOf(GrainId grain) => grain.Key.ToString().Split('|')[0];

    public static SiloAddress NodeOf(GrainId grain)
    {
        var key = grain.Key.ToString();
        return SiloAddress.FromParsableString(key[(key.LastIndexOf('|') + 1)..]);
    }
}

[Serializable, GenerateSerializer, Immutable, SuppressReferenceTracking, Alias("emcluster.by-key")]
internal sealed class NodeKeyPlacement : PlacementStrategy
{
    public override bool IsUsingGrainDirectory => false;
}

[AttributeUsage(AttributeTargets.Class)]
internal sealed class NodeKeyPlacementAttribute() : PlacementAttribute(new NodeKeyPlacement());

internal sealed class NodeKeyDirector : IPlacementDirector
{
    public Task<SiloAddress> OnAddActivation(PlacementStrategy strategy, PlacementTarget target, IPlacementContext context) =>
        Task.FromResult(NodeKey.NodeOf(target.GrainIdentity));
}

/// <summary>Orleans looks up even the grains that it never registers; this answers at once, where its own would ask a peer.</summary>
internal sealed class NodeKeyDirectory : IGrainDirectory
{
    public Task<GrainAddress?> Lookup(GrainId grainId) => Task.FromResult<GrainAddress?>(null);

    public Task<GrainAddress?> Register(GrainAddress address) => Task.FromResult<GrainAddress?>(address);

    public Task Unregister(GrainAddress address) => Task.CompletedTask;

    public Task UnregisterSilos(List<SiloAddress> siloAddresses) => Task.CompletedTask;
}
