using EmCluster.Jobs;
using EmCluster.Jobs.Simulate;
using EmCluster.Simulations;

namespace EmCluster.Benchmarks;

/// <summary>The two reference surveys, warm on one thread, beside empymod on the flat one.</summary>
internal sealed class SurveyBenchmark : Benchmark
{
    private const string Layered = Shared + "/reference/bench/layered-survey/job.json";
    private const string Relief = Shared + "/reference/bench/relief-survey/job.json";

    public override string Name => "survey";

    public override IEnumerable<Figure> Run()
    {
        var peer = (double?)Peer(Shared + "/tools/peer_empymod.py", Layered)?["survey"];
        string Beside(double seconds) =>
            $"{seconds * 1000:f2} ms" + (peer is { } time ? $", {time / seconds:f1} × empymod's {time * 1000:f0} ms" : "");
        yield return new("layered-survey", Beside(Seconds(Layered)), "30 ×");
        yield return new("relief-survey, first order, against empymod's flat survey", Beside(Seconds(Relief)), "3 ×");
    }

    /// <summary>Every call plans afresh, so that no geometry is left over from the one before.</summary>
    private static double Seconds(string path)
    {
        var simulation = ((SimulationJob)JobPackage.FromFile(path).Job).Simulation;
        return WarmCpuSeconds(() => Simulator.Run(simulation));
    }
}
