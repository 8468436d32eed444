namespace EmCluster.Benchmarks.Growth;

/// <summary>A million receivers at 27 frequencies. It needs 14 GB of disk for a minute or two.</summary>
internal sealed class MillionBenchmark : Benchmark
{
    public override string Name => "million";

    public override IEnumerable<Figure> Run()
    {
        var run = CommandRun.OfText(CommandBenchmark.LayeredSurvey(4000, listed: false));
        yield return new(
            "layered-survey with a million receivers, cold",
            $"{run.PeakMegabytes} MB; {run.ComputeSeconds:f1} s, and {run.WriteSeconds:f0} s to write {run.TableBytes / 1e9:f1} GB",
            "1,000 MB");
    }
}
