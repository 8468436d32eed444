using System.Diagnostics;
using System.Text.Json.Nodes;

namespace EmCluster.Benchmarks;

/// <summary>One row of the printed table.</summary>
internal sealed record Figure(string What, string Measured, string Target = "");

/// <summary>A measurement. Paths are relative to the root of the checkout, from which the program is run.</summary>
internal abstract class Benchmark
{
    protected const string Shared = "../shared";

    public abstract string Name { get; }

    /// <summary>Whether this is a long check of accuracy, and not a timing.</summary>
    public virtual bool IsStudy => false;

    public abstract IEnumerable<Figure> Run();

    /// <summary>The least CPU seconds that one call takes, once the code is compiled and warm.</summary>
    protected static double WarmCpuSeconds(Action work, int repeats = 5)
    {
        var warming = Stopwatch.StartNew();
        var calls = 0;
        for (; warming.Elapsed.TotalSeconds < 2; calls++)
        {
            work();
        }

        var batch = Math.Max(1, calls / 20);
        return Enumerable.Range(0, repeats).Min(_ =>
        {
            var start = Environment.CpuUsage.TotalTime;
            for (var call = 0; call < batch; call++)
            {
                work();
            }

            return (Environment.CpuUsage.TotalTime - start).TotalSeconds / batch;
        });
    }

    /// <summary>The JSON that a peer's script prints; null if it cannot run. The variable PYTHON names the interpreter.</summary>
    protected static JsonNode? Peer(params string[] arguments)
    {
        var python = Environment.GetEnvironmentVariable("PYTHON") ?? "python3";
        using var process = Process.Start(new ProcessStartInfo(python, arguments) { RedirectStandardOutput = true })!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? JsonNode.Parse(output) : null;
    }
}
