using EmCluster.Layered;
using EmCluster.Simulations;
using EmCluster.Surveys;
using EmCluster.Testing;

namespace EmCluster.Benchmarks;

/// <summary>Whether the converged solver meets its tolerance, or says that it has not, on seeded <see cref="RealGround"/>.</summary>
internal sealed class RealGroundStudy : Benchmark
{
    private const int Cases = 100;

    /// <summary>The mesh rules were tuned, and are tested, on seeds below 100.</summary>
    private const int FirstSeed = 1000;

    /// <summary>It has a degree more than 1e-3 has, and finer grading, padding and wavenumbers.</summary>
    private const double FinerTolerance = 1.5e-4;

    public override string Name => "grounds";

    public override bool IsStudy => true;

    public override IEnumerable<Figure> Run()
    {
        var outcomes = Enumerable.Range(FirstSeed, Cases).Select(Examine).ToList();
        string Count(Func<Outcome, bool> holds) => $"{outcomes.Count(holds)} of {Cases}";
        yield return new("within 1e-3 of the finer solution, or flagged", Count(outcome => outcome.IsFlagged || outcome.Gap <= 1e-3), "99");
        yield return new("flagged", Count(outcome => outcome.IsFlagged), "5");
        yield return new("the estimate covers the difference", Count(outcome => outcome.Gap <= outcome.Estimate));
        yield return new("the worst difference that is not flagged", $"{outcomes.Where(one => !one.IsFlagged).Max(one => one.Gap):e1}");
    }

    private static Outcome Examine(int seed)
    {
        var simulation = RealGround.Draw(seed);
        var result = Simulator.Run(simulation);
        var finer = Simulator.Run(simulation with { Tolerance = FinerTolerance });

        // A coil is judged by its secondary field.
        var readings = SimulationPlan.For(simulation).Tiling.Readings(0);
        FieldSize Scale(Field total, Reading reading) => reading.Source is MagneticDipole coil
            ? FieldSize.Of(total - FreeSpace.Read(coil, reading.Receiver, simulation.Survey.Frequencies[0], simulation.Earth))
            : FieldSize.Of(total);
        double Gap(Field found, Field truth, Reading reading) =>
            (FieldSize.Of(found - truth) is var gap && double.IsNaN(gap.E) ? gap with { E = 0 } : gap).RelativeTo(Scale(truth, reading));
        var outcome = new Outcome(
            result.IsFlagged,
            result.All().Zip(finer.All(), readings).Max(all => Gap(all.First.Total, all.Second.Total, all.Third)),
            result.All().Max(field => field.NumericalError));
        Console.Error.WriteLine(
            $"{seed} {readings[0].Source.GetType().Name}: {outcome.Gap:e1}, claims {outcome.Estimate:e1}; "
            + $"the finer claims {finer.All().Max(field => field.NumericalError):e1}");
        return outcome;
    }

    private sealed record Outcome(bool IsFlagged, double Gap, double Estimate);
}
