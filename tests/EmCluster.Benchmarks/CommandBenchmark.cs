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
        var example = Enumerable.Range(0, 5).Min(_ => CommandRun.Of("examples/csamt-ridge/job.json").WallSeconds);
        var empty = Enumerable.Range(0, 4).Min(_ => CommandRun.Time(Environment.ProcessPath!, EmptySilo).Seconds);
        yield return new(
            "the README's example, whole process", $"{example:f2} s, {example / empty:f1} × an empty silo's {empty:f2} s", "2 ×");

        var path = Path.GetTempFileName();
        File.WriteAllText(path, LayeredSurvey(200, listed: true));
        var runs = Enumerable.Range(0, 3).Select(_ => CommandRun.Of(path)).ToList();
        var (compute, peer) = (runs.Min(run => run.ComputeSeconds), (double?)Peer(Shared + "/tools/peer_empymod.py", path)?["survey"]);
        File.Delete(path);
        var beside = peer is { } time ? $", {time / compute:f1} × empymod's {time:f2} s" : "";
        yield return new("layered-survey with 50,000 receivers, cold, `seconds.compute`", $"{compute:f3} s{beside}", "12 ×");
        yield return new("its peak memory", $"{runs.Max(run => run.PeakMegabytes)} MB", "600 MB");
        yield return new(
            "writing its tables and report", $"{runs.Max(run => run.TableBytes / run.WriteSeconds) / 1e6:f0} MB/s", "200 MB/s");
    }
}
