using EmCluster.Simulations;

namespace EmCluster.Benchmarks;

/// <summary>The two reference surveys, warm on one thread, beside empymod on the flat one.</summary>
internal sealed class SurveyBenchmark : Benchmark
{
    public override string Name => "survey";

    public override bool IsHeadline => true;

    public override IEnumerable<Figure> Run()
    {
        var peer = (double?)Peer(Shared + "/tools/peer_empymod.py", PathOfSurvey("layered"))?["survey"];
        string Beside(double seconds) =>
            $"{seconds * 1000:f2} ms" + (peer is { } time ? $", {time / seconds:f1} × empymod's {time * 1000:f0} ms" : "");
        yield return new("layered-survey", Beside(Seconds("layered")), "30 ×");
        yield return new("relief-survey, first order, against empymod's flat survey", Beside(Seconds("relief")), "3 ×");
    }

    /// <summary>Every call plans afresh, so that no geometry is left over from the one before.</summary>
    private static double Seconds(string name)
    {
        var simulation = ReferenceSurvey(name);
        return WarmCpuSeconds(() => Simulator.Run(simulation));
    }
}
