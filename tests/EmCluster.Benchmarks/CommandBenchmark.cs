using System.Text.Json.Nodes;
using EmCluster.Silo.Hosting;
using Microsoft.Extensions.Hosting;

namespace EmCluster.Benchmarks;

/// <summary>Whole cold runs of the command, by the wall clock; each figure is the best of a few. It needs two idle cores.</summary>
internal sealed class CommandBenchmark : Benchmark
{
    public const string EmptySilo = "--empty-silo";

    public override string Name => "command";

    public override bool IsHeadline => true;

    public static void StartEmptySilo()
    {
        var builder = Host.CreateEmptyApplicationBuilder(new());
        builder.UseOrleans(silo => silo.UseSocketlessClustering());
        builder.Build().Start();
    }

    /// <summary>The layered survey with its receivers on a grid of so many rows of 250.</summary>
    public static string LayeredSurvey(int rows, bool listed)
    {
        var job = JsonNode.Parse(File.ReadAllText(PathOfSurvey("layered")))!;
        JsonObject Axis(double from, double to, int count) => new() { ["from"] = from, ["to"] = to, ["count"] = count };
        job["receivers"] = !listed
            ? new JsonObject { ["name"] = "g", ["x"] = Axis(-2500, 2480, 250), ["y"] = Axis(3000, 8580, rows) }
            : new JsonArray([.. Enumerable.Range(0, 250 * rows).Select(i =>
                new JsonObject { ["name"] = $"r{i}", ["x"] = -2500 + 20 * (i % 250), ["y"] = 3000 + 5580.0 * (i / 250) / (rows - 1) })]);
        return job.ToJsonString();
    }

    public override IEnumerable<Figure> Run()
    {
        using var tool = new InstalledTool();
        var path = Path.GetTempFileName();
        File.WriteAllText(path, LayeredSurvey(200, listed: true));
        var peer = (double?)Peer(Shared + "/tools/peer_empymod.py", path)?["survey"];
        List<Figure> figures =
        [
            .. Measure("installed tool", tool.Command, tool.Benchmarks, path, peer),
            .. Measure("`./emcluster`", CommandRun.Script, Environment.ProcessPath!, path, peer).Select(row => row with { Target = "" }),
        ];
        File.Delete(path);
        return figures;
    }

    private static IEnumerable<Figure> Measure(string build, string command, string benchmarks, string survey, double? peer)
    {
        var example = Enumerable.Range(0, 6).Min(_ => CommandRun.With(command, "examples/csamt-ridge/job.json").WallSeconds);
        var empty = Enumerable.Range(0, 6).Min(_ => CommandRun.Time(benchmarks, EmptySilo).Seconds);
        yield return new(
            $"{build}: the README's example, whole process",
            $"{example:f2} s, {example / empty:f2} × an empty silo's {empty:f2} s", "under 2 ×");

        var runs = Enumerable.Range(0, 6).Select(_ => CommandRun.With(command, survey)).ToList();
        var compute = runs.Min(run => run.ComputeSeconds);
        var beside = peer is { } time ? $", {time / compute:f1} × empymod's {time:f2} s" : "";
        yield return new(
            $"{build}: layered-survey with 50,000 receivers, cold, `seconds.compute` on all cores",
            $"{compute:f3} s{beside}; {runs.Max(run => run.PeakMegabytes)} MB", "12 ×");
        yield return new(
            $"{build}: writing its tables and report", $"{runs.Max(run => run.TableBytes / run.WriteSeconds) / 1e6:f0} MB/s", "200 MB/s");
    }
}
