using System.Collections.Concurrent;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace EmCluster.Cli.Tests;

public sealed class ServeTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_lone_node_keeps_a_detached_job_through_a_kill_and_reports_it_over_OTLP()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Sends a signal.");
        var exported = new ConcurrentQueue<string>();
        await using var collector = await StartCollectorAsync(exported);
        using var node = new Node(
            folder,
            ("EMCLUSTER_OTLP", collector.Urls.Single()),
            ("OTEL_EXPORTER_OTLP_PROTOCOL", "http/protobuf"),
            ("OTEL_SERVICE_NAME", "soundings-of-the-test"),
            ("OTEL_TRACES_SAMPLER", "parentbased_always_on"));
        await node.StartAsync();
        var job = RidgeJob.Write(folder, 8);
        File.AppendAllText(job, "\n// Not in UTF-8: 5°", Encoding.Latin1);
        var submitted = await ClientAsync(node, "run", job, "--detach");
        var id = submitted.Output.Trim();
        node.Process.Kill();
        await node.StartAsync();

        Assert.Equal(0, (await ClientAsync(node, "jobs", "fetch", id, "-o", "fetched")).Status);
        Assert.Contains("read as Windows-1252", folder.Read("fetched/summary.json"));
        Assert.Equal(JobRun.OfFile(job).Text("fields.csv"), folder.Read("fetched/fields.csv"));
        Assert.Equal(0, (await ClientAsync(node, "run", job, "-o", "run")).Status);
        folder.AssertSameTables("fetched", "run");
        Assert.Matches($"{id}  done .* simulate +Ridge", (await ClientAsync(node, "jobs", "list")).Output);
        Assert.Equal("done", (string?)JsonNode.Parse((await ClientAsync(node, "jobs", "status", id, "--json")).Output)!["state"]);
        Assert.Equal(2, (await ClientAsync(node, "jobs", "cancel", "no-such-job")).Status);
        Assert.Contains("EMCLUSTER_API_KEY", (await Tool.RunAsync(folder, "jobs", "list", "--server", node.Url.ToString())).Errors);

        node.Process.Signal("TERM");
        Assert.Equal(0, (await node.Process.EndAsync()).Status);
        Assert.Contains(
            exported, request => request.StartsWith("/v1/traces", StringComparison.Ordinal) && request.Contains("emcluster.group"));
        Assert.Contains(
            exported,
            request => request.StartsWith("/v1/metrics", StringComparison.Ordinal) && request.Contains("emcluster.block.duration"));
        Assert.All(exported, request => Assert.Contains("soundings-of-the-test", request));
        Assert.DoesNotContain(Node.Key, node.Log);
    }

    private static async Task<WebApplication> StartCollectorAsync(ConcurrentQueue<string> requests)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(System.Net.IPAddress.Loopback, 0));
        var collector = builder.Build();
        collector.Run(async (HttpContext context) =>
        {
            using var body = new StreamReader(context.Request.Body, Encoding.Latin1);
            requests.Enqueue(context.Request.Path + await body.ReadToEndAsync());
        });
        await collector.StartAsync(TestContext.Current.CancellationToken);
        return collector;
    }

    private async Task<ToolResult> ClientAsync(Node node, params string[] arguments)
    {
        using var tool = new Tool(folder.Root, arguments, node.ClientVariables);
        return await tool.EndAsync();
    }
}
