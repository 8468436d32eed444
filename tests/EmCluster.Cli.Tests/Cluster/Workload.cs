using System.Numerics;
using System.Text.RegularExpressions;

namespace EmCluster.Cli.Tests.Cluster;

/// <summary>A job that takes some seconds on this machine, with the results of its embedded run.</summary>
/// <param name="Job">The job's path.</param>
/// <param name="Expected">The folder of the embedded run's results.</param>
/// <param name="Blocks">How many blocks that run computed.</param>
internal sealed record Workload(string Job, string Expected, int Blocks)
{
    private const double LeastSeconds = 7;

    /// <summary>Grows the job until it takes long enough to be interrupted, however fast the solvers become.</summary>
    public static async Task<Workload> SizeAsync(string kind, ScratchFolder folder)
    {
        var size = 500;
        while (true)
        {
            var job = kind == "invert" ? WriteInversion(folder, size) : RidgeJob.Write(folder, size);
            using var run = new Tool(folder.Root, ["run", job, "-o", kind, "--trace"]);
            var seconds = 0.0;
            await Wait.UntilAsync(() => (seconds = Math.Max(seconds, run.CpuSeconds)) >= 0 && run.HasExited, "the embedded run");
            var result = await run.EndAsync();
            Assert.True(result.Status is 0 or 3, result.Errors);
            if (seconds >= LeastSeconds)
            {
                return new(job, kind, Regex.Count(result.Output, "DisplayName: +block"));
            }

            size = (int)(size * Math.Min(10, LeastSeconds / Math.Max(seconds - 1.5, 0.1)));
        }
    }

    /// <summary>A line of stations over a basement that undulates, tied laterally, so that the job has several rounds.</summary>
    private static string WriteInversion(ScratchFolder folder, int stations)
    {
        var rows =
            from station in Enumerable.Range(0, stations)
            from frequency in Enumerable.Range(0, 14).Select(octave => Math.Pow(2, octave - 1))
            let z = TwoLayers(frequency, depth: 300 + 100 * Math.Sin(station / 10.0))
            select FormattableString.Invariant(
                $"s{station},{50 * station},0,{frequency},xy,{z.Magnitude * z.Magnitude},{z.Phase * 180 / Math.PI}\n");
        folder.Write("line.csv", "station,x,y,frequency,component,rho_a,phase\n" + string.Concat(rows));
        return folder.Write("invert.json", """{ "kind": "invert", "data": ["line.csv"], "lateral": true }""");
    }

    /// <summary>The impedance of 20 Ω·m over 600 Ω·m, divided by √(ωμ0).</summary>
    private static Complex TwoLayers(double frequency, double depth)
    {
        var (cover, basement) = (Complex.Sqrt(new(0, 20)), Complex.Sqrt(new(0, 600)));
        var tanh = Complex.Tanh(Complex.Sqrt(new(0, Math.Tau * frequency * Earth.Vacuum.Mu0 / 20)) * depth);
        return cover * (basement + cover * tanh) / (cover + basement * tanh);
    }
}
