using System.Net.Http.Json;
using System.Text.Json.Nodes;
using EmCluster.Client;

namespace EmCluster.Cli.Tests.Cluster;

/// <summary>A PostgreSQL server and three nodes with mutual TLS, all processes of the test's own on loopback.</summary>
internal sealed class LocalCluster : IDisposable
{
    public LocalCluster(params (string Name, string Value)[] variables)
    {
        Script.Run("deploy/make-secrets.sh", Folder["secrets"]);
        variables = [("EMCLUSTER_DATABASE", Database), ("EMCLUSTER_CLUSTER_CERTIFICATE", Folder["secrets/cluster.pem"]), .. variables];
        Nodes = [new(Folder, variables), new(Folder, variables), new(Folder, variables)];
        Client = JobClient.OverHttp(Nodes.Select(node => node.Url), Node.Key);
    }

    public PostgresServer Postgres { get; } = new();

    public ScratchFolder Folder { get; } = new();

    public string Database => Postgres.Connection;

    public IReadOnlyList<Node> Nodes { get; }

    public JobClient Client { get; }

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

        Postgres.Dispose();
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
