using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using EmCluster.Client;

namespace EmCluster.Cli.Tests.Cluster;

/// <summary>What an operator sees of real nodes.</summary>
[Trait("Category", "Cluster"), Collection("Cluster")]
public sealed class OperationTests : IDisposable
{
    private const string HeavyJob = """
        { "kind": "simulate", "order": "converged", "frequencies": { "from": 100, "to": 1000, "count": 1000 },
          "earth": {
            "layers": [ { "resistivity": 100, "thickness": 400 }, { "resistivity": 1000 } ],
            "relief": [ { "interface": 0, "shape": "cosine", "height": 40, "wavelength": 900 } ],
            "blocks": [ { "x": [200, 600], "z": [80, 200], "resistivity": 1 }, { "x": [1300, 1500], "z": [60, 300], "resistivity": 3 } ] },
          "sources": [ { "name": "tx", "type": "wire", "points": [[-500, 0], [500, 0]] } ],
          "receivers": { "from": [0, 3000], "to": [2000, 3000], "count": 40 } }
        """;

    private readonly ScratchFolder folder = new();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public void Dispose() => folder.Dispose();

    [Fact(Explicit = true)]
    public async Task A_lone_node_logs_what_it_is_asked_in_JSON_obeys_its_sampler_and_gives_back_its_disk()
    {
        using var node = new Node(
            folder,
            ("EMCLUSTER_LOG_FORMAT", "json"),
            ("EMCLUSTER_THREADS", "4"),
            ("EMCLUSTER_TRACE", "true"),
            ("OTEL_TRACES_SAMPLER", "always_off"));
        await node.StartAsync();
        using var client = JobClient.OverHttp([node.Url], Node.Key);
        var wide = await client.WaitAsync((await client.SubmitJsonAsync(WideJob.Text(), cancellationToken: Cancel)).Id, Cancel);
        long Disk() => new DirectoryInfo(folder["emcluster-data"]).EnumerateFiles().Sum(file => file.Length);
        Assert.True(Disk() > 20e6);
        await client.DeleteAsync(wide.Id, Cancel);
        await Wait.UntilAsync(() => Disk() < 1e6, "the database and its log to shrink");

        var endless = (await client.SubmitAsync(RidgeJob.Write(folder, 100_000), cancellationToken: Cancel)).Id;
        await client.CancelAsync(endless, Cancel);
        await node.GetAsync("v1/jobs?limit=0");
        await node.LogsAsync("Refused GET /v1/jobs from 127.0.0.1 with 400");
        node.Process.Signal("TERM");
        var (status, spans, log) = await node.Process.EndAsync();

        var lines = log.Trim().Split('\n').Select(line => JsonNode.Parse(line)!).ToList();
        Assert.Contains(lines, line => (string?)line["State"]!["Job"] == wide.Id && ((string)line["Message"]!).Contains("was deleted"));
        Assert.Contains($"Job {endless} was cancelled with the main key", log);
        Assert.Contains("the garbage collector is server, concurrent", log);
        Assert.Equal((0, true, false), (status, spans.Contains("emcluster.block.duration"), spans.Contains("Activity.TraceId")));
    }

    [Fact(Explicit = true)]
    public async Task A_job_that_a_node_has_not_the_memory_to_read_is_refused_as_too_large()
    {
        using var node = new Node(folder, ("DOTNET_GCHeapHardLimit", $"{96 << 20:x}"));
        await node.StartAsync();
        using var http = new HttpClient { DefaultRequestHeaders = { Authorization = new("Bearer", Node.Key) } };
        using var refusal = await http.PostAsync($"{node.Url}v1/jobs", new StringContent(WideJob.Text(1_000_000, 2)), Cancel);
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, refusal.StatusCode);
        Assert.Contains("not enough memory", await refusal.Content.ReadAsStringAsync(Cancel));

