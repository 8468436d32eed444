using EmCluster.Client;
using EmCluster.Silo.Storage;

namespace EmCluster.Cli.Tests.Cluster;

public enum Mishap
{
    WorkerKilled,
    CoordinatorKilled,
    AllKilled,
    DatabaseRestarted,
}

/// <summary>One cluster for all of the tests, and one job of each kind.</summary>
public sealed class SharedCluster : IDisposable
{
    // The jobs last only seconds, so losses are noticed and work is stored sooner than by default.
    private readonly Lazy<LocalCluster> cluster = new(() => new(("EMCLUSTER_PROBE_SECONDS", "1"), ("EMCLUSTER_CHECKPOINT_MS", "40")));
    private readonly Dictionary<string, Workload> workloads = [];

    internal LocalCluster Cluster => cluster.Value;

    public void Dispose()
    {
        if (cluster.IsValueCreated)
        {
            Cluster.Dispose();
        }
    }

    internal async Task<Workload> WorkloadAsync(string kind) =>
        workloads.TryGetValue(kind, out var known) ? known : workloads[kind] = await Workload.SizeAsync(kind, Cluster.Folder);
}

[Trait("Category", "Cluster"), Collection("Cluster")]
public sealed class FailureTests(SharedCluster shared, ITestOutputHelper output) : IClassFixture<SharedCluster>
{
    public static MatrixTheoryData<string, Mishap> Mishaps => new(["simulate", "invert"], Enum.GetValues<Mishap>());

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    private LocalCluster Cluster => shared.Cluster;

    [Theory(Explicit = true), MemberData(nameof(Mishaps))]
    public async Task A_mishap_mid_job_changes_no_byte_and_repeats_under_a_tenth_of_the_finished_work(string kind, Mishap mishap)
    {
        var work = await shared.WorkloadAsync(kind);
        await Cluster.HealAsync();
        var (id, coordinator) = await StartAsync(work, until: 0.5);
        await SufferAsync(mishap, id, coordinator, work);
        await FinishAsync(work, id);

        // A killed node may have stored a block whose line of log was still in its queue. Such a block counts as repeated too.
        var computed = Cluster.Computed(id);
        var (repeated, unlogged) = (computed.Count - computed.Distinct().Count(), work.Blocks - computed.Distinct().Count());
        output.WriteLine($"{kind}, {mishap}: {repeated} of {work.Blocks} blocks repeated, with {work.Blocks / 2} or more finished");
        Assert.InRange(unlogged, 0, work.Blocks);
        Assert.InRange(repeated + unlogged, 0, work.Blocks / 2 / 10 - 1);
    }

    [Fact(Explicit = true)]
    public async Task A_node_told_to_stop_loses_no_work_and_one_that_joins_is_given_some()
    {
        var work = await shared.WorkloadAsync("simulate");
        await Cluster.HealAsync();
        var (id, coordinator) = await StartAsync(work, until: 0.2);
        var leaver = await WorkerAsync(id, coordinator);
        leaver.Process.Signal("TERM");
        Assert.Equal(0, (await leaver.Process.EndAsync()).Status);
        await FinishAsync(work, id);
        Assert.Equal(work.Blocks, Cluster.Computed(id).Count);

        var endless = await Cluster.Client.SubmitAsync(RidgeJob.Write(Cluster.Folder, 100_000, "endless.json"), cancellationToken: Cancel);
        await Wait.UntilAsync(() => Cluster.Computed(endless.Id).Count > 0, "the job to start");
        await leaver.StartAsync();
        await Wait.UntilAsync(() => leaver.Computed(endless.Id).Any(), "the new node to be given work");
        Assert.Equal(JobState.Cancelled, (await Cluster.Client.CancelAsync(endless.Id, Cancel)).State);
    }

    [Fact(Explicit = true)]
    public async Task A_node_that_hangs_is_evicted_and_ends_itself_with_one_line_when_it_wakes()
    {
        await Cluster.HealAsync();
        var sleeper = Cluster.Nodes[2].Process;
        using var database = PostgresDatabase.Open(Cluster.Database);
        using var members = new PostgresMembership(database);
        sleeper.Signal("STOP");
        await Wait.UntilAsync(
            async () => (await members.ReadAll()).Members.Count(member => member.Item1.Status == SiloStatus.Active) < 3, "the eviction");
        await Cluster.Nodes[0].LogsAsync($"Node {Cluster.Nodes[2].Address} is dead");
        sleeper.Signal("CONT");

        var result = await sleeper.EndAsync();
        Assert.Equal(1, result.Status);
        Assert.Contains("error: This node has left the cluster", result.Errors);
    }

