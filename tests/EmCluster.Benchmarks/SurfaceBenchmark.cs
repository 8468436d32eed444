using EmCluster.Earth;
using EmCluster.Simulations;
using EmCluster.Surveys;

namespace EmCluster.Benchmarks;

/// <summary>First order of a rough grid 10 km across, under or on which lie a wire and 1,000 receivers, at one frequency.</summary>
internal sealed class SurfaceBenchmark : Benchmark
{
    private const double Side = 10_240;

    public override string Name => "surfaces";

    public override IEnumerable<Figure> Run()
    {
        foreach (var (number, place) in new[] { (1, "buried"), (0, "on the ground") })
        {
            var (small, large) = (Seconds(number, 512), Seconds(number, 1024));
            yield return new($"512 × 512 relief {place}, 1,000 receivers, CPU per frequency", $"{small:0.00} s", "1 s");
            yield return new($"1024 × 1024 {place}, over that", $"{large / small:0.0}×", "5×");
        }
    }

    private static double Seconds(int number, int size)
    {
        var random = new Random(1);
        double[] lines = [.. Enumerable.Range(0, size).Select(i => i * Side / size)];
        double Height(double y, double x) =>
            40 * Math.Sin(x / 700) * Math.Cos(y / 500) + 10 * Math.Sin(x / 130 + y / 170) + random.NextDouble() * 512 / size;
        var earth = new EarthModel(new Layer(100, 300), new Layer(20))
        {
            Relief = [new GridRelief(number, lines, lines, lines.SelectMany(_ => lines, Height))],
        };
        var receivers = Enumerable.Range(0, 1000)
            .Select(i => new Receiver($"r{i}", 500 + 9000 * random.NextDouble(), 3000 + 7000 * random.NextDouble()));
        var survey = new Survey([new GroundedWire("tx", [new(4500, 1003), new(5500, 1103)])], receivers, [30]);
        var simulation = new Simulation(earth, survey) { Order = ReliefOrder.First };
        return Simulator.Run(simulation).IsFlagged
            ? throw new InvalidOperationException("The tolerance was missed.")
            : WarmCpuSeconds(() => Simulator.Run(simulation), repeats: 3);
    }
}
