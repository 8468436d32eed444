using EmCluster.Silo.Compute;
using EmCluster.Silo.Grains;
using EmCluster.Silo.Storage;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;
using Orleans.Runtime.Hosting;

namespace EmCluster.Silo.Hosting;

internal static class JobGrains
{
    /// <summary>The rest is for what blocks do not count: jobs' definitions, pieces on their way, and garbage.</summary>
    private static long UsualMemory => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4 * 3;

    /// <summary>Adds what every silo needs to run jobs, the embedded one too. The caller adds the store.</summary>
    public static ISiloBuilder AddJobGrains(this ISiloBuilder silo, EmClusterOptions options)
    {
        silo.Services
            .AddSingleton(options)
            .AddSingleton(_ => new ComputePool(options.Threads, options.MemoryBytes ?? UsualMemory))
            .AddSingleton<StorageHealth>()
            .AddSingleton<OpenJobs>()
            .AddSingleton<Worker>()
            .AddSingleton<Fleet>()
            .AddTransient<Coordinator>()
            .AddPlacementDirector<NodeKeyPlacement, NodeKeyDirector>();
        return silo.AddGrainDirectory(NodeKey.Directory, (_, _) => new NodeKeyDirectory());
    }

    /// <summary>A block's grain is called once, so a large cache of where grains live would only fill with the dead.</summary>
    public static ISiloBuilder UseSmallLocationCache(this ISiloBuilder silo) =>
        silo.Configure<GrainDirectoryOptions>(directory => directory.CacheSize = 4096);
}
