using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Numerics;
using EmCluster.Simulations;
using EmCluster.Surveys;

namespace EmCluster.Benchmarks;

/// <summary>The converged solver on its reference survey beside emg3d, and its dense factorisation beside the processor's limit.</summary>
internal sealed class ConvergedBenchmark : Benchmark
{
    private const int FlopsPerFma = 2 * ComplexVector.Lanes;

    public override string Name => "converged";

    public override bool IsHeadline => true;

    public override IEnumerable<Figure> Run()
    {
        var simulation = ReferenceSurvey("converged");
        var survey = simulation.Survey;
        double SecondsPerFrequency(Survey part) =>
            WarmCpuSeconds(() => Simulator.Run(simulation with { Survey = part }), repeats: 2) / part.Frequencies.Length;

        var seconds = SecondsPerFrequency(survey);
        yield return new("converged-survey, peak memory", $"{Process.GetCurrentProcess().PeakWorkingSet64 >> 20} MB", "500 MB");
        var peer = (double?)Peer(Shared + "/tools/peer_emg3d.py")?["seconds"];
        var beside = peer is { } time ? $", {time / seconds:f0} × emg3d's {time:f1} s" : "";
        yield return new("converged-survey, per frequency", $"{seconds:f3} s{beside}", "40 ×");

        var growth = SecondsPerFrequency(new(survey.Sources, survey.Receivers, [8]))
            / SecondsPerFrequency(new(survey.Sources, survey.Receivers.Where((_, i) => i % 10 == 0), [8]));
        yield return new("converged-survey at 8 Hz, 100 receivers against 10", $"{growth:f2} ×", "3 ×");

        var peak = PeakFlops();
        foreach (var (size, pivots) in new[] { (70, 30), (240, 60) })
        {
            var flops = FactorisationFlops(size, pivots);
            yield return new(
                $"dense factorisation, {pivots} of {size} unknowns",
                $"{flops / 1e9:f0} GFLOP/s, {flops / peak * 100:f0} % of the {peak / 1e9:f0} of bare multiply-adds");
        }
    }

    /// <summary>The time includes clearing the front and setting its diagonal.</summary>
    private static double FactorisationFlops(int size, int pivots)
    {
        using var storage = new Rented<ComplexVector>((int)FrontalMatrix.Length(size, border: 0));
        var seconds = WarmCpuSeconds(() =>
        {
            var front = new FrontalMatrix(storage.Span, size, border: 0);
            storage.Span.Clear();
            for (var i = 0; i < size; i++)
            {
                front.Row(i)[i] = ComplexVector.One;
            }

            front.Eliminate(pivots);
        });
        return 4.0 * FlopsPerFma * Enumerable.Range(size - pivots, pivots).Sum(left => left * (left + 1) / 2) / seconds;
    }

    private static double PeakFlops()
    {
        const int Rounds = 100_000, Chains = 12;
        return (double)Rounds * Chains * FlopsPerFma / WarmCpuSeconds(() => MultiplyAdds(Rounds, Vector512.Create(0.5)));
    }

    /// <summary>Enough independent chains to hide the latency of every multiplier.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static Vector512<double> MultiplyAdds(int rounds, Vector512<double> x)
    {
        Vector512<double> a = x, b = 2 * x, c = 3 * x, d = 4 * x, e = 5 * x, f = 6 * x;
        Vector512<double> g = 7 * x, h = 8 * x, i = 9 * x, j = 10 * x, k = 11 * x, l = 12 * x;
        for (var round = 0; round < rounds; round++)
        {
            (a, b, c, d, e, f) = (Step(a, x), Step(b, x), Step(c, x), Step(d, x), Step(e, x), Step(f, x));
            (g, h, i, j, k, l) = (Step(g, x), Step(h, x), Step(i, x), Step(j, x), Step(k, x), Step(l, x));
        }

        return a + b + c + d + e + f + g + h + i + j + k + l;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Step(Vector512<double> sum, Vector512<double> x) => Vector512.MultiplyAddEstimate(x, x, sum);
}
