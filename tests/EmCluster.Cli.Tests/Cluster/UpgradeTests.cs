using EmCluster.Client;

namespace EmCluster.Cli.Tests.Cluster;

[Trait("Category", "Cluster"), Collection("Cluster")]
public sealed class UpgradeTests
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact(Explicit = true)]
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
}
