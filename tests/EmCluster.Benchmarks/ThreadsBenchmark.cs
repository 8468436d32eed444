using System.Text.Json.Nodes;
using EmCluster.Benchmarks.Growth;
using EmCluster.Client;
using EmCluster.Jobs;
using EmCluster.Silo.Hosting;
using EmCluster.Silo.Storage;

namespace EmCluster.Benchmarks;

/// <summary>Jobs in the embedded silo, warm, by <c>seconds.compute</c>. It needs two idle cores.</summary>
internal sealed class ThreadsBenchmark : Benchmark, IRunObserver
{
    public override string Name => "threads";

    public override bool IsHeadline => true;

    public override IEnumerable<Figure> Run()
    {
        var inversion = ScalableJob.All.Single(kind => kind.Name == "smooth inversion");
        yield return Compare("smooth inversions", folder => inversion.Write(new(inversion.Usual) { ["stations"] = 2000 }, folder));
        yield return Compare("converged fields", _ => ClusterBenchmark.Ridge(frequencies: 30));
    }

    void IRunObserver.Resumed()
    {
    }

    void IProgress<double>.Report(double value)
    {
    }

    private Figure Compare(string what, Func<string, string> write)
    {
        var folder = Directory.CreateTempSubdirectory("emcluster-benchmark-");
        var path = Path.Combine(folder.FullName, "job.json");
        File.WriteAllText(path, write(folder.FullName));

        // Taking turns keeps a drift in the machine's speed out of the ratio. The first turn is the warming.
        var turns = Enumerable.Range(0, 4).Select(_ => (One: Seconds(path, threads: 1), Two: Seconds(path, threads: 2))).ToList()[1..];
        var (one, two) = (turns.Min(turn => turn.One), turns.Min(turn => turn.Two));
        folder.Delete(recursive: true);
        return new($"two threads against one, on {one:f1} s of {what}", $"{one / two:f2} ×", "1.9 ×");
    }

    private double Seconds(string path, int threads)
    {
        using var folder = new ResultFolder($"{path}.out");
        using var silo = new EmbeddedSilo(threads);
        var status = silo.RunAsync(JobDefinition.Of(JobPackage.FromFile(path)), folder, this, default).Result;
        return status.HasResults
            ? (double)JsonNode.Parse(File.ReadAllText(Path.Combine(folder.Name, ResultFolder.SummaryName)))!["seconds"]!["compute"]!
            : throw new InvalidOperationException(status.Error?.Message);
    }
}
