using EmCluster.Earth;
using EmCluster.Inversion;
using EmCluster.Inversion.Forward;
using EmCluster.Layered;
using EmCluster.Surveys;

namespace EmCluster.Benchmarks;

/// <summary>
/// Random earths of two to five layers under random CSAMT layouts. Few layers should fit as well as a descent from the true earth
/// does, and a smooth model should reach the target wherever that descent does with room to spare.
/// </summary>
internal sealed class InversionStudy : Benchmark
{
    private const int Earths = 120;

    private static readonly InversionOptions Options = new() { ErrorFloor = new() { RhoA = 0.005, Phase = 0.15 } };

    public override string Name => "inversion-study";

    public override bool IsStudy => true;

    public override IEnumerable<Figure> Run()
    {
        var trials = Enumerable.Range(0, Earths).Select(Try).ToList();
        string Misses(Func<Trial, bool> missed, Func<Trial, double> shown) => $"{trials.Count(missed)} of {Earths}"
            + string.Concat(
                trials.Where(missed).Take(12).Select(trial => $"; seed {trial.Seed}: {shown(trial):0.000} against {trial.Best:0.000}"));
        yield return new(
            "few layers: rms over 1.005 of the best known", Misses(trial => trial.Layers > 1.005 * trial.Best, trial => trial.Layers), "0");
        yield return new(
            "smooth: off the target, or 6 % off a best that misses it",
            Misses(trial => trial.Smooth > (trial.Best < 0.97 ? 1.005 : 1.06 * trial.Best), trial => trial.Smooth),
            "0");
        var leaks = trials.Select(trial => trial.Leak).Order().ToList();
        yield return new(
            "no transmitter: greatest source effect on |Z| among the frequencies kept",
            $"median {leaks[Earths / 2]:P0}, nine in ten under {leaks[Earths * 9 / 10]:P0}, worst {leaks[^1]:P0}");
    }

    private static Trial Try(int seed)
    {
        var random = new Random(seed);
        double Draw(double least, double most) => least * Math.Pow(most / least, random.NextDouble());
        var count = 2 + seed % 4;
        var earth = new EarthModel(
            Enumerable.Range(1, count).Select(j => new Layer(Draw(3, 3000), j < count ? Draw(20, 600) : double.PositiveInfinity)));

        // One in five is in line with the wire, and the others up to 25° off broadside.
        var (offset, angle) =
            (Draw(2000, 9000), (seed % 5 == 0 ? 15 * random.NextDouble() : 65 + 25 * random.NextDouble()) * Math.PI / 180);
        var (wire, receiver) = (SmoothInversionBenchmark.Wire, new Receiver("r", offset * Math.Cos(angle), offset * Math.Sin(angle)));
        double[] frequencies = [.. Enumerable.Range(-1, 14).Select(octave => Math.Pow(2, octave))];
        var values = SmoothInversionBenchmark.Sound(earth, wire, receiver, frequencies, Draw(0.01, 0.06), random);

        var few = Options with { Model = ModelKind.Layers, LayerCount = count };
        var data = new StationData(
            values.ConvertAll(value => Observation.Of(value, new(wire, receiver), few.ErrorFloor)), WavenumberGrid.Ladder[1], false);
        var halfSpace = data.BestHalfSpace().Resistivity;
        var fromTruth = new LayerSearch(data, few, DepthRange.Of(data.Observations, halfSpace), halfSpace, default)
            .Refine(new(Strata.Of(earth), []), null);
        var leak = SmoothInversionBenchmark.Sound(earth, wire, receiver, frequencies, 0, random)
            .Where(value => value.Frequency >= PlaneWaveBand.LeastFrequency(values))
            .Select(value => (value.Impedance!.Value / PlaneWaves.Impedance(earth, value.Frequency) - 1).Magnitude).DefaultIfEmpty().Max();
        return new(seed, data.Rms(data.Predict(fromTruth.Model)), Inverter.Run(values, wire, receiver, few).Rms,
            Inverter.Run(values, wire, receiver, Options).Rms, leak);
    }

    private sealed record Trial(int Seed, double Best, double Layers, double Smooth, double Leak);
}
