namespace EmCluster.Benchmarks;

/// <summary>How a simulation's time and memory grow with ten times the receivers, frequencies, layers or sources.</summary>
internal sealed class GrowthBenchmark : Benchmark
{
    public override string Name => "growth";

    public override IEnumerable<Figure> Run()
    {
        (string Method, string Order, Size Usual)[] methods =
            [("flat layers", "", new(5000, 27, 10, 1)), ("first order", "1", new(100, 14, 3, 1)),
                ("converged", "\"converged\"", new(20, 1, 2, 1))];
        foreach (var (method, order, usual) in methods)
        {
            (string What, Size Size)[] larger =
            [
                ("receivers", usual with { Receivers = 10 * usual.Receivers }),
                ("frequencies", usual with { Frequencies = 10 * usual.Frequencies }),
                ("layers", usual with { Layers = 10 * usual.Layers }),
                ("sources", usual with { Sources = 10 * usual.Sources }),
            ];
            var first = CommandRun.OfText(Job(usual, order));
            var growth = larger.Select(entry => (entry.What, Run: CommandRun.OfText(Job(entry.Size, order))))
                .Select(entry => $"{entry.What} {entry.Run.ComputeSeconds / first.ComputeSeconds:f1} ×, {entry.Run.PeakMegabytes} MB");
            yield return new($"{method}: {first.ComputeSeconds:f2} s, {first.PeakMegabytes} MB", string.Join("; ", growth), "10 ×");
        }
    }

    private static string Job(Size size, string order)
    {
        var layers = Enumerable.Range(1, size.Layers - 1)
            .Select(i => $$"""{ "resistivity": {{20 + 10 * (i % 3)}}, "thickness": {{(i == 1 ? 400 : 100)}} }, """);
        var sources = Enumerable.Range(0, size.Sources)
            .Select(i => $$"""{ "name": "tx{{i}}", "type": "wire", "points": [[-500, {{-50 * i}}], [500, {{-50 * i}}]] }""");
        var relief = order == "" ? "" : """{ "interface": 1, "shape": "gaussian", "height": 20, "x": 1500, "width": 500 }""";
        return $$"""
            { "kind": "simulate", "order": {{(order == "" ? "1" : order)}}, "sources": [ {{string.Join(", ", sources)}} ],
              "earth": { "layers": [ {{string.Concat(layers)}} { "resistivity": 600 } ], "relief": [ {{relief}} ] },
              "receivers": { "from": [-1000, 4000], "to": [4000, 4000], "count": {{size.Receivers}} },
              "frequencies": [ {{string.Join(", ", Enumerable.Range(0, size.Frequencies).Select(i => Math.Pow(256, (i + 0.5) / size.Frequencies)))}} ] }
            """;
    }

    private sealed record Size(int Receivers, int Frequencies, int Layers, int Sources);
}

/// <summary>A million receivers at 27 frequencies. It needs 14 GB of disk for a minute or two.</summary>
internal sealed class MillionBenchmark : Benchmark
{
    public override string Name => "million";

    public override IEnumerable<Figure> Run()
    {
        var run = CommandRun.OfText(CommandBenchmark.LayeredSurvey(4000, listed: false));
        yield return new(
            "layered-survey with a million receivers",
            $"{run.PeakMegabytes} MB; {run.ComputeSeconds:f1} s, and {run.WriteSeconds:f0} s to write {run.TableBytes / 1e9:f1} GB",
            "1 GB");
    }
}
