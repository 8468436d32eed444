using EmCluster.Earth;

namespace EmCluster.Inversion.Forward;

/// <summary>Isotropic layers under a station, top down. The basement has no thickness.</summary>
internal readonly record struct Strata(double[] Resistivities, double[] Thicknesses)
{
    public int Count => Resistivities.Length;

    public static Strata Of(EarthModel earth) =>
        new([.. earth.Layers.Select(layer => layer.Resistivity)], [.. earth.Layers.SkipLast(1).Select(layer => layer.Thickness)]);

    public static Strata Uniform(double resistivity) => new([resistivity], []);

    /// <summary>The depth of each layer's top.</summary>
    public double[] Tops()
    {
        var tops = new double[Count];
        for (var j = 1; j < Count; j++)
        {
            tops[j] = tops[j - 1] + Thicknesses[j - 1];
        }

        return tops;
    }

    public double ResistivityAt(double depth)
    {
        var j = 0;
        for (; j < Thicknesses.Length && depth >= Thicknesses[j]; j++)
        {
            depth -= Thicknesses[j];
        }

        return Resistivities[j];
    }

    /// <summary>Other layers, each with the resistivity that these have at its middle.</summary>
    public Strata Resampled(double[] tops)
    {
        var (resistivities, thicknesses) = (new double[tops.Length], new double[tops.Length - 1]);
        for (var j = 0; j < thicknesses.Length; j++)
        {
            thicknesses[j] = tops[j + 1] - tops[j];
            resistivities[j] = ResistivityAt(tops[j] + thicknesses[j] / 2);
        }

        resistivities[^1] = ResistivityAt(tops[^1] * 1.001);
        return new(resistivities, thicknesses);
    }

    public EarthModel ToEarth() => new(Resistivities.Zip([.. Thicknesses, double.PositiveInfinity], (rho, h) => new Layer(rho, h)));
}
