using System.Text.Json.Nodes;

namespace EmCluster.Benchmarks;

/// <summary>
/// The converged solver on real ground and on a smooth ridge, beside release 1, which is built from this clone's history.
/// </summary>
internal sealed class RealGroundBenchmark : Benchmark
{
    private const string Release1 = "41c928d";

    public override string Name => "real-ground";

    public override bool IsHeadline => true;

    public override IEnumerable<Figure> Run()
    {
        var folder = Directory.CreateTempSubdirectory("emcluster-release-1-");
        var archive = Path.Combine(folder.FullName, "release.tar");
        var earlier = Path.Combine(folder.FullName, "emcluster");
        CommandRun.Time("git", "archive", "-o", archive, Release1);
        CommandRun.Time("tar", "-xf", archive, "-C", folder.FullName);
        CommandRun.Time(earlier, "--version");
        CommandRun.Time(CommandRun.Script, "--version");

        var jobs = Directory.GetDirectories($"{Shared}/targets/slow").Order()
            .Select(path => (Path: $"{path}/job.json", Aim: "10 ×, 400 MB"));
        foreach (var (path, aim) in jobs.Append((PathOfSurvey("converged"), "1 ×")))
        {
            var frequencies = JsonNode.Parse(File.ReadAllText(path))!["frequencies"]!.AsArray().Count;
            var now = CommandRun.With(CommandRun.Script, path, "--threads", "1");
            var before = CommandRun.With(earlier, path, "--threads", "1");
            yield return new(
                $"{Path.GetFileName(Path.GetDirectoryName(path))}, cold, CPU time of the whole command per frequency",
                $"{now.CpuSeconds / frequencies:f1} s, {before.CpuSeconds / now.CpuSeconds:f1} × release 1's "
                    + $"{before.CpuSeconds / frequencies:f1} s; {now.PeakMegabytes} MB against {before.PeakMegabytes}",
                aim);
        }

        folder.Delete(recursive: true);
    }
}
