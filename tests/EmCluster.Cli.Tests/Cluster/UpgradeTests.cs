using EmCluster.Client;

namespace EmCluster.Cli.Tests.Cluster;

[Collection("Cluster")]
public sealed class UpgradeTests
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact(Explicit = true), Trait("Category", "Cluster")]
    public async Task A_PostgreSQL_database_of_release_1_serves_its_finished_jobs_and_starts_the_others_again()
    {
        using var postgres = new PostgresServer();
        using var release = new StoredRelease();
        postgres.Restore(release);
        using var node = new Node(release.Folder, ("EMCLUSTER_DATABASE", postgres.Connection), ("EMCLUSTER_KEEP_DAYS", "100000"));
        await node.StartAsync();
        using var client = JobClient.OverHttp([node.Url], Node.Key);
        foreach (var name in StoredRelease.Names.Select(row => row.Data))
        {
            await client.FetchAsync(release.FinishedId(name), release.Folder[$"then/{name}"], Cancel);
            release.AssertAsServed(name, $"then/{name}");

            await client.WaitAsync(release.InterruptedId(name), Cancel);
            await client.FetchAsync(release.InterruptedId(name), release.Folder[$"now/{name}"], Cancel);
            release.AssertStartedAgain(JobRun.OfFile(release.JobFile(name)), $"now/{name}");
        }
    }

    /// <summary>EMCLUSTER_RELEASE_1 names the EmCluster.Cli.dll of release 1, which .ci/cluster-tests builds for this category.</summary>
    [Fact(Explicit = true), Trait("Category", "Upgrade")]
    public async Task Nodes_of_release_1_are_replaced_one_at_a_time_in_mid_job_and_kept_from_what_they_cannot_do()
    {
        var earlier = Environment.GetEnvironmentVariable("EMCLUSTER_RELEASE_1");
        Assert.SkipWhen(earlier is null, "Needs a build of release 1.");
        using var cluster = new LocalCluster();
        cluster.Nodes.ToList().ForEach(node => node.Program = earlier!);
        await cluster.HealAsync();
        var folder = cluster.Folder;
        var job = RidgeJob.Write(folder, 3000);
        var id = (await cluster.Client.SubmitAsync(job, cancellationToken: Cancel)).Id;
        await cluster.Client.WatchAsync(id, Cancel).FirstAsync(status => status.Progress > 0.02, Cancel);

        await UpgradeAsync(cluster.Nodes[0]);
        using var ofOld = JobClient.OverHttp([cluster.Nodes[2].Url], Node.Key);
        using var ofNew = JobClient.OverHttp([cluster.Nodes[0].Url], Node.Key);
        var novel = await ofNew.SubmitJsonAsync(WideJob.Text(10, 2, "\"tables\": \"parquet\","), cancellationToken: Cancel);
        Assert.Equal(JobState.Done, (await ofOld.WaitAsync(novel.Id, Cancel)).State);
        Assert.Equal(404, (await cluster.Nodes[2].GetAsync($"v1/jobs/{novel.Id}/files/fields.parquet")).Status);
        Assert.Contains("fields.parquet", (await ofNew.FetchAsync(novel.Id, folder["novel"], Cancel)).Files);
        var endless = await ofNew.SubmitAsync(RidgeJob.Write(folder, 100_000, "endless.json"), cancellationToken: Cancel);
        Assert.Equal(JobState.Cancelled, (await ofOld.CancelAsync(endless.Id, Cancel)).State);
        Assert.False((await ofNew.GetAsync(id, Cancel)).IsFinished, "The job was over before the upgrade.");

        await UpgradeAsync(cluster.Nodes[1]);
        await UpgradeAsync(cluster.Nodes[2]);
        Assert.Contains(Silo.Storage.WorkVersion.StartedAgain, (await ofNew.WaitAsync(id, Cancel)).Warnings);
        await ofNew.FetchAsync(id, folder["upgraded"], Cancel);
        await Tool.RunAsync(folder, "run", job, "-o", "embedded");
        folder.AssertSameTables("embedded", "upgraded");
    }

    private static async Task UpgradeAsync(Node node)
    {
        node.Process.Signal("TERM");
        Assert.Equal(0, (await node.Process.EndAsync()).Status);
        node.Program = Tool.Program;
        await node.StartAsync();
    }
}
