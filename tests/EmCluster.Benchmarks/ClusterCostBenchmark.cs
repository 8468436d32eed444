namespace EmCluster.Benchmarks;

/// <summary>
/// What a block costs beyond its arithmetic, in CPU time over two nodes and their database: when each block is an order and
/// a commit of its own, and when blocks share them. docs/cluster.md works out the limits of scaling from these.
/// </summary>
internal sealed class ClusterCostBenchmark : Benchmark
{
    public override string Name => "cluster-cost";

    public override IEnumerable<Figure> Run()
    {
        var sources = Enumerable.Range(0, 20).Select(i => $$"""{ "name": "tx{{i}}", "type": "magnetic-dipole", "x": {{i}}, "y": 0 }""");
        var job = $$"""
            { "kind": "simulate", "earth": { "layers": [ { "resistivity": 100 } ] }, "sources": [ {{string.Join(", ", sources)}} ],
              "receivers": [ { "name": "s", "x": 0, "y": 100 } ], "frequencies": { "from": 1, "to": 1000, "count": 500 } }
            """;
        var arithmetic = WarmCpuSeconds(() => ClusterBenchmark.Direct(job), repeats: 1);
        var blocks = ClusterBenchmark.Direct(job).Blocks;
        foreach (var (what, milliseconds) in new[] { ("an order of one block", "0"), ("a block that shares its order", "100") })
        {
            using var cluster = new ClusterProcesses("--checkpoint-ms", milliseconds);
            cluster.AddNode();
            cluster.AddNode();
            var (nodes, database) = Enumerable.Range(0, 4).Select(_ => cluster.CpuSecondsOf(job)).ToList().MinBy(cost => cost.Nodes);
            yield return new(
                what, $"{1e6 * (nodes - arithmetic) / blocks:0} µs on the nodes, {1e6 * database / blocks:0} µs in PostgreSQL");
        }
    }
}
