using EmCluster.Simulations;
using EmCluster.Surveys;

namespace EmCluster.Benchmarks;

/// <summary>Whether <c>auto</c> and the converged solver keep their promises over seeded random earths and surveys.</summary>
internal sealed class OrderStudy : Benchmark
{
    private const int Cases = 100;
    private const int AwkwardCases = 300;
    private const int FirstUntunedSeed = 2000;

    public override string Name => "orders";

    public override bool IsStudy => true;

    public override IEnumerable<Figure> Run()
    {
        var outcomes = Enumerable.Range(0, Cases).Select(Examine).ToList();
        string Count(Func<Outcome, bool> holds) => $"{outcomes.Count(holds)} of {Cases}";
        yield return new(
            "auto is within 1 % of the converged field, or flagged",
            Count(outcome => outcome.AutoFlagged || outcome.AutoGap <= 0.01), "all");
        yield return new("auto is not flagged", Count(outcome => !outcome.AutoFlagged), "95");
        yield return new("auto stops at first order", Count(outcome => outcome.AutoIsFirst));
        yield return new("converged at 1e-3 is within 1e-3 of that at 1e-5", Count(outcome => outcome.ConvergedGap <= 1e-3), "all");
        yield return new("the worst of those differences", $"{outcomes.Max(outcome => outcome.ConvergedGap):e1}");
        yield return new("the estimate of first order's error covers it", Count(outcome => outcome.Understatement <= 1));

        var gentle = Enumerable.Range(FirstUntunedSeed, AwkwardCases).Select(JudgeFirstOrder).ToList();
        var good = gentle.FindAll(errors => errors.All(error => error.True <= LateralPlan.AcceptedOrderError));
        var accepted = gentle.FindAll(errors => errors.All(error => error.Estimate <= LateralPlan.AcceptedOrderError));
        yield return new("awkward earths on which first order is good to 1 %", $"{good.Count} of {AwkwardCases}");
        yield return new("auto stops at first order on them", $"{accepted.Count}");
        yield return new("it does so wrongly", $"{accepted.Except(good).Count()}", "0");

        var ratios = gentle.SelectMany(errors => errors).Where(error => error is { True: > 2e-3, Estimate: < 1 })
            .Select(error => error.Estimate / error.True).Order().ToList();
        yield return new("estimate over true error: least, median", $"{ratios[0]:f2}, {ratios[ratios.Count / 2]:f1}");
    }

    /// <summary>For each reading, the error of first order and its estimate.</summary>
    private static List<(double True, double Estimate)> JudgeFirstOrder(int seed)
    {
        var simulation = OrderCases.Awkward(seed);
        var first = Simulator.Run(simulation with { Order = ReliefOrder.First }).All();
        var truth = Simulator.Run(simulation with { Order = ReliefOrder.Converged }).All();
        return [.. first.Zip(truth, (a, b) => (FieldSize.Of(a.Total - b.Total).RelativeTo(FieldSize.Of(b.Total)), a.OrderError))];
    }

    private static Outcome Examine(int seed)
    {
        var (simulation, start) = (OrderCases.Plain(seed), Environment.CpuUsage.TotalTime);
        var converged = simulation with { Order = ReliefOrder.Converged };
        var truth = Simulator.Run(converged with { Tolerance = 1e-5 }).All().ToList();
        var (auto, first) = (Simulator.Run(simulation), Simulator.Run(simulation with { Order = ReliefOrder.First }));
        var autoIsFirst = auto[0, 0, 0].Order == ReliefOrder.First;
        IEnumerable<double> Gaps(SimulationResult result) =>
            result.All().Zip(truth, (a, b) => FieldSize.Of(a.Total - b.Total).RelativeTo(FieldSize.Of(b.Total)));

        // An estimate of 100 % says all that there is to say, and errors near the tolerance are numerical.
        var understatement = Gaps(first)
            .Zip(first.All(), (gap, result) => gap < 2e-3 || result.OrderError >= 1 ? 0 : gap / result.OrderError).Max();
        var outcome = new Outcome(
            auto.IsFlagged, autoIsFirst, Gaps(auto).Max(), Gaps(autoIsFirst ? Simulator.Run(converged) : auto).Max(), understatement);
        var (source, relief) = (simulation.Survey.Sources[0], simulation.Earth.Relief[0]);
        Console.Error.WriteLine(
            $"{seed} {source.GetType().Name} {relief.GetType().Name} {relief.InterfaceNumber}: "
            + $"auto {outcome.AutoGap:e1}{(auto.IsFlagged ? " flagged" : "")}, converged {outcome.ConvergedGap:e1}, "
            + $"finest claims {truth.Max(result => result.NumericalError):e1}, "
            + $"first {Gaps(first).Max():e1} claims {first.All().Max(result => result.OrderError):e1} ({understatement:f2}), "
            + $"{(Environment.CpuUsage.TotalTime - start).TotalSeconds:f1} s");
        return outcome;
    }

    private sealed record Outcome(bool AutoFlagged, bool AutoIsFirst, double AutoGap, double ConvergedGap, double Understatement);
}
