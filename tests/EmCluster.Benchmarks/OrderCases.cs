using EmCluster.Earth;
using EmCluster.Simulations;
using EmCluster.Surveys;

namespace EmCluster.Benchmarks;

/// <summary>Seeded earths and surveys on which to judge the orders.</summary>
internal static class OrderCases
{
    /// <summary>Heights to 0.8 of the cover, slopes to 35°, contrasts to 1,000, on the ground or the basement.</summary>
    public static Simulation Plain(int seed)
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

    /// <summary>
    /// Gentle relief, for which first order is nearly good enough, in the ways that could mislead its estimate: ripples and rough
    /// profiles that average to nothing, two interfaces, three or four layers, and few, buried or distant receivers.
    /// </summary>
    public static Simulation Awkward(int seed)
    {
        var random = new Random(seed);
        double Between(double least, double most) => double.Lerp(least, most, random.NextDouble());
        double LogBetween(double least, double most) => Math.Exp(Between(Math.Log(least), Math.Log(most)));

        var cover = LogBetween(50, 500);
        var count = random.Next(2, 5);
        var earth = new EarthModel(Enumerable.Range(1, count).Select(number => new Layer(
            LogBetween(3, 3000), number == count ? double.PositiveInfinity : number == 1 ? cover : cover * LogBetween(0.2, 3))));
        var start = new Location(Between(-10, 10) * cover, 0);
        Source source = random.Next(10) switch
        {
            < 5 => new PlaneWave("s", 45 * random.Next(3)),
            5 => new LineSource("s", -5 * cover, -Between(1, 10) * cover),
            6 => new MagneticDipole("s", start, dip: 90),
            _ => new ElectricDipole("s", start, Between(0, 180)),
        };
        earth = earth with { Relief = [.. Enumerable.Range(0, random.Next(4) == 0 ? 2 : 1).Select(_ => Shape())] };

        var depth = random.Next(6) == 0 ? Between(0.4, 0.6) * cover : (double?)null;
        var (spread, y) = (cover * LogBetween(1, 12), cover * LogBetween(3, 30));
        var receivers = Enumerable.Range(0, random.Next(3) == 0 ? 1 : 6)
            .Select(i => new Receiver($"r{i}", Between(-1, 1) * spread, y, depth));
        var frequency = 503 * 503 * earth.Layers[0].Resistivity / Math.Pow(cover * LogBetween(0.5, 50), 2);
        return new(earth, new([source], receivers, [frequency]));

        ReliefShape Shape()
        {
            var number = random.Next(5) == 0 ? 0 : random.Next(1, count);
            var room = Math.Min(earth.Layers[Math.Max(number - 1, 0)].Thickness, earth.Layers[number].Thickness);
            var height = room * LogBetween(0.02, 0.3) * (random.Next(2) == 0 ? -1 : 1);
            var run = Math.Abs(height) / LogBetween(0.02, 0.7);
            var centre = Between(-2, 2) * cover;
            return random.Next(5) switch
            {
                0 => new StepRelief(number, height, centre, run / 2),
                1 when source is PlaneWave or LineSource => new CosineRelief(number, height, Math.Tau * Math.Max(run, cover / 6), centre),
                2 => new PolylineRelief(number, Enumerable.Range(-2, 4).Select(i => centre + 2 * i * run), [0, height, -height, 0]),
                3 => new PolylineRelief(
                    number,
                    Enumerable.Range(-4, 9).Select(i => centre + 1.5 * i * run),
                    [0, .. Enumerable.Range(0, 7).Select(_ => height * Between(-1, 1)), 0]),
                _ => new GaussianRidge(number, height, centre, run),
            };
        }
    }
}
