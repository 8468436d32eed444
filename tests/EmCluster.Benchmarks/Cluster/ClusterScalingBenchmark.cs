using System.Diagnostics;
using System.Globalization;

namespace EmCluster.Benchmarks;

/// <summary>
/// How many workers one job keeps busy. Its blocks wait 100 ms in place of computing, so that a small machine can hold thousands, while
/// the calls, commits and bookkeeping are real. The variable CLUSTER_WORKERS lists other numbers of workers.
/// </summary>
internal sealed class ClusterScalingBenchmark : Benchmark
{
    private const int Silos = 10;
    private const int BlockMilliseconds = 100;
    private const int BlocksEach = 400;

    public override string Name => "cluster-scaling";

    public override bool IsStudy => true;

    public override IEnumerable<Figure> Run() =>
        (Environment.GetEnvironmentVariable("CLUSTER_WORKERS") ?? "100,500,1000,2000").Split(',')
            .Select(workers => Measure(int.Parse(workers, CultureInfo.InvariantCulture)));

    private static Figure Measure(int workers)
    {
        using var cluster = new StandInCluster(Silos, workers / Silos);
        var lastBlock = 0L;
        void Wait(CancellationToken cancel)
        {
            Thread.Sleep(BlockMilliseconds);
            lastBlock = Stopwatch.GetTimestamp();
        }

        cluster.Blocks = (20 * workers, Wait);
        ClusterProcesses.Run(cluster.Client, StandInCluster.StandInJob);

        cluster.Blocks = (BlocksEach * workers, Wait);
        var silos = Environment.CpuUsage.TotalTime;
        var database = cluster.Postgres.CpuSeconds;
        var start = Stopwatch.GetTimestamp();
        var seconds = ClusterProcesses.Run(cluster.Client, StandInCluster.StandInJob);
        var microsecondsEach = 1e6 / cluster.Blocks.Count;
        var inSilos = microsecondsEach * (Environment.CpuUsage.TotalTime - silos).TotalSeconds;
        var inDatabase = microsecondsEach * (cluster.Postgres.CpuSeconds - database);
        var ideal = BlocksEach * BlockMilliseconds / 1000.0;
        return new(
            $"{workers:n0} workers on {Silos} silos, {BlocksEach} blocks of {BlockMilliseconds} ms each",
            $"{100 * ideal / seconds:0} % busy from submission to results, "
                + $"{100 * ideal / Stopwatch.GetElapsedTime(start, lastBlock).TotalSeconds:0} % to the last block; "
                + $"a block costs {inSilos:0} µs of CPU in the silos and {inDatabase:0} µs in PostgreSQL",
            workers == 1000 ? "80 %" : "");
    }
}
