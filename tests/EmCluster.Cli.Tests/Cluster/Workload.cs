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
            var job = RidgeJob.Write(folder, size, $"{kind}.json");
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
}
