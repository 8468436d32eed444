using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using EmCluster.Jobs;
using EmCluster.Testing;

namespace EmCluster.Benchmarks.Sections;

/// <summary>
/// Sections on one thread, beside their peers. The variable OCCAM2D names the program of Occam2DMT 3.0, and EMCLUSTER_RELEASE_1 the
/// command of release 1; a peer that is not named is left out.
/// </summary>
internal sealed class SectionBenchmark : Benchmark
{
    private const string Cases = Shared + "/targets/section/";

    public override string Name => "section";

    public override IEnumerable<Figure> Run()
    {
        var cold = Invert("paralana");
        var warm = Invert("paralana");
        var occam = Occam();
        yield return new(
            "paralana, 15 MT stations: first run in a process, and second",
            $"{cold.Seconds:f1} s and {warm.Seconds:f1} s, to rms {cold.Rms:f2}");
        if (occam is { } peer)
        {
            yield return new($"against Occam2D, {peer:f1} s", $"{peer / cold.Seconds:f1} and {peer / warm.Seconds:f1} times", "10 times");
        }

        var broadside = Invert("csamt-broadside");
        yield return new("csamt-broadside, 30 stations and 12 frequencies", $"{broadside.Seconds:f1} s to rms {broadside.Rms:f2}");
        if (ReleaseOne() is { } forward)
        {
            yield return new($"in forward runs of release 1, {forward:f0} s each", $"{broadside.Seconds / forward:f2}", "1");
        }
    }

    private static (double Seconds, double Rms) Invert(string name)
    {
        var start = Environment.CpuUsage.TotalTime;
        var outcome = new JobRun(JobPackage.FromFile(Cases + name + "/job.json").Job).Outcome;
        return ((Environment.CpuUsage.TotalTime - start).TotalSeconds, (double)outcome.Summary["rms"]!);
    }

    /// <summary>From its own start to its first model that has the target rms, which is its fourth.</summary>
    private static double? Occam() => InScratch("OCCAM2D", (program, folder) =>
    {
        foreach (var file in Directory.GetFiles(Cases + "paralana/occam2d"))
        {
            var text = File.ReadAllText(file).Replace("Iterations to run:  40", "Iterations to run:  4", StringComparison.Ordinal);
            File.WriteAllText(Path.Combine(folder, Path.GetFileName(file)), text);
        }

        return CpuSeconds(folder, program, "Occam2DStartup");
    });

    private static double? ReleaseOne() => InScratch("EMCLUSTER_RELEASE_1", (command, folder) =>
    {
        var job = JsonNode.Parse(File.ReadAllText(Cases + "csamt-broadside/true-earth.json"))!;
        var stations = Formats.DataFiles.Read(Cases + "csamt-broadside/soundings.csv").Stations;
        job["kind"] = "simulate";
        job["order"] = "converged";
        job["tolerance"] = 3e-3;
        job["frequencies"] = new JsonArray([.. stations[0].Values.Select(value => JsonValue.Create(value.Frequency))]);
        job["receivers"] = new JsonArray(
            [.. stations.Select(own => new JsonObject { ["name"] = own.Name, ["x"] = own.X, ["y"] = own.Y, ["length"] = own.Length })]);
        File.WriteAllText(Path.Combine(folder, "job.json"), job.ToJsonString());
        return CpuSeconds(folder, command, "run", "job.json", "-o", "out", "--threads", "1");
    });

    private static double? InScratch(string variable, Func<string, string, double> time)
    {
        if (Environment.GetEnvironmentVariable(variable) is not { Length: > 0 } program)
        {
            Console.Error.WriteLine($"{variable} is not set, so that peer is left out.");
            return null;
        }

        var folder = Directory.CreateTempSubdirectory("emcluster-benchmark-");
        var seconds = time(Path.GetFullPath(program), folder.FullName);
        folder.Delete(recursive: true);
        return seconds;
    }

    /// <summary>The shell's own account of a program, since that of a process which has ended cannot be read.</summary>
    private static double CpuSeconds(string folder, params string[] command)
    {
        const string Timed = """TIMEFORMAT='%U %S'; { time "$@" >/dev/null 2>&1; status=$?; } 2>&1; ((status == 0 || status == 3))""";
        var times = Output(new ProcessStartInfo("bash", ["-c", Timed, "bash", .. command]) { WorkingDirectory = folder })
            ?? throw new InvalidOperationException($"{command[0]} failed.");
        return times.Split(' ').Sum(part => double.Parse(part, CultureInfo.InvariantCulture));
    }
}
