using System.Numerics;
using EmCluster.Earth;
using EmCluster.Simulations;
using EmCluster.Surveys;

namespace EmCluster.Testing;

/// <summary>What was done to a value of a <see cref="SpoiltLine"/>.</summary>
internal enum Planted
{
    Nothing,

    /// <summary>It is in a stretch of strong noise, and so is still good, given its error.</summary>
    Noise,

    /// <summary>Its phase lags by 2° to 15°, which is neither good nor plainly bad.</summary>
    SlightLag,
    Spike,
    Mains,
    RollOff,
    OutOfQuadrant,
}

/// <summary>A value, what was done to it, and the standard deviation of its noise in ln Z.</summary>
internal sealed record PlantedValue(SoundingValue Value, Planted Fault, double Noise);

/// <summary>
/// A seeded CSAMT line, broadside to a wire, over three layers that change along it. It is spoilt as real lines are: static shifts,
/// errors stated far too small, a noisy stretch, spikes, the mains, phase roll-off, and at times a stretch out of quadrant.
/// </summary>
internal sealed class SpoiltLine
{
    private const int Stations = 30;

    private readonly Random random;

    public SpoiltLine(int seed, bool isSpoilt = true)
    {
        random = new(seed);
        var perOctave = 1 + seed % 3;
        double[] frequencies = [.. Enumerable.Range(0, 12 * perOctave + 1).Select(i => 2 * Math.Pow(2, (double)i / perOctave))];
        Mains = seed % 2 == 0 ? 60 : 50;
        var clean = Simulate(frequencies);
        var noise = Between(0.005, 0.025);
        var noisy = Stretch(0.25);
        var noisyBand = LogBetween(8, 2000);
        var humming = Stretch(0.4);
        var twisted = seed % 4 == 0 ? Stretch(0.15) : (From: 0, To: 0);

        // At one value an octave there is none near 50 Hz, and the mains then spoils nothing.
        var hum = frequencies.MinBy(frequency => Math.Abs(frequency - Mains));
        Curves = [.. clean.Select((impedances, station) =>
        {
            bool In((int From, int To) stretch) => isSpoilt && station >= stretch.From && station < stretch.To;
            var rollOff = isSpoilt && random.NextDouble() < 0.4 ? RollOff(frequencies[^1], impedances[^1].Phase) : _ => Complex.One;
            var turn = In(twisted) ? Between(-130, -90) : 0;
            return frequencies.Select((frequency, i) =>
            {
                var isNoisy = In(noisy) && Math.Abs(Math.Log(frequency / noisyBand)) < 2;
                var size = isNoisy ? 0.12 : noise;
                var lag = -double.RadiansToDegrees(rollOff(frequency).Phase);
                var fault = In(twisted) ? Planted.OutOfQuadrant
                    : lag > 15 ? Planted.RollOff
                    : In(humming) && frequency == hum && Math.Abs(hum - Mains) < 10 ? Planted.Mains
                    : isSpoilt && random.NextDouble() < 0.015 ? Planted.Spike
                    : lag > 2 ? Planted.SlightLag
                    : isNoisy ? Planted.Noise
                    : Planted.Nothing;
                var impedance = impedances[i] * rollOff(frequency) * Complex.Exp(size * new Complex(Gaussian(), Gaussian()))
                    * Complex.FromPolarCoordinates(1, double.DegreesToRadians(turn) * (i + 4.0) / (frequencies.Length + 3))
                    * (fault is Planted.Spike or Planted.Mains ? Spike() : 1);
                var value = SoundingValue.FromImpedance(frequency, ImpedanceComponent.Xy, impedance, 0.002 * impedance.Magnitude);
                return new PlantedValue(value, fault, size);
            }).ToArray();
        })];
    }

    /// <summary>In Hz.</summary>
    public double Mains { get; }

    /// <summary>Each station's values, by ascending frequency.</summary>
    public PlantedValue[][] Curves { get; }

    private List<Complex[]> Simulate(double[] frequencies)
    {
        var wire = new GroundedWire("tx", [new(-700, 0), new(700, 0)]);
        var offset = Between(3000, 10_000);
        var (first, last) = (Layers(), Layers());
        return [.. Enumerable.Range(0, Stations).Select(station =>
        {
            var p = first.Zip(last, (a, b) => a * Math.Pow(b / a, station / (Stations - 1.0))).ToArray();
            var earth = new EarthModel(new Layer(p[0], p[1]), new Layer(p[2], p[3]), new Layer(p[4]));
            var survey = new Survey([wire], [new Receiver("r", 50 * station - 725, offset)], frequencies);
            var shift = LogBetween(0.5, 2);
            return Simulator.Run(new(earth, survey)).All().Select(field => shift * field.Total.E.X / field.Total.H.Y).ToArray();
        })];

        double[] Layers() => [LogBetween(20, 1000), LogBetween(20, 200), LogBetween(10, 2000), LogBetween(100, 600), LogBetween(100, 5000)];
    }

    /// <summary>
    /// A pure lag of 15° to 65° at the highest frequency, which grows as the frequency or its square; or a low-pass filter that takes
    /// the phase there through zero. A weaker filter is not planted: its curve is that of a conductive skin, and cannot be told from it.
    /// </summary>
    private Func<double, Complex> RollOff(double highest, double truePhase)
    {
        var kind = random.Next(3);
        var lag = kind == 0 ? truePhase + Between(0.05, 0.3) : double.DegreesToRadians(Between(15, 65));
        kind = kind == 0 && lag > 1.3 ? 1 : kind;
        return frequency => kind == 0
            ? 1 / new Complex(1, Math.Tan(lag) * frequency / highest)
            : Complex.FromPolarCoordinates(1, -lag * Math.Pow(frequency / highest, kind));
    }

    /// <summary>A factor of 2 to 10 in the resistivity, or 20° to 65° in the phase, or some of each.</summary>
    private Complex Spike() => Complex.Exp(Complex.FromPolarCoordinates(Between(0.35, 1.15), Between(0, Math.Tau)));

    private (int From, int To) Stretch(double share)
    {
        var count = (int)(share * Stations);
        var from = random.Next(Stations - count + 1);
        return (from, from + count);
    }

    private double Between(double least, double most) => double.Lerp(least, most, random.NextDouble());

    private double LogBetween(double least, double most) => least * Math.Pow(most / least, random.NextDouble());

    private double Gaussian() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
}
