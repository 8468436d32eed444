using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json.Nodes;
using EmCluster.Jobs;
using EmCluster.Jobs.Simulate;
using EmCluster.Simulations;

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

    /// <summary>Whether it is among the first rows: those against other codes, and of the whole command.</summary>
    public virtual bool IsHeadline => false;

    public abstract IEnumerable<Figure> Run();

    protected static string PathOfSurvey(string name) => $"{Shared}/reference/bench/{name}-survey/job.json";

    protected static Simulation ReferenceSurvey(string name) => ((SimulationJob)JobPackage.FromFile(PathOfSurvey(name)).Job).Simulation;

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
        try
        {
            return Output(new(python, arguments)) is { } output ? JsonNode.Parse(output) : null;
        }
        catch (Win32Exception)
        {
            Console.Error.WriteLine($"There is no {python}, so the peer is left out.");
            return null;
        }
    }

    /// <summary>What a program prints; null if it fails.</summary>
    protected static string? Output(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = true;
        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : null;
    }
}
