using System.Diagnostics;
using EmCluster.Client;

namespace EmCluster.Cli.Tests.Cluster;

[Trait("Category", "Soak"), Collection("Cluster")]
public sealed class SoakTests(ITestOutputHelper output)
{
    private const int Jobs = 200;
    private const int Seed = 1988;

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact(Explicit = true)]
    public async Task No_job_is_lost_duplicated_or_different_while_nodes_are_killed_and_memory_is_level()
    {
        using var cluster = new LocalCluster();
        await cluster.HealAsync();
        var random = new Random(Seed);
        var variants = Enumerable.Range(1, 5).Select(i => RidgeJob.Write(cluster.Folder, 4 * i, $"job{i}.json"))
            .Select(job => (Job: job, Fields: JobRun.OfFile(job).Bytes("fields.csv"))).ToList();
        var plan = Enumerable.Range(0, Jobs).Select(_ => variants[random.Next(variants.Count)]).ToList();

        // The first node is spared, since only a process that lives throughout can show a leak.
        var (ids, memory) = (new string[Jobs], new double[Jobs]);
        var clients = new ParallelOptions { MaxDegreeOfParallelism = 8, CancellationToken = Cancel };
        var working = Parallel.ForAsync(0, Jobs, clients, async (i, cancel) =>
        {
            ids[i] = (await cluster.Client.SubmitAsync(plan[i].Job, cancellationToken: cancel)).Id;
            Assert.Equal(JobState.Done, (await cluster.Client.WaitAsync(ids[i], cancel).WaitAsync(TimeSpan.FromMinutes(5), cancel)).State);
            await cluster.Client.FetchAsync(ids[i], cluster.Folder[ids[i]], cancel);
            Assert.Equal(plan[i].Fields, File.ReadAllBytes(cluster.Folder[$"{ids[i]}/fields.csv"]));
            memory[i] = cluster.Nodes[0].Process.ResidentMegabytes;
        });
        var kills = await KillUntilAsync(working, [.. cluster.Nodes.Skip(1)], random);

        Assert.Equal(ids.Order(), (await cluster.Client.ListAsync(Cancel).ToListAsync(Cancel)).Select(job => job.Id).Order());
        var quarters = memory.Chunk(Jobs / 4).Select(quarter => Math.Round(quarter.Average())).ToList();
        output.WriteLine($"{Jobs} jobs, {kills} kills; the spared node held {string.Join(", ", quarters)} MB in the four quarters");
        Assert.InRange(quarters[3], 1, 1.15 * quarters[1]);
    }

    [Fact(Explicit = true)]
    public async Task No_node_is_evicted_in_five_minutes_with_every_core_busy()
    {
        var threads = (Environment.ProcessorCount + 2) / 3;
        using var cluster = new LocalCluster(("EMCLUSTER_THREADS", $"{threads}"));
        await cluster.HealAsync();
        var job = RidgeJob.Write(cluster.Folder, 100_000);
        for (var busy = Stopwatch.StartNew(); busy.Elapsed < TimeSpan.FromMinutes(5); await Task.Delay(1000, Cancel))
        {
            if (await cluster.Client.ListAsync(Cancel).CountAsync(status => !status.IsFinished, Cancel) < 2)
            {
                await cluster.Client.SubmitAsync(job, cancellationToken: Cancel);
            }
        }

        // An evicted node ends itself.
        Assert.All(cluster.Nodes, node => Assert.True(node.IsRunning, node.Process.Errors));
        Assert.All(cluster.Nodes, node => Assert.Contains("Computed job", node.Log));
        output.WriteLine($"{cluster.Nodes.Sum(node => node.Process.CpuSeconds):0} CPU-seconds on three nodes, none evicted");
    }

    private static async Task<int> KillUntilAsync(Task working, Node[] victims, Random random)
    {
        var kills = 0;
        while (await Task.WhenAny(working, Task.Delay(random.Next(1000, 4000), Cancel)) != working)
        {
            var victim = victims[random.Next(victims.Length)];
            victim.Process.Kill();
            kills++;
            await victim.StartAsync();
        }

        await working;
        return kills;
    }
}
