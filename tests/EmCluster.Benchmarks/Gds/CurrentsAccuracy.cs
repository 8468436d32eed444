using EmCluster.Gds;
using MathNet.Numerics.Statistics;

namespace EmCluster.Benchmarks.Gds;

/// <summary>
/// How well conductors are placed over 1,000 draws of noise. A median may be a quarter and 0.1 km worse than a Python prototype's.
/// </summary>
internal sealed class CurrentsAccuracy : Benchmark
{
    private const int Draws = 1000;

    private static readonly Conductor[] One = [new(36_300, 14_100)], Cascade = [new(50_600, 15_700)];
    private static readonly Conductor[] Pair = [new(26_400, 12_200), new(53_900, 13_300, 800)];
    private static readonly Conductor[] Stack = [new(41_200, 8400, 600), new(41_200, 26_300, 1200)];
    private static readonly double[] Four = [0, 33_200, 57_700, 80_900];

    private static readonly (string Name, Conductor[] Conductors, double[] Stations, double Noise, double Peaks, double Lines)[] Models =
    [
        ("one", One, Conductor.Stations, 0.01, 0.4, 0.1), ("one", One, Conductor.Stations, 0.1, 2.0, 0.9),
        ("side by side", Pair, Conductor.Stations, 0.01, 1.3, 0.2), ("side by side", Pair, Conductor.Stations, 0.1, 21, 2.0),
        ("stacked", Stack, Conductor.Stations, 0.01, 2.5, 1.1), ("stacked", Stack, Conductor.Stations, 0.03, 10, 3.2),
        ("four stations", Cascade, Four, 0.01, 0.4, 0.2), ("four stations", Cascade, Four, 0.1, 3.6, 1.9),
    ];

    public override string Name => "gds-accuracy";

    public override bool IsStudy => true;

    public override IEnumerable<Figure> Run()
    {
        var (imager, random) = (new CurrentImager(new() { Region = new(0, 80_000, 0, 40_000, 16, 16) }), new Random(1981));
        foreach (var (name, conductors, stations, noise, peaks, lines) in Models)
        {
            var images =
                Enumerable.Range(0, Draws).Select(_ => imager.Invert(Conductor.Profile(stations, noise, random, conductors))).ToList();
            var what = $"{name}, {100 * noise:0} % noise";
            yield return Row(
                $"{what}, peaks", peaks, images.Select(image => Conductor.Miss(conductors, image.Peaks.Select(p => (p.X, p.Z)))));
            yield return Row(
                $"{what}, lines", lines, images.Select(image => Conductor.Miss(conductors, image.Lines.Select(l => (l.X, l.Z)))));
            if (conductors is [var only])
            {
                var held = images.Count(image => image.Lines is [var line, ..] && Math.Abs(line.Z - only.Z) < 1.645 * line.ZError);
                yield return new($"{what}: the 90 % interval of depth holds the truth", $"{100.0 * held / Draws:0} %", "about 90 %");
            }
        }
    }

    private static Figure Row(string what, double prototype, IEnumerable<double> misses)
    {
        var (km, limit) = (misses.Select(miss => miss / 1000).ToList(), 1.25 * prototype + 0.1);
        return new(
            $"{what}: median / 90th percentile, km",
            $"{km.Median():0.00} / {km.Percentile(90):0.00}{(km.Median() <= limit ? "" : " MISSED")}",
            $"median {limit:0.00}");
    }
}
