using System.Diagnostics;
using System.Text.Json.Nodes;

namespace EmCluster.Benchmarks;

/// <summary>One cold run of the command.</summary>
internal sealed record CommandRun(
    double WallSeconds, double CpuSeconds, double ComputeSeconds, double WriteSeconds, long PeakMegabytes, long TableBytes)
{
    public const string Script = "./emcluster";

    public static CommandRun OfText(string job)
    {
        var folder = Directory.CreateTempSubdirectory("emcluster-benchmark-");
        File.WriteAllText(Path.Combine(folder.FullName, "job.json"), job);
        var run = With(Script, Path.Combine(folder.FullName, "job.json"));
        folder.Delete(recursive: true);
        return run;
    }

    public static CommandRun With(string command, string path, params string[] options)
    {
        var results = Directory.CreateTempSubdirectory("emcluster-benchmark-");
        var (wall, cpu, peak) = Time(command, ["run", path, "-o", results.FullName, .. options]);
        var seconds = JsonNode.Parse(File.ReadAllText(Path.Combine(results.FullName, "summary.json")))!["seconds"]!;
        var (compute, bytes) = ((double)seconds["compute"]!, results.EnumerateFiles("*.csv").Sum(file => file.Length));
        results.Delete(recursive: true);
        return new(wall, cpu, compute, (double)seconds["total"]! - compute, peak, bytes);
    }

    /// <summary>A process's wall seconds, CPU seconds and peak resident megabytes.</summary>
    public static (double Seconds, double CpuSeconds, long Megabytes) Time(string program, params string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        var (cpu, peak) = (0.0, 0L);
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        using var process = Process.Start(start)!;
        var messages = Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        while (!process.WaitForExit(20))
        {
            try
            {
                process.Refresh();
                peak = Math.Max(peak, process.PeakWorkingSet64 >> 20);
                cpu = process.TotalProcessorTime.TotalSeconds;
            }
            catch (InvalidOperationException)
            {
                // It has just ended.
            }
        }

        // Flagged results took their time too.
        return process.ExitCode is 0 or 3
            ? (clock.Elapsed.TotalSeconds, cpu, peak)
            : throw new InvalidOperationException($"{program} gave {process.ExitCode}: {string.Concat(messages.Result)}");
    }
}
