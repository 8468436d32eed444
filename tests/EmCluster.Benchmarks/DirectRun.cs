using System.Diagnostics;
using EmCluster.Jobs;
using EmCluster.Testing;

namespace EmCluster.Benchmarks;

/// <summary>A job that is read, computed and written on this thread, with no silo, store or disk.</summary>
internal sealed record DirectRun(double WallSeconds, double CpuSeconds, int Blocks)
{
    public static DirectRun Of(string json) => Of(() => JobRun.Read(json));

    public static DirectRun Of(Func<Job> read)
    {
        var (clock, cpu) = (Stopwatch.StartNew(), Environment.CpuUsage.TotalTime);
        var run = new JobRun(read(), new Nowhere());
        return new(clock.Elapsed.TotalSeconds, (Environment.CpuUsage.TotalTime - cpu).TotalSeconds, run.Blocks);
    }

    private sealed class Nowhere : IResultFiles
    {
        public Stream Create(string name) => Stream.Null;
    }
}
