using System.Text;
using EmCluster.Client;
using EmCluster.Formats;
using EmCluster.Jobs;
using EmCluster.Silo.Hosting;
using EmCluster.Silo.Storage;

namespace EmCluster.Benchmarks;

/// <summary>A converged job in the embedded silo, warm, by the wall clock. It needs two idle cores.</summary>
internal sealed class ThreadsBenchmark : Benchmark, IRunObserver
{
    public override string Name => "threads";

    public override bool IsHeadline => true;

    public override IEnumerable<Figure> Run()
    {
        Seconds(threads: 1);

        // Taking turns keeps a drift in the machine's speed out of the ratio.
        var pairs = Enumerable.Range(0, 3).Select(_ => (One: Seconds(threads: 1), Two: Seconds(threads: 2))).ToList();
        var (one, two) = (pairs.Min(pair => pair.One), pairs.Min(pair => pair.Two));
        yield return new($"two threads against one, which takes {one:f1} s", $"{one / two:f2} ×", "1.9 ×");
    }

    void IRunObserver.Resumed()
    {
    }

    void IProgress<double>.Report(double value)
    {
    }

    private double Seconds(int threads)
    {
        var document = InputFile.FromBytes("job.json", Encoding.UTF8.GetBytes(ClusterBenchmark.Ridge(frequencies: 50)));
        var directory = Directory.CreateTempSubdirectory("emcluster-benchmark-");
        JobStatus status;
        using (var folder = new ResultFolder(directory.FullName))
        using (var silo = new EmbeddedSilo(threads))
        {
            status = silo.RunAsync(JobDefinition.Of(JobPackage.FromUploads(document, [])), folder, this, default).Result;
        }

        directory.Delete(recursive: true);
        return status.HasResults
            ? (status.Finished!.Value - status.Submitted).TotalSeconds
            : throw new InvalidOperationException(status.Error?.Message);
    }
}
