using System.Numerics;
using EmCluster.Gds;
using MathNet.Numerics.Distributions;

namespace EmCluster.Benchmarks.Gds;

/// <summary>A buried current 2 km square, for synthetic profiles. The unit tests compile this file too.</summary>
internal sealed record Conductor(double X, double Z, double Current = 1000, double Phase = 0)
{
    /// <summary>21 stations 4 km apart.</summary>
    public static double[] Stations { get; } = [.. Enumerable.Range(0, 21).Select(k => 4000.0 * k)];

    /// <summary>The field of some conductors, by Ampère's law and a 2 × 2 Gauss rule, which owe nothing to the code under test.</summary>
    public static ProfileField FieldAt(double x, params Conductor[] conductors)
    {
        var (bx, bz, offset) = (Complex.Zero, Complex.Zero, 1000 / Math.Sqrt(3));
        foreach (var (conductor, k) in conductors.SelectMany(conductor => Enumerable.Range(0, 4).Select(k => (conductor, k))))
        {
            var (along, depth) = (x - conductor.X + (k % 2 == 0 ? offset : -offset), conductor.Z + (k < 2 ? offset : -offset));
            var (sin, cos) = double.SinCosPi(conductor.Phase / 180);
            var size = -200 * conductor.Current / 4 * new Complex(cos, sin) / (along * along + depth * depth);
            (bx, bz) = (bx + size * depth, bz + size * along);
        }

        return new(bx, bz);
    }

    /// <summary>
    /// A profile with errors of a share of its largest datum, and with Gaussian noise of that size if there is a generator.
    /// </summary>
    public static MagneticProfile Profile(double[] stations, double noise, Random? random, params Conductor[] conductors)
    {
        var fields = Array.ConvertAll(stations, x => FieldAt(x, conductors));
        var error = noise * fields.Max(field => Math.Max(field.Bx.Magnitude, field.Bz.Magnitude));
        var isReal = conductors.All(conductor => conductor.Phase % 180 == 0);
        double Draw() => random is null ? 0 : Normal.Sample(random, 0, error);
        Measured Noisy(Complex value) => new(value + new Complex(Draw(), isReal ? 0 : Draw()), error);
        return new(stations.Zip(fields, (x, field) => new ProfileStation(x, Noisy(field.Bx), Noisy(field.Bz))));
    }

    /// <summary>
    /// The distance, in m, of the worse-placed of one or two conductors from its partner among as many of the first places. If there
    /// is only one place, both have it.
    /// </summary>
    public static double Miss(Conductor[] conductors, IEnumerable<(double X, double Z)> places)
    {
        var found = places.Take(conductors.Length).DefaultIfEmpty((X: double.PositiveInfinity, Z: 0)).ToList();
        double Worse((double X, double Z) first, (double X, double Z) last) => Math.Max(
            double.Hypot(first.X - conductors[0].X, first.Z - conductors[0].Z),
            double.Hypot(last.X - conductors[^1].X, last.Z - conductors[^1].Z));
        return Math.Min(Worse(found[0], found[^1]), Worse(found[^1], found[0]));
    }
}
