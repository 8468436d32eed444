namespace EmCluster.Benchmarks;

/// <summary>How long a small job takes on a node whose only thread is held by a block that computes without end.</summary>
internal sealed class ClusterFairnessBenchmark : Benchmark
{
    public override string Name => "cluster-fairness";

    public override IEnumerable<Figure> Run()
    {
        using var cluster = new StandInCluster(silos: 1, threads: 1);
        using var started = new ManualResetEventSlim();
        var example = File.ReadAllText("examples/csamt-ridge/job.json");
        ClusterProcesses.Run(cluster.Client, example);
        var alone = ClusterProcesses.Run(cluster.Client, example);

        cluster.Blocks = (10, Spin);
        var heavy = cluster.Client.SubmitJsonAsync(StandInCluster.StandInJob).Result;
        started.Wait();
        var behind = Enumerable.Range(0, 5).Max(_ => ClusterProcesses.Run(cluster.Client, example));
        cluster.Client.CancelAsync(heavy.Id).Wait();
        return [new("the README's example behind an endless block, worst of 5", $"{behind:0.00} s; {alone:0.00} s alone", "5 s")];

        void Spin(CancellationToken cancel)
        {
            started.Set();
            while (!cancel.IsCancellationRequested)
            {
                Thread.SpinWait(1000);
            }
        }
    }
}
