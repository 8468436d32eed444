using System.Collections.Concurrent;
using System.Diagnostics;
using EmCluster.Client;
using EmCluster.Jobs;
using EmCluster.Silo.Grains;
using EmCluster.Silo.Hosting;
using EmCluster.Silo.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Orleans.TestingHost;

namespace EmCluster.Silo.Tests;

public sealed class TwoSiloTests
{
    [Fact]
    public async Task Blocks_run_on_both_silos_in_one_trace_and_give_the_tables_of_one_silo()
    {
        using var folder = new ScratchFolder();
        var job = JobDefinition.Of(JobPackage.FromFile(RidgeJob.Write(folder, frequencies: 24)));
        var alone = await RunAsync(job, folder["one"], silos: 1);
        var shared = await RunAsync(job, folder["two"], silos: 2);

        Assert.Single(alone.Select(span => span.GetTagItem("emcluster.node")).Distinct());
        Assert.Equal(2, shared.Select(span => span.GetTagItem("emcluster.node")).Distinct().Count());
        Assert.Single(shared.Select(span => span.TraceId).Distinct());
        Assert.Equal(alone.Count, shared.Count);
        folder.AssertSameTables("one", "two");
    }

    [Fact]
    public async Task Shares_from_both_silos_are_combined_in_the_plans_order_round_after_round()
    {
        using var folder = new ScratchFolder();
        var job = new ToyJob(groups: 60) { OnBlock = (step, _) => Thread.Sleep(step.Block == 0 ? 5 : 0) };
        var spans = await RunAsync(job.Define(), folder["out"], silos: 2);
        Assert.Equal(2, spans.Select(span => span.GetTagItem("emcluster.node")).Distinct().Count());
        Assert.Equal(new JobRun(new ToyJob(groups: 60)).Text("toy.csv"), folder.Read("out/toy.csv"));
    }

    /// <summary>Runs the job on a new cluster, and returns the spans of its blocks.</summary>
    private static async Task<List<Activity>> RunAsync(JobDefinition job, string path, short silos)
    {
        using var results = new ResultFolder(path);
        using var store = new FolderStore();
        store.Accept(job, results);
        var id = store.Submit(trace: null);
        var spans = new ConcurrentQueue<Activity>();
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == Telemetry.Name,
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = spans.Enqueue,
        };
        ActivitySource.AddActivityListener(listener);

        var builder = new InProcessTestClusterBuilder(silos);
        builder.Options.ConfigureFileLogging = false;
        builder.ConfigureHost(host => host.Logging.ClearProviders());
        builder.ConfigureSilo((_, silo) => silo.AddJobGrains(new() { Threads = 1 }).Services.AddSingleton<IJobStore>(store));
        await using var cluster = builder.Build();
        await cluster.DeployAsync();
        var grain = cluster.Client.GetGrain<IJobGrain>(NodeKey.Of(id, cluster.Silos[0].SiloAddress));
        while (await grain.WatchAsync() is { IsFinished: false })
        {
            TestContext.Current.CancellationToken.ThrowIfCancellationRequested();
        }

        results.Commit();
        return [.. spans.Where(span => span.OperationName == "block" && id.Equals(span.GetTagItem("emcluster.job")))];
    }
}
