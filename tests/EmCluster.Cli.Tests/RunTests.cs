using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace EmCluster.Cli.Tests;

public sealed class RunTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_run_writes_the_result_folder_in_silence_and_bad_input_then_leaves_it_alone()
    {
        var job = RidgeJob.Write(folder, 4);
        var result = await Tool.RunAsync(folder, "run", "ridge.json", "-o", "out", "--threads", "3");
        Assert.Equal((0, $"Done: {Path.Combine("out", "report.html")}\n"), (result.Status, result.Output));
        Assert.Matches(@"^(\d+ % after \d+ s\n)*$", result.Errors);
        Assert.Equal(JobRun.OfFile(job).Text("fields.csv"), folder.Read("out/fields.csv"));
        Assert.Equal(RidgeJob.Text(4), folder.Read("out/job.json"));
        var summary = folder.Read("out/summary.json");
        Assert.Equal(
            folder.List("out"), JsonNode.Parse(summary)!["files"]!.AsArray().Select(name => (string)name!).Order(StringComparer.Ordinal));
        Assert.Equal("data/stations.csv", (string?)JsonNode.Parse(summary)!["inputs"]![1]!["name"]);

        folder.Write("ridge.json", RidgeJob.Text(4).Replace("600", "-600"));
        result = await Tool.RunAsync(folder, "run", "ridge.json", "-o", "out");
        Assert.Equal(2, result.Status);
        Assert.Contains("earth.layers[1].resistivity", result.Errors);
        Assert.Equal(summary, folder.Read("out/summary.json"));
    }

    [Fact]
    public async Task Trace_prints_a_span_for_each_block_in_the_jobs_one_trace_and_the_metrics()
    {
        var job = RidgeJob.Write(folder, 4);
        var result = await Tool.RunAsync(folder, "run", job, "-o", "out", "--trace");
        Assert.Equal(Jobs.JobPackage.FromFile(job).Job.FirstRound().Blocks.Sum(), Regex.Count(result.Output, @"DisplayName: +block"));
        Assert.Single(Regex.Matches(result.Output, @"Activity.TraceId: +(\w+)").Select(match => match.Groups[1].Value).Distinct());
        Assert.Contains("emcluster.job.duration", result.Output);
    }

    [Theory]
    [InlineData("TERM", 1)]
    [InlineData("KILL", 137)]
    public async Task A_run_opens_no_socket_and_when_stopped_resumes_from_its_checkpoint(string signal, int status)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Reads /proc.");
        string[] arguments = ["run", RidgeJob.Write(folder, 50_000), "-o", "out", "--threads", "1", "--trace"];
        using var first = new Tool(folder.Root, arguments);
        await Wait.UntilAsync(() => Regex.Count(first.Output, "DisplayName: +block") > 20, "some blocks");
        Assert.DoesNotContain(
            new DirectoryInfo($"/proc/{first.Id}/fd").GetFiles(),
            file => file.LinkTarget?.StartsWith("socket:", StringComparison.Ordinal) == true);
        first.Signal(signal);
        Assert.Equal(status, (await first.EndAsync()).Status);
        Assert.Equal([".emcluster"], folder.List("out"));

        using var second = new Tool(folder.Root, arguments);
        await Wait.UntilAsync(() => second.Output.Contains("emcluster.node"), "a block");
        Assert.Contains("Resuming", second.Errors);
        Assert.DoesNotContain("emcluster.group: 0\n    emcluster.block: 0\n", second.Output);
    }
}
