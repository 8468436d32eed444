using EmCluster.Earth;
using EmCluster.Simulations;
using EmCluster.Surveys;

namespace EmCluster.Benchmarks.Interfaces;

/// <summary>The transmitter-overprint case, beside one forward run of its survey and beside ten times its stations.</summary>
internal sealed class InterfaceBenchmark : Benchmark
{
    private const string Case = Shared + "/reference/invert/transmitter-overprint/";

    public override string Name => "interface";

    public override IEnumerable<Figure> Run()
    {
        var job = File.ReadAllText(Case + "job.json");
        var forward = WarmCpuSeconds(() => Simulator.Run(Survey(13)), repeats: 1);
        var seconds = Seconds(job, File.ReadAllBytes(Case + "soundings.csv"));
        yield return new("transmitter-overprint, in forward runs", $"{seconds / forward:f1} ({seconds:f1} s and {forward:f2} s)", "25");

        var many = Seconds(job, BasinSurvey.Sound(Survey(130), new Random(1)));
        yield return new("the same with 130 stations against 13", $"{many / seconds:f2} × ({many:f1} s)", "3 ×");
    }

    /// <summary>The case's earth and survey, at the default tolerance.</summary>
    private static Simulation Survey(int stations) => new(
        new EarthModel(new(20, 1000), new(600)) { Relief = [new StepRelief(1, 800, 1500, 1500)] },
        new(
            [new GroundedWire("deep", [new(-4000, -750), new(-4000, 750)]), new GroundedWire("shallow", [new(5000, -750), new(5000, 750)])],
            Enumerable.Range(0, stations).Select(i => new Receiver($"r{i}", -950 + 3000.0 * i / (stations - 1), 500)),
            [0.5, 1, 2, 4, 8, 16, 32, 64]))
    { Order = ReliefOrder.Converged };

    private static double Seconds(string job, byte[] soundings)
    {
        var start = Environment.CpuUsage.TotalTime;
        return BasinSurvey.Invert(job, soundings).Model.Rms is var rms && rms < 1.25
            ? (Environment.CpuUsage.TotalTime - start).TotalSeconds
            : throw new InvalidOperationException($"The inversion ended at an rms of {rms}.");
    }
}
