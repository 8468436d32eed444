using System.Globalization;
using System.Text;
using EmCluster.Client;
using EmCluster.Silo.Compute;
using EmCluster.Silo.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;

namespace EmCluster.Silo.Http;

/// <summary>The routes for an orchestrator and for Prometheus. Probes need no key, so they never give a cause that names a host.</summary>
internal static class Monitoring
{
    public static void MapMonitoring(this IEndpointRouteBuilder routes)
    {
        var probes = routes.MapGroup("").WithTags("probes").AllowAnonymous();
        probes.MapGet("/healthz", Health).Describe("health", "Tell whether this node is alive.", 503);
        probes.MapGet("/readyz", ReadinessAsync).Describe("readiness", "Tell whether this node can take jobs.", 503);
        routes.MapGet("/metrics", MetricsAsync).WithTags("probes").Describe("metrics", "The backlog and the threads, for Prometheus.", 401);
    }

    // A restart brings a node new credentials, but would not bring back a database that is down or full.
    private static ContentHttpResult Health(ISiloStatusOracle silo, StorageHealth health) =>
        silo.CurrentStatus == SiloStatus.Dead ? throw ClusterException.Outage("This node has left the cluster.")
        : health.Trouble is { Kind: OutageKind.Refused } trouble ? throw ClusterException.Outage($"{trouble.Summary}.")
        : TypedResults.Text("ok");

    private static async Task<ContentHttpResult> ReadinessAsync(
        ISiloStatusOracle silo, Worker worker, ServerStorage storage, StorageHealth health, CancellationToken cancel)
    {
        if (worker.IsDraining || silo.CurrentStatus != SiloStatus.Active)
        {
            throw ClusterException.Outage("This node is stopping.");
        }

        // In trouble a probe writes, which is left to the node's own.
        await (health.Trouble is null ? storage.ProbeAsync(cancel) : Task.CompletedTask);
        return health.Trouble is { } trouble ? throw ClusterException.Outage($"{trouble.Summary}.") : TypedResults.Text("ok");
    }

    private static async Task<ContentHttpResult> MetricsAsync(
        ComputePool pool, Worker worker, SqlStore store, StorageHealth health, CancellationToken cancel)
    {
        var text = new StringBuilder();
        void Add(string name, string type, string help, long value) => text.Append(
            CultureInfo.InvariantCulture, $"# HELP emcluster_{name} {help}\n# TYPE emcluster_{name} {type}\nemcluster_{name} {value}\n");

        Add("threads", "gauge", "This node's threads for arithmetic.", pool.Threads);
        Add("busy_threads", "gauge", "Threads at work on this node.", pool.Busy);
        Add("memory_limit_bytes", "gauge", "What this node's blocks may hold together.", pool.Memory);
        Add("memory_reserved_bytes", "gauge", "What the blocks in hand are expected to hold.", pool.Reserved);
        Add("steps_total", "counter", "Steps that this node has computed.", worker.Computed);
        Add("storage_up", "gauge", "Whether this node can use its database and store.", health.Trouble is null ? 1 : 0);
        if (health.Trouble is null)
        {
            // A job that is being planned or written still needs a thread.
            var jobs = await store.Jobs.ListUnfinishedAsync(cancel);
            Add("unfinished_jobs", "gauge", "Jobs that are queued or running in the whole cluster.", jobs.Count);
            Add("backlog_blocks", "gauge", "Blocks left of those jobs' present rounds.", jobs.Sum(job => Math.Max(1, job.Backlog)));
        }

        return TypedResults.Text(text.ToString(), "text/plain; version=0.0.4; charset=utf-8");
    }
}
