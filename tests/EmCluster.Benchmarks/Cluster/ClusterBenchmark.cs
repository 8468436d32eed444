using System.Globalization;

namespace EmCluster.Benchmarks;

/// <summary>
/// Real nodes of one thread each on PostgreSQL, against the library on one thread. It needs Linux and two idle cores.
/// The variable CLUSTER_SECONDS changes the length of the job from 15 s.
/// </summary>
internal sealed class ClusterBenchmark : Benchmark
{
    private const int WarmUpFrequencies = 10;

    public override string Name => "cluster";

    public override bool IsHeadline => true;

    public override IEnumerable<Figure> Run()
    {
        var seconds = double.Parse(Environment.GetEnvironmentVariable("CLUSTER_SECONDS") ?? "15", CultureInfo.InvariantCulture);
        var warmUp = Ridge(WarmUpFrequencies);
        DirectRun.Of(warmUp);
        var job = Ridge((int)(WarmUpFrequencies * seconds / DirectRun.Of(warmUp).CpuSeconds));
        static double Best(Func<double> run) => Math.Min(run(), Math.Min(run(), run()));
        var direct = Best(() => DirectRun.Of(job).WallSeconds);

        using var cluster = new ClusterProcesses();
        cluster.AddNode();
        cluster.Run(warmUp);
        var one = Best(() => cluster.Run(job));
        cluster.AddNode();

        // With both cores at work there is none to spare for optimising the new node's code, so it gets the whole job to warm up.
        cluster.Run(job);
        var two = Best(() => cluster.Run(job));
        yield return new(
            $"one node against the library, which takes {direct:0.0} s", $"{100 * (one / direct - 1):+0.0;-0.0} %", "under 10 % more");
        yield return new("two nodes against one", $"{one / two:0.00} times as fast", "1.85");
    }

    /// <summary>The converged field of a ridge: work that is worth a cluster, in blocks of some tens of milliseconds.</summary>
    internal static string Ridge(int frequencies) => $$"""
        { "kind": "simulate", "order": "converged",
          "earth": { "layers": [ { "resistivity": 20, "thickness": 400 }, { "resistivity": 600 } ],
                     "relief": [ { "interface": 1, "shape": "gaussian", "height": 200, "x": 1500, "width": 500 } ] },
          "sources": { "name": "tx", "type": "wire", "points": [[-500, 0], [500, 0]] },
          "receivers": { "from": [0, 4000], "to": [3000, 4000], "count": 10 },
          "frequencies": { "from": 4, "to": 8, "count": {{frequencies}} } }
        """;
}
