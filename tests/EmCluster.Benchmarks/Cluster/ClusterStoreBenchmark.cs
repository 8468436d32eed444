namespace EmCluster.Benchmarks;

/// <summary>A job that is mostly output, on a node with a folder for its store, against the same job embedded.</summary>
internal sealed class ClusterStoreBenchmark : Benchmark
{
    private const int Runs = 5;

    public override string Name => "cluster-store";

    public override IEnumerable<Figure> Run()
    {
        var job = CommandBenchmark.LayeredSurvey(200, listed: true);
        var store = Directory.CreateTempSubdirectory("emcluster-benchmark-");
        using var cluster = new ClusterProcesses("--store", store.FullName);
        cluster.AddNode(Environment.ProcessorCount);
        var before = cluster.Postgres.LoggedBytes;
        cluster.Run(job);
        var logged = cluster.Postgres.LoggedBytes - before;

        // In turns, so that both meet the same weather.
        var runs = Enumerable.Range(0, Runs).Select(_ => (Node: cluster.Run(job), Embedded: CommandRun.OfText(job))).ToList();
        var onNode = runs.Min(run => run.Node);
        var embedded = runs.Min(run => run.Embedded.ComputeSeconds + run.Embedded.WriteSeconds);
        store.Delete(recursive: true);
        yield return new(
            $"50,000 receivers with `--store`: what passes through the database, for {runs[0].Embedded.TableBytes / 1e6:0} MB of tables",
            $"{logged / 1e6:0.00} MB",
            "10 MB");
        yield return new(
            "the same, from submission to stored and hashed results, against the embedded `seconds.total`",
            $"{onNode:0.00} s, {onNode / embedded:0.00} × {embedded:0.00} s",
            "1.2 ×");
    }
}
