using EmCluster.Earth;
using EmCluster.Surveys;

namespace EmCluster.Tests;

/// <summary>Seeded earths, sources and receivers that range over everything that the flat solver accepts.</summary>
internal sealed class RandomCase(int seed)
{
    private readonly Random random = new(seed);

    public double Between(double least, double most) => least + (most - least) * random.NextDouble();

    public double LogBetween(double least, double most) => least * Math.Pow(most / least, random.NextDouble());

    public bool Chance(double share) => random.NextDouble() < share;

    public EarthModel Earth(int leastLayers = 1)
    {
        var count = random.Next(leastLayers, 6);
        return new(Enumerable.Range(1, count).Select(number =>
        {
            var layer = new Layer(LogBetween(1, 1e4), number < count ? LogBetween(10, 500) : double.PositiveInfinity);
            layer = Chance(0.25) ? layer with { VerticalResistivity = layer.Resistivity * LogBetween(0.5, 20) } : layer;
            layer = Chance(0.2) ? layer with { Permeability = Between(1, 4) } : layer;
            return Chance(0.2) ? layer with { ColeCole = new(Between(0, 0.7), LogBetween(1e-4, 1), Between(0.2, 0.9)) } : layer;
        }));
    }

    /// <summary>A place within a distance of the origin: mostly on the ground, else down to a depth or up to a height.</summary>
    public Location Place(double reach, double depth, double height) => new(
        Between(-reach, reach), Between(-reach, reach), Chance(0.6) ? null : Chance(0.5) || height == 0
            ? Between(0, depth)
            : -Between(0, height));

    public Source Source(double depth)
    {
        var (size, azimuth, dip) = (LogBetween(20, 800), Between(0, 360), Chance(0.4) ? 0 : Chance(0.5) ? 90 : Between(-90, 90));
        return random.Next(7) switch
        {
            0 => new GroundedWire("s", [Place(size, depth, 0), Place(size, depth, 0)]),
            1 => new GroundedWire("s", [Place(size, 0, 0), Place(size, depth, 20), Place(size, 0, 0)], 3),
            2 => new WireLoop("s", [Place(size, depth, 30), Place(size, 0, 0), Place(size, 0, 0)]),
            3 => new ElectricDipole("s", Place(size, depth, 0), azimuth, dip == 90 ? 60 : dip),
            4 => new MagneticDipole("s", Place(size, depth, 50), azimuth, dip),
            5 => new LineSource("s", Between(-size, size), Place(0, depth, 1000).Z),
            _ => new PlaneWave("s", azimuth),
        };
    }

    public Receiver Receiver(string name, double depth)
    {
        var place = Place(LogBetween(50, 8000), depth, 50);
        var length = place.Z is null && double.Hypot(place.X, place.Y) > 1500 && Math.Abs(place.X) > 1000 && Chance(0.3)
            ? Between(10, 300)
            : 0;
        return new(name, place.X, place.Y, place.Z) { Length = length, Azimuth = Between(0, 360) };
    }
}
