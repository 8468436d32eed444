using EmCluster.Earth;
using EmCluster.Simulations;
using EmCluster.Surveys;
using MathNet.Numerics.Statistics;

namespace EmCluster.Benchmarks.Interfaces;

/// <summary>
/// Seeded random basins, each sounded from two transmitters at seven stations and three frequencies, and inverted with no starting
/// earth. The data are simulated with a digit or two more than they are inverted with, and over shapes that are not splines.
/// </summary>
internal sealed class BasinStudy : Benchmark
{
    private const int Basins = 20;

    public override string Name => "basins";

    public override bool IsStudy => true;

    public override IEnumerable<Figure> Run()
    {
        List<(double Miss, double Deviations)> all = [];
        for (var seed = 1; seed <= Basins; seed++)
        {
            var random = new Random(seed);
            var simulation = Basin(random);
            var outcome = BasinSurvey.Invert(JobOf(simulation.Survey), BasinSurvey.Sound(simulation, random));
            var misses = (
                from x in outcome.Survey.Places
                let found = outcome.Model.Depth(1, x)
                let truth = simulation.Earth.InterfaceZ(1, x, 0)
                select (Miss: Math.Abs(found.Value / truth - 1), Deviations: Math.Abs(found.Value - truth) / found.Error)).ToList();
            all.AddRange(misses);
            yield return new(
                $"basin {seed}",
                $"rms {outcome.Model.Rms:f2} in {outcome.Iterations} iterations; worst depth {100 * misses.Max(at => at.Miss):f1} % off, "
                + $"and {misses.Max(at => at.Deviations):f1} errors{(outcome.Flagged ? "; flagged" : "")}");
        }

        yield return new("depth under the stations, median error", $"{100 * all.Select(at => at.Miss).Median():f1} %", "10 %");
        yield return new("depths within one error bar", $"{100.0 * all.Count(at => at.Deviations <= 1) / all.Count:f0} %", "68 %");
        yield return new("depths within two", $"{100.0 * all.Count(at => at.Deviations <= 2) / all.Count:f0} %", "95 %");
    }

    private static Simulation Basin(Random random)
    {
        double Between(double least, double most) => double.Lerp(least, most, random.NextDouble());
        var (cover, depth) = (Between(10, 60), Between(350, 900));
        var earth = new EarthModel(new(cover, depth), new(cover * Between(8, 40)))
        {
            Relief =
            [
                new StepRelief(1, depth * Between(-0.6, 0.45), Between(-2000, 2000), Between(700, 2000)),
                new GaussianRidge(1, depth * Between(-0.5, 0.3), Between(-1500, 1500), Between(600, 1500)),
            ],
        };
        GroundedWire Wire(string name, double x, double y) => new(name, [new(x, y - 750), new(x, y + 750)]);

        // At the highest frequency the skin depth is the cover's thickness.
        var highest = Math.Round(cover * Math.Pow(503 / depth, 2), 2);
        var survey = new Survey(
            [Wire("south", -Between(3500, 5500), Between(-1000, 1000)), Wire("north", Between(3500, 5500), Between(-1000, 1000))],
            Enumerable.Range(-3, 7).Select(i => new Receiver($"r{i + 3}", 450 * i, 0)),
            [highest / 16, highest / 4, highest]);
        return new(earth, survey) { Order = ReliefOrder.Converged, Tolerance = 5e-4 };
    }

    private static string JobOf(Survey survey)
    {
        var wires =
            from GroundedWire wire in survey.Sources
            let points = string.Join(", ", wire.Points.Select(at => $"[{at.X:r}, {at.Y:r}]"))
            select $$"""{ "name": "{{wire.Name}}", "type": "wire", "points": [{{points}}] }""";
        return $$"""
            { "kind": "invert", "data": "soundings.csv", "model": "interface", "sources": [{{string.Join(", ", wires)}}],
              "errorFloor": { "rhoA": 0.01, "phase": 0.3 } }
            """;
    }
}
