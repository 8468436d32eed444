using EmCluster.Earth;
using EmCluster.Simulations;
using EmCluster.Surveys;

namespace EmCluster.Benchmarks;

/// <summary>Whether <c>auto</c> and the converged solver keep their promises over seeded random earths and surveys.</summary>
internal sealed class OrderStudy : Benchmark
{
    private const int Cases = 100;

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
    }

    /// <summary>Heights to 0.8 of the cover, slopes to 35°, contrasts to 1,000, on the ground or the basement.</summary>
    internal static Simulation Draw(int seed)
    {
        var random = new Random(seed);
        double Between(double least, double most) => double.Lerp(least, most, random.NextDouble());
        double LogBetween(double least, double most) => Math.Exp(Between(Math.Log(least), Math.Log(most)));

        var (cover, resistivity) = (LogBetween(100, 800), LogBetween(10, 1000));
        var height = cover * (seed % 2 == 0 ? Between(0.1, 0.8) : LogBetween(0.01, 0.2)) * (random.Next(3) == 0 ? -1 : 1);
        var run = Math.Abs(height) / Math.Tan(double.DegreesToRadians(LogBetween(3, 35)));
        var (number, centre) = (random.Next(4) == 0 ? 0 : 1, Between(0, 5 * cover));
        var shape = random.Next(4);
        var (half, azimuth) = (Between(0.5, 2) * cover, Between(0, Math.PI));
        Source source = random.Next(7) switch
        {
            0 => new PlaneWave("s", double.RadiansToDegrees(azimuth)),
            1 => new LineSource("s", -3 * cover, -Between(1, 10) * cover),
            2 => new ElectricDipole("s", new(0, 0), double.RadiansToDegrees(azimuth)),
            3 => new MagneticDipole("s", new(0, 0), dip: 90),
            4 => new WireLoop("s", [new(-half, -half), new(half, -half), new(half, half), new(-half, half)]),
            _ => new GroundedWire(
                "s", [new(-half * Math.Cos(azimuth), -half * Math.Sin(azimuth)), new(half * Math.Cos(azimuth), half * Math.Sin(azimuth))]),
        };

        // Endless hills under a finite source can take minutes at 1e-5, so they are drawn for endless sources only.
        ReliefShape relief = shape switch
        {
            0 => new StepRelief(number, height, centre, run / 2),
            1 when source is PlaneWave or LineSource =>
                new CosineRelief(number, height, Math.Tau * Math.Max(run, cover / 2), centre),
            2 => new PolylineRelief(number, [centre - run, centre, centre + cover, centre + cover + 2 * run], [0, height, height, 0]),
            _ => new GaussianRidge(number, height, centre, run * Math.Sqrt(2 / Math.E)),
        };
        var y = Between(4, 12) * cover;
        var receivers = Enumerable.Range(0, 5).Select(i => new Receiver($"r{i}", centre + Between(-3, 3) * cover, y)).ToList();
        var frequency = 503 * 503 * resistivity / Math.Pow(cover * LogBetween(0.5, 30), 2);
        var earth = new EarthModel(new Layer(resistivity, cover), new Layer(resistivity * LogBetween(1e-3, 1e3))) { Relief = [relief] };
        return new(earth, new([source], receivers, [frequency]));
    }

    private static Outcome Examine(int seed)
    {
        var (simulation, start) = (Draw(seed), Environment.CpuUsage.TotalTime);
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
