using System.Net;
using EmCluster.Client;

namespace EmCluster.Cli.Tests.Cluster;

[Trait("Category", "Cluster"), Collection("Failover")]
public sealed class DatabaseTroubleTests : IDisposable
{
    private readonly PostgresServer postgres = new();
    private readonly ScratchFolder folder = new();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public void Dispose()
    {
        postgres.Dispose();
        folder.Dispose();
    }

    [Fact(Explicit = true)]
    public async Task A_role_that_only_reads_and_writes_runs_a_node_which_strands_no_job_when_its_password_grows_old()
    {
        postgres.Execute("CREATE ROLE worker LOGIN PASSWORD 'old'");
        var limited = $"{postgres.Connection};Username=worker;Password=old";
        string[] serve = ["serve", "--urls", "http://127.0.0.1:0", "--database", limited, "--silo-port", $"{FreePort.Next()}"];
        Assert.Contains("serve --migrate", (await Tool.RunAsync(folder, serve)).Errors);
        Assert.Equal(0, (await Tool.RunAsync(folder, "serve", "--migrate", "--database", postgres.Connection)).Status);

        // With a publication, PostgreSQL refuses to update a table that has no primary key.
        postgres.Execute("CREATE PUBLICATION everything FOR ALL TABLES");
        postgres.Execute("GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO worker");
        using var healthy = new Node(folder, ("EMCLUSTER_DATABASE", postgres.Connection));
        using var stale = new Node(folder, ("EMCLUSTER_DATABASE", limited));
        await Task.WhenAll(healthy.StartAsync(), stale.StartAsync());

        // The node that is about to be refused coordinates this job, since it is idle and has met no other.
        using var client = JobClient.OverHttp([healthy.Url], Node.Key);
        using var ofStale = JobClient.OverHttp([stale.Url], Node.Key);
        var job = RidgeJob.Write(folder, 400);
        List<string> ids = [(await ofStale.SubmitAsync(job, cancellationToken: Cancel)).Id];
        await Wait.UntilAsync(() => stale.Computed(ids[0]).Any(), "the job to start");
        postgres.Execute("ALTER ROLE worker PASSWORD 'new'");
        postgres.Execute("SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity WHERE usename = 'worker'");
        for (var i = 0; i < 4; i++)
        {
            ids.Add((await client.SubmitAsync(RidgeJob.Write(folder, 8, "small.json"), cancellationToken: Cancel)).Id);
        }

        await stale.AnswersAsync("healthz", 503);
        await stale.LogsAsync("The database refuses this node.*password");
        Assert.Contains("refuses this node", (await healthy.GetAsync("v1/nodes")).Text);
        foreach (var id in ids)
        {
            Assert.Equal(JobState.Done, (await client.WaitAsync(id, Cancel).WaitAsync(TimeSpan.FromMinutes(3), Cancel)).State);
        }

        await client.FetchAsync(ids[0], folder["out"], Cancel);
        Assert.Equal(JobRun.OfFile(job).Text("fields.csv"), folder.Read("out/fields.csv"));
    }

    [Fact(Explicit = true)]
    public async Task A_full_a_read_only_and_a_stopped_database_are_each_told_and_waited_out()
    {
        // The second host is a port of ours at which nothing listens.
        var hosts = $"{postgres.Connection};Host=127.0.0.1:{postgres.Port},127.0.0.1:{FreePort.Next()}";
        using var node = new Node(folder, ("EMCLUSTER_DATABASE", hosts));
        await node.StartAsync();
        using var client = JobClient.OverHttp([node.Url], Node.Key);

        // What PostgreSQL answers when a table must grow on a full disk.
        postgres.Execute("""
            CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
            CREATE TRIGGER no_room BEFORE INSERT ON emcluster_work EXECUTE FUNCTION no_room()
            """);
        var id = (await client.SubmitAsync(RidgeJob.Write(folder, 4), cancellationToken: Cancel)).Id;
        await node.LogsAsync("The database is full");
        Assert.Equal((503, 200), ((await node.GetAsync("readyz")).Status, (await node.GetAsync("healthz")).Status));
        postgres.Execute("DROP FUNCTION no_room CASCADE");
        Assert.Equal(JobState.Done, (await client.WaitAsync(id, Cancel)).State);
        await node.AnswersAsync("readyz", 200);

        postgres.Execute("ALTER SYSTEM SET default_transaction_read_only = on");
        postgres.Execute("SELECT pg_reload_conf()");
        await node.AnswersAsync("readyz", 503);
        await node.LogsAsync("read-only");
        postgres.Execute("ALTER SYSTEM RESET default_transaction_read_only");
        postgres.Execute("SELECT pg_reload_conf()");
        await node.AnswersAsync("readyz", 200);

        postgres.Crash();
        using var latecomer = new Tool(folder.Root, ["run", "ridge.json", "-o", "out"], node.ClientVariables);
        Assert.Equal((int)HttpStatusCode.ServiceUnavailable, (await node.GetAsync("v1/jobs")).Status);
        await Wait.UntilAsync(() => latecomer.HasExited || latecomer.Errors.Contains("Waiting for the cluster"), "the client to wait");
        postgres.Start();
        Assert.Equal(0, (await latecomer.EndAsync()).Status);
    }
}
