using System.Diagnostics;
using EmCluster.Formats;
using EmCluster.Jobs;
using EmCluster.Surveys;

namespace EmCluster.Benchmarks;

/// <summary>Whole invert jobs, from the table's bytes to the result tables, at two sizes.</summary>
internal sealed class InversionScalingBenchmark : Benchmark
{
    public override string Name => "inversion-scaling";

    public override IEnumerable<Figure> Run()
    {
        var random = new Random(1);
        var line = Enumerable.Range(0, 100).Select(i => new Receiver($"{i}", 20 * i - 1000, 4000))
            .Select(receiver => new Station(receiver.Name)
            {
                X = receiver.Location.X,
                Y = receiver.Location.Y,
                Azimuth = 0,
                Values = [.. SmoothInversionBenchmark.Sound(
                SmoothInversionBenchmark.Earth, SmoothInversionBenchmark.Wire, receiver, SmoothInversionBenchmark.Frequencies, 0.03,
                random)],
            }).ToList();
        Seconds(line, 3);
        var (small, large) = (Seconds(line, 10), Seconds(line, 100));
        yield return new("10,000 CSAMT stations against 1,000", $"{large / small:0.0} times ({large:0.0} s and {small:0.0} s)", "11 times");
        yield return new("peak memory of that process", $"{Process.GetCurrentProcess().PeakWorkingSet64 >> 20} MB", "1 GB");
    }

    private static double Seconds(List<Station> line, int copies)
    {
        var table = new MemoryStream();
        DataFiles.WriteSoundings(
            table, Enumerable.Range(0, copies).SelectMany(copy => line.Select(station => station with { Line = $"{copy}" })));
        var json = """{ "kind": "invert", "data": "data.csv", "transmitter": { "points": [[-750, 0], [750, 0]] } }"""u8.ToArray();
        var data = InputFile.FromBytes("data.csv", table.ToArray());
        return DirectRun.Of(() => JobPackage.FromUploads(InputFile.FromBytes("job.json", json), [data]).Job).CpuSeconds;
    }
}