        using var client = JobClient.OverHttp([node.Url], Node.Key);
        var small = await client.SubmitAsync(RidgeJob.Write(folder, 2), cancellationToken: Cancel);
        Assert.Equal(JobState.Done, (await client.WaitAsync(small.Id, Cancel)).State);
    }

    [Fact(Explicit = true)]
    public async Task Heavy_blocks_take_turns_at_the_memory_let_a_small_job_pass_and_give_it_back_when_cancelled()
    {
        using var node = new Node(folder, ("EMCLUSTER_THREADS", "3"), ("EMCLUSTER_MEMORY_MB", "40"));
        await node.StartAsync();
        using var client = JobClient.OverHttp([node.Url], Node.Key);
        async Task<long> MetricAsync(string name) =>
            long.Parse(Regex.Match((await node.GetAsync("metrics")).Text, $@"\nemcluster_{name} (\d+)").Groups[1].Value, null);

        var heavy = await client.SubmitJsonAsync(HeavyJob, cancellationToken: Cancel);
        await Wait.UntilAsync(async () => await MetricAsync("steps_total") > 0, "the first block");
        await Wait.UntilAsync(async () => await MetricAsync("memory_reserved_bytes") > 0, "memory to be reserved");
        Assert.InRange(await MetricAsync("busy_threads"), 0, 1);
        var small = await client.SubmitJsonAsync(WideJob.Text(2, 2), cancellationToken: Cancel);
        Assert.Equal(JobState.Done, (await client.WaitAsync(small.Id, Cancel)).State);

        var working = node.Process.ResidentMegabytes;
        Assert.Equal(JobState.Cancelled, (await client.CancelAsync(heavy.Id, Cancel)).State);
        await Wait.UntilAsync(() => node.Process.ResidentMegabytes < working - 30, $"the node to hold less than {working:0} MB");
        TestContext.Current.TestOutputHelper!.WriteLine($"{working:0} MB at work, and then {node.Process.ResidentMegabytes:0} MB");
    }

    [Fact(Explicit = true)]
    public async Task Nodes_with_different_intermediates_form_a_cluster_in_which_a_frozen_one_holds_up_no_job()
    {
        using var postgres = new PostgresServer();
        var root = TestCertificate.Issue("root", signs: true);
        Node Certified(string name)
        {
            var intermediate = TestCertificate.Issue($"signer of {name}", root, signs: true);
            var chain = TestCertificate.Pem(TestCertificate.Issue(name, intermediate), intermediate);

            // With probes so rare, the cluster does not declare a node dead within this test.
            return new(
                folder,
                ("EMCLUSTER_DATABASE", postgres.Connection),
                ("EMCLUSTER_PROBE_SECONDS", "60"),
                ("EMCLUSTER_CLUSTER_AUTHORITY", folder.Write("root.pem", root.ExportCertificatePem())),
                ("EMCLUSTER_CLUSTER_CERTIFICATE", folder.Write($"{name}.pem", chain)));
        }

        using var awake = Certified("awake");
        using var frozen = Certified("frozen");
        await awake.StartAsync();
        await frozen.StartAsync();
        using var client = JobClient.OverHttp([awake.Url], Node.Key);
        using var ofFrozen = JobClient.OverHttp([frozen.Url], Node.Key);
        List<string> ids = [(await ofFrozen.SubmitAsync(RidgeJob.Write(folder, 400), cancellationToken: Cancel)).Id];
        await Wait.UntilAsync(() => awake.Computed(ids[0]).Any() && frozen.Computed(ids[0]).Any(), "both nodes to work");
        frozen.Process.Signal("STOP");
        for (var i = 0; i < 4; i++)
        {
            ids.Add((await client.SubmitAsync(RidgeJob.Write(folder, 8, "small.json"), cancellationToken: Cancel)).Id);
        }

        foreach (var id in ids)
        {
            var status = await client.WaitAsync(id, Cancel);
            TestContext.Current.TestOutputHelper!.WriteLine($"{(status.Finished - status.Submitted)!.Value.TotalSeconds:0.0} s");
            Assert.Equal((JobState.Done, awake.Address), (status.State, status.Coordinator));
        }

        Assert.DoesNotContain("is dead", awake.Log);
    }

    [Fact(Explicit = true)]
    public async Task A_star_listens_on_both_loopback_addresses_and_a_renewed_certificate_is_served_without_a_restart()
    {
        var port = FreePort.Next();
        var first = TestCertificate.Issue("first");
        var second = TestCertificate.Issue("second");
        var file = folder.Write("https.pem", TestCertificate.Pem(first));
        using var node = new Tool(
            folder.Root, ["serve", "--urls", $"https://*:{port}", "--certificate", file], ("EMCLUSTER_API_KEY", $"{Guid.NewGuid()}"));
        await Wait.UntilAsync(() => node.HasExited || node.Output.Contains("is serving"), "the node to start");
        async Task AssertServedAsync(string host, X509Certificate2 trusted)
        {
            using var handler = new SocketsHttpHandler { UseProxy = false };
            handler.SslOptions.CertificateChainPolicy = new() { TrustMode = X509ChainTrustMode.CustomRootTrust };
            handler.SslOptions.CertificateChainPolicy.CustomTrustStore.Add(trusted);
            using var http = new HttpClient(handler);
            Assert.Equal("ok", await http.GetStringAsync($"https://{host}:{port}/healthz", Cancel));
        }

        await AssertServedAsync("127.0.0.1", first);
        File.WriteAllText(file, "half written");
        await AssertServedAsync(Socket.OSSupportsIPv6 ? "[::1]" : "127.0.0.1", first);
        File.WriteAllText(file, TestCertificate.Pem(second));
        await AssertServedAsync("127.0.0.1", second);
    }
}
