using System.Net.Http.Json;
using System.Text.Json.Nodes;
using EmCluster.Client;

namespace EmCluster.Cli.Tests.Cluster;

/// <summary>A PostgreSQL server and three nodes with mutual TLS, all processes of the test's own on loopback.</summary>
internal sealed class LocalCluster : IDisposable
{
    private readonly ScratchFolder postgres;
    private readonly string port = $"{FreePort.Next()}";

    public LocalCluster(params (string Name, string Value)[] variables)
    {
        Repository.SkipUnless(Script.OnPath("pg_ctl") is not null || Directory.Exists("/usr/lib/postgresql"), "PostgreSQL");
        (postgres, Folder) = (new(), new());
        Database = StartDatabase();
        Script.Run("deploy/make-secrets.sh", Folder["secrets"]);
        variables = [("EMCLUSTER_DATABASE", Database), ("EMCLUSTER_CLUSTER_CERTIFICATE", Folder["secrets/cluster.pem"]), .. variables];
        Nodes = [new(Folder, variables), new(Folder, variables), new(Folder, variables)];
        Client = JobClient.OverHttp(Nodes.Select(node => node.Url), Node.Key);
    }

    public ScratchFolder Folder { get; }

    public string Database { get; }

    public IReadOnlyList<Node> Nodes { get; }

    public JobClient Client { get; }

    public string StartDatabase() => Script.Run("deploy/postgres.sh", "start", postgres.Root, port);

    public void CrashDatabase() => Script.Run("deploy/postgres.sh", "crash", postgres.Root);

    /// <summary>Starts, all at once, the nodes that are not running, and waits until each node sees all.</summary>
    public async Task HealAsync()
    {
        using var http = new HttpClient { DefaultRequestHeaders = { Authorization = new("Bearer", Node.Key) } };
        await Wait.UntilAsync(
            async () =>
            {
                await Task.WhenAll(Nodes.Where(node => !node.IsRunning).Select(node => node.StartAsync()));
                return (await Task.WhenAll(Nodes.Select(node => CountPeersAsync(http, node)))).All(count => count == Nodes.Count);
            },
            "all nodes");
    }

    public List<string> Computed(string job) => [.. Nodes.SelectMany(node => node.Computed(job))];

    public void Dispose()
    {
        Client.Dispose();
        foreach (var node in Nodes)
        {
            node.Dispose();
            TestContext.Current.SendDiagnosticMessage(
                "{0}", string.Join('\n', node.Log.Split('\n').Where(line => !line.Contains("Computed"))));
        }

        StartDatabase();
        Script.Run("deploy/postgres.sh", "stop", postgres.Root);
        postgres.Dispose();
        Folder.Dispose();
    }

    private static async Task<int> CountPeersAsync(HttpClient http, Node node)
    {
        try
        {
            return (await http.GetFromJsonAsync<JsonArray>($"{node.Url}v1/nodes"))!.Count;
        }
        catch (HttpRequestException)
        {
            return 0;
        }
    }
}
