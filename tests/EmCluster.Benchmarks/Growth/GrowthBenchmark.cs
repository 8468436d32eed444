using EmCluster.Jobs;

namespace EmCluster.Benchmarks.Growth;

/// <summary>
/// How each kind of job grows when one of its sizes is made ten times the usual. Time is warm CPU time from reading the job to its
/// last table, and memory the peak of the whole command on one thread. The variable GROWTH picks the kinds that contain its text.
/// </summary>
internal sealed class GrowthBenchmark : Benchmark
{
    public override string Name => "growth";

    public override IEnumerable<Figure> Run()
    {
        var wanted = Environment.GetEnvironmentVariable("GROWTH") ?? "";
        foreach (var kind in ScalableJob.All.Where(kind => kind.Name.Contains(wanted, StringComparison.Ordinal)))
        {
            var usual = Measure(kind, kind.Usual, isFirst: true);
            var growth =
                from size in kind.Usual
                let larger = Measure(kind, new(kind.Usual) { [size.Key] = 10 * size.Value }, isFirst: false)
                select $"{size.Key} {larger.Seconds / usual.Seconds:f1} ×, {larger.Megabytes} MB";
            var sizes = string.Join(", ", kind.Usual.Select(size => $"{size.Key} {size.Value:n0}"));
            yield return new($"{kind.Name} ({sizes}): {usual.Seconds:g2} s, {usual.Megabytes} MB", string.Join("; ", growth), "10 ×");
        }
    }

    private static (double Seconds, long Megabytes) Measure(ScalableJob kind, Dictionary<string, int> sizes, bool isFirst)
    {
        var folder = Directory.CreateTempSubdirectory("emcluster-benchmark-");
        var path = Path.Combine(folder.FullName, "job.json");
        File.WriteAllText(path, kind.Write(sizes, folder.FullName));
        DirectRun Once() => DirectRun.Of(() => JobPackage.FromFile(path).Job);
        var seconds = isFirst ? WarmCpuSeconds(() => Once(), repeats: 2) : Once().CpuSeconds;

        // Like the usual size, a short run gets its best of a few.
        seconds = isFirst || seconds > 2 ? seconds : Math.Min(seconds, Math.Min(Once().CpuSeconds, Once().CpuSeconds));
        var megabytes = CommandRun.With(CommandRun.Script, path, "--threads", "1").PeakMegabytes;
        folder.Delete(recursive: true);
        return (seconds, megabytes);
    }
}
