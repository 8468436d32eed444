namespace EmCluster.Benchmarks;

/// <summary>
/// What a block costs beyond its arithmetic, in CPU time over two nodes and their database: when each block is an order and
/// a commit of its own, and when blocks share them.
/// </summary>
internal sealed class ClusterCostBenchmark : Benchmark
{
    private const int Repeats = 10;

    public override string Name => "cluster-cost";

    public override IEnumerable<Figure> Run()
    {
        // The difference between two sizes leaves out what a job costs whatever its blocks.
        var (small, large) = (Sounding(frequencies: 10), Sounding(frequencies: 1000));
        var blocks = Repeats * (DirectRun.Of(large).Blocks - DirectRun.Of(small).Blocks);
        var arithmetic = Repeats * (WarmCpuSeconds(() => DirectRun.Of(large)) - WarmCpuSeconds(() => DirectRun.Of(small)));
        foreach (var (what, milliseconds) in new[] { ("an order of one block", "0"), ("a block that shares its order", "100") })
        {
            using var cluster = new ClusterProcesses("--checkpoint-ms", milliseconds);
            cluster.AddNode();
            cluster.AddNode();
            cluster.CpuSecondsOf(large, 2 * Repeats);
            var (many, few) = (cluster.CpuSecondsOf(large, Repeats), cluster.CpuSecondsOf(small, Repeats));
            var (nodes, database) = ((many.Nodes - few.Nodes - arithmetic) / blocks, (many.Database - few.Database) / blocks);
            yield return new(what, $"{1e6 * nodes:0} µs on the nodes, {1e6 * database:0} µs in PostgreSQL");
        }
    }

    private static string Sounding(int frequencies) => $$"""
        { "kind": "simulate", "earth": { "layers": [ { "resistivity": 100 } ] }, "sources": [ { "name": "p", "type": "plane-wave" } ],
          "receivers": [ { "name": "s", "x": 0, "y": 0 } ], "frequencies": { "from": 1, "to": 1000, "count": {{frequencies}} } }
        """;
}
