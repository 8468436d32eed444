using System.Diagnostics;
using System.Globalization;
using EmCluster.Simulations;

namespace EmCluster.Benchmarks;

/// <summary>What the reference surveys cost on processors with narrower vectors, by turning this one's off.</summary>
internal sealed class VectorBenchmark : Benchmark
{
    public const string Times = "--survey-times";

    public override string Name => "vectors";

    /// <summary>Prints the seconds of each survey; of the converged one, at one frequency.</summary>
    public static void PrintTimes()
    {
        var converged = ReferenceSurvey("converged");
        converged = converged with { Survey = new(converged.Survey.Sources, converged.Survey.Receivers, [8]) };
        foreach (var simulation in new[] { ReferenceSurvey("layered"), ReferenceSurvey("relief"), converged })
        {
            Console.WriteLine(WarmCpuSeconds(() => Simulator.Run(simulation), repeats: 3));
        }
    }

    public override IEnumerable<Figure> Run()
    {
        var usual = SecondsWithout(null);
        foreach (var (what, feature) in new[] { ("AVX2 and no AVX-512", "AVX512"), ("128-bit vectors", "AVX") })
        {
            var ratios = SecondsWithout(feature).Zip(usual, (slow, fast) => $"{slow / fast:f1} ×");
            yield return new($"time with {what}: layered, relief and converged surveys", string.Join(", ", ratios));
        }
    }

    private static double[] SecondsWithout(string? feature)
    {
        var start = new ProcessStartInfo(Environment.ProcessPath!, [Times]);
        if (feature is not null)
        {
            start.Environment[$"DOTNET_Enable{feature}"] = "0";
        }

        return [.. Output(start)!.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => double.Parse(line, CultureInfo.InvariantCulture))];
    }
}