    [Fact(Explicit = true)]
    public async Task A_taken_silo_port_a_lost_database_and_a_newer_schema_each_give_a_clear_error()
    {
        await Cluster.HealAsync();
        string[] serve = ["serve", "--urls", "http://127.0.0.1:0", "--database", Cluster.Database, "--silo-port"];
        await AssertRefusesAsync("in use. Choose another with --silo-port", [.. serve, Cluster.Nodes[0].Address.Split(':')[1]]);

        Cluster.Postgres.Crash();
        await AssertRefusesAsync("Check that PostgreSQL is running", [.. serve, $"{FreePort.Next()}"]);
        using var http = new HttpClient();
        Assert.Equal(503, (int)(await http.GetAsync($"{Cluster.Nodes[0].Url}readyz", Cancel)).StatusCode);
        Assert.Equal(200, (int)(await http.GetAsync($"{Cluster.Nodes[0].Url}healthz", Cancel)).StatusCode);
        Cluster.Postgres.Start();

        using var database = PostgresDatabase.Open(Cluster.Database);
        Schema.Migrate(database, [.. Schema.Steps, new("SELECT 1")]);
        await AssertRefusesAsync("Install a newer EmCluster", [.. serve, $"{FreePort.Next()}"]);
        await new Sql(database, TimeSpan.Zero).ExecuteAsync($"DELETE FROM emcluster_schema WHERE version > {Schema.Steps.Count}", Cancel);
    }

    private async Task AssertRefusesAsync(string message, string[] arguments)
    {
        var result = await Tool.RunAsync(Cluster.Folder, arguments);
        Assert.Equal(1, result.Status);
        Assert.Contains(message, Assert.Single(result.Errors.Trim().Split('\n')));
        Assert.DoesNotContain(Cluster.Database.Split("Password=")[1], result.Errors);
    }

    private async Task<(string Id, Node Coordinator)> StartAsync(Workload work, double until)
    {
        var id = (await Cluster.Client.SubmitAsync(work.Job, cancellationToken: Cancel)).Id;
        var running = await Cluster.Client.WatchAsync(id, Cancel).FirstAsync(status => status.Coordinator is not null, Cancel);
        await Wait.UntilAsync(() => Cluster.Computed(id).Count >= until * work.Blocks, "the job to get under way");
        return (id, Cluster.Nodes.Single(node => node.Address == running.Coordinator));
    }

    private async Task<Node> WorkerAsync(string id, Node coordinator)
    {
        Node? worker = null;
        await Wait.UntilAsync(
            () => (worker = Cluster.Nodes.FirstOrDefault(node => node != coordinator && node.Computed(id).Any())) is not null, "a worker");
        return worker!;
    }

    private async Task SufferAsync(Mishap mishap, string id, Node coordinator, Workload work)
    {
        IEnumerable<Node> victims = mishap switch
        {
            Mishap.WorkerKilled => [await WorkerAsync(id, coordinator)],
            Mishap.CoordinatorKilled => [coordinator],
            Mishap.AllKilled => Cluster.Nodes,
            _ => [],
        };
        victims.ToList().ForEach(node => node.Process.Kill());
        if (mishap == Mishap.DatabaseRestarted)
        {
            Cluster.Postgres.Crash();
            await Task.Delay(TimeSpan.FromSeconds(2), Cancel);
        }

        Assert.True(Cluster.Computed(id).Count < work.Blocks, "The job was over before the mishap.");
        Cluster.Postgres.Start();
        await (mishap == Mishap.AllKilled ? Cluster.HealAsync() : Task.CompletedTask);
    }

    private async Task FinishAsync(Workload work, string id)
    {
        var status = await Cluster.Client.WaitAsync(id, Cancel).WaitAsync(TimeSpan.FromMinutes(4), Cancel);
        Assert.True(status.HasResults, status.Error?.Message);
        await Cluster.Client.FetchAsync(id, Cluster.Folder[id], Cancel);
        Cluster.Folder.AssertSameTables(work.Expected, id);
    }
}
