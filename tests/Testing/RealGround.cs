using EmCluster.Earth;
using EmCluster.Simulations;
using EmCluster.Surveys;

namespace EmCluster.Testing;

/// <summary>
/// Seeded surveys over rough ground, with layers that crop out, rectangles, polygons and cells. Slopes reach 35° and resistivities span
/// three decades. Lengths are in units of a scale, which is about the depth of the structure.
/// </summary>
internal sealed class RealGround
{
    private readonly Random random;
    private readonly double scale;

    private RealGround(int seed)
    {
        random = new(seed);
        scale = LogBetween(50, 500);
    }

    public static Simulation Draw(int seed) => new RealGround(seed).Simulation();

    private double Between(double least, double most) => double.Lerp(least, most, random.NextDouble());

    private double LogBetween(double least, double most) => Math.Exp(Between(Math.Log(least), Math.Log(most)));

    private double Length(double least, double most) => scale * Between(least, most);

    private bool Chance(double share) => random.NextDouble() < share;

    private double Resistivity() => LogBetween(3, 3000);

    private T[] Several<T>(int least, int most, Func<T> draw) => [.. Enumerable.Range(0, random.Next(least, most + 1)).Select(_ => draw())];

    private Simulation Simulation()
    {
        Layer[] layers = [.. Several(0, 2, () => new Layer(Resistivity(), Length(0.15, 1.5))), new(Resistivity())];
        var earth = new EarthModel(layers)
        {
            Outcrops = true,
            Relief = [.. Enumerable.Range(0, layers.Length).Where(_ => Chance(0.75)).Select(Relief)],
            Blocks = [.. Several(layers.Length == 1 ? 1 : 0, 3, Block)],
            Cells = Chance(0.2) ? [.. Cells()] : [],
        };
        var source = Source();
        var y = source is MagneticDipole ? Length(1, 4) : Chance(0.25) ? 0 : Length(6, 20);
        var length = Chance(0.5) ? Length(0.1, 0.4) : 0;
        var receivers = Enumerable.Range(0, 6).Select(i => new Receiver($"r{i}", Length(-3, 3), y) { Length = length }).ToList();
        if (source is MagneticDipole)
        {
            // A coil survey reads H, here from the air.
            receivers =
                receivers.ConvertAll(at => new Receiver(at.Name, at.Location.X, y, earth.InterfaceZ(0, at.Location.X, y) - 0.1 * scale));
        }

        var skinDepth = scale * LogBetween(0.5, 30);
        var frequency = 503 * 503 * layers[0].Resistivity / (skinDepth * skinDepth);
        return new(earth, new([source], receivers, [frequency])) { Order = ReliefOrder.Converged };
    }

    private ReliefShape Relief(int number)
    {
        if (Chance(0.3))
        {
            var width = Length(0.7, 2);
            return new GaussianRidge(number, width * Between(-0.8, 0.8), Length(-2, 2), width);
        }

        List<double> x = [Length(-4, -2)];
        List<double> heights = [0];
        while (x[^1] < 3 * scale)
        {
            var run = Length(0.3, 1.5);
            x.Add(x[^1] + run);
            heights.Add(heights[^1] + run * Between(-0.7, 0.7));
        }

        return new PolylineRelief(number, x, heights);
    }

    private Block Block()
    {
        var (x, z) = (Length(-3, 3), Length(0, 1.5));
        var (across, down) = (scale * LogBetween(0.1, 1.5), scale * LogBetween(0.1, 1));
        var sides = random.Next(3, 7);
        (double, double) Corner(int i)
        {
            var (sin, cos) = Math.SinCos(Math.Tau * (i + Between(0, 0.45)) / sides);
            return (x + across * cos, z + down * sin);
        }

        var block = Chance(0.5)
            ? new Block(x - across, x + across, z - down, z + down, Resistivity())
            : new Block(Enumerable.Range(0, sides).Select(Corner), Resistivity());
        block = Chance(0.2) ? block with { VerticalResistivity = block.Resistivity * LogBetween(1, 10) } : block;
        return Chance(0.2) ? block with { ColeCole = new(Between(0.1, 0.6), LogBetween(1e-3, 1), 0.5) } : block;
    }

    private IEnumerable<EarthCell> Cells()
    {
        var (left, width, height) = (Length(-3, 0), Length(0.3, 0.8), Length(0.1, 0.3));
        var mean = Resistivity();
        return
            from i in Enumerable.Range(0, 5)
            from j in Enumerable.Range(0, 3)
            select new EarthCell(left + i * width, left + (i + 1) * width, j * height, (j + 1) * height, mean * LogBetween(0.5, 2));
    }

    /// <summary>Finite sources lie beside the receivers' range of x, so that a line at their own y misses them.</summary>
    private Source Source()
    {
        var (x, half, azimuth) = (Length(-9, -6), Length(0.5, 2), Between(0, 180));
        var (sin, cos) = double.SinCosPi(azimuth / 180);
        return random.Next(8) switch
        {
            0 or 1 => new PlaneWave("s", azimuth),
            2 => new LineSource("s", x, -Length(5, 10)),
            3 => new ElectricDipole("s", new(x, 0), azimuth),
            4 => new MagneticDipole("s", new(Length(-3, 3), 0), dip: 90),
            5 => new WireLoop("s", [new(x - half, -half), new(x + half, -half), new(x + half, half), new(x - half, half)]),
            6 => new GroundedWire("s", [new(x - half * cos, -half * sin), new(x + half * cos, half * sin)]),
            _ => new GroundedWire("s", [new(-half, -10 * scale), new(half, -10 * scale)]),
        };
    }
}
