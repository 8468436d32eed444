using System.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Simulate;

/// <summary>Gaussian noise for synthetic data. Each reading's depends only on the seed and on its place in the field table.</summary>
/// <param name="Relative">The standard deviation of each part of each component, as a share of the length of its vector.</param>
/// <param name="Floor">Standard deviations in V/m and A/m, added in quadrature.</param>
/// <param name="Seed">Selects the draw.</param>
internal sealed record Noise(double Relative, FieldSize Floor, int Seed)
{
    public static Noise Read(JobNode node)
    {
        node.AllowKeys("relative", "floorE", "floorH", "seed");
        var floor = new FieldSize(node.Optional("floorE")?.Number(0, 1e3, "V/m") ?? 0, node.Optional("floorH")?.Number(0, 1e3, "A/m") ?? 0);
        var relative = floor == default ? node.Required("relative", "0.02") : node.Optional("relative");
        var seed = node.Optional("seed")?.Integer(0, int.MaxValue) ?? 1;
        return new(relative?.Number(0, 0.5, "(a fraction, not per cent)") ?? 0, floor, seed);
    }

    /// <summary>The field as measured, and the standard deviation of each part.</summary>
    public FieldEstimate Measure(Field field, int source, int frequency, int receiver)
    {
        var deviation = new FieldSize(double.Hypot(Relative * field.E.Length, Floor.E), double.Hypot(Relative * field.H.Length, Floor.H));
        var state = Mix(Mix((ulong)Seed << 32 | (uint)source) ^ ((ulong)frequency << 32 | (uint)receiver));
        return new(field + new Field(deviation.E * Vector(), deviation.H * Vector()), deviation);

        FieldVector Vector() => new(Normal(), Normal(), Normal());

        // Box and Muller (1958).
        Complex Normal() => Complex.FromPolarCoordinates(Math.Sqrt(-2 * Math.Log(Uniform())), Math.Tau * Uniform());

        double Uniform() => ((Mix(state += 0x9E3779B97F4A7C15) >> 11) + 1) / (double)(1UL << 53);
    }

    /// <summary>The SplitMix64 finalizer of Steele, Lea and Flood (2014), which lets any reading's noise be drawn on its own.</summary>
    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
