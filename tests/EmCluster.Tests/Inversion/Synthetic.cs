using EmCluster.Earth;
using EmCluster.Formats;
using EmCluster.Inversion.Forward;
using EmCluster.Simulations;
using EmCluster.Surveys;
using MathNet.Numerics.Distributions;

namespace EmCluster.Tests.Inversion;

/// <summary>Soundings computed by the simulator, which shares no recursion and no grid with the inversion.</summary>
internal static class Synthetic
{
    public static GroundedWire Wire { get; } = new("tx", [new(-750, 0), new(750, 0)]);

    public static PlaneWave Natural { get; } = new("natural");

    public static Receiver Broadside { get; } = new("r", 300, 4000);

    public static Strata ThreeLayers { get; } = new([100, 10, 1000], [150, 200]);

    public static double[] Octaves(double least, int count, double perOctave = 1) =>
        [.. Enumerable.Range(0, count).Select(i => least * Math.Pow(2, i / perOctave))];

    public static List<Field> Fields(EarthModel earth, Source source, Receiver receiver, double[] frequencies, double tolerance = 1e-7) =>
        [.. Simulator.Run(new(earth, new([source], [receiver], frequencies)) { Tolerance = tolerance }).All()
            .Select(result => result.Total)];

    /// <summary>Ex/Hy, with Gaussian noise of this share of ρa, and errors that say so.</summary>
    public static List<SoundingValue> Values(
        Strata earth, Source source, Receiver receiver, double[] frequencies, double noise = 0, int seed = 1)
    {
        var random = new Random(seed);
        return [.. frequencies.Zip(Fields(earth.ToEarth(), source, receiver, frequencies), (frequency, field) =>
        {
            var z = field.E.InFrame(receiver.Azimuth).X / field.H.InFrame(receiver.Azimuth).Y
                * System.Numerics.Complex.Exp(new(Normal.Sample(random, 0, noise / 2), Normal.Sample(random, 0, noise / 2)));
            return SoundingValue.FromImpedance(frequency, ImpedanceComponent.Xy, z, noise / 2 * z.Magnitude)
                with { Source = source is PlaneWave ? null : source.Name };
        })];
    }

    public static Station Station(string name, double x, double y, Strata earth, Source source, double noise = 0, int seed = 1) =>
        new(name) { X = x, Y = y, Azimuth = 0, Values = [.. Values(earth, source, new(name, x, y), Octaves(0.5, 15), noise, seed)] };

    public static (string, string) Table(params IEnumerable<Station> stations)
    {
        var stream = new MemoryStream();
        DataFiles.WriteSoundings(stream, stations);
        return ("data.csv", System.Text.Encoding.UTF8.GetString(stream.ToArray()));
    }

    public static double Conductance(Strata earth, double depth) => earth.Tops().Zip([.. earth.Thicknesses, depth], earth.Resistivities)
        .Sum(layer => Math.Clamp(depth - layer.First, 0, layer.Second) / layer.Third);

    public static void AssertWithinFactor(double expected, double actual, double factor) =>
        Assert.InRange(actual, expected / factor, expected * factor);
}
