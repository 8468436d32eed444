using System.Collections.Immutable;
using EmCluster.Earth;
using EmCluster.Numerics;

namespace EmCluster.Inversion;

/// <summary>The kind of model that is sought under a station.</summary>
public enum ModelKind
{
    /// <summary>The smoothest stack of many thin layers that has the target misfit.</summary>
    Smooth,

    /// <summary>The few layers that fit best.</summary>
    Layers,

    /// <summary>Layers stripped one by one from the far-field impedances, without iteration (MacInnes 1988, section 4.2).</summary>
    Direct,
}

/// <summary>The values that a resistivity or a thickness may take.</summary>
public sealed record Limits
{
    /// <summary>Creates the range; equal ends fix the value.</summary>
    public Limits(double least, double most) =>
        (Least, Most) = (Require.PositiveFinite(least), Require.Between(most, least, double.MaxValue));

    /// <summary>The least value.</summary>
    public double Least { get; }

    /// <summary>The greatest value.</summary>
    public double Most { get; }

    internal (double Least, double Most) Logarithms => (Math.Log(Least), Math.Log(Most));
}

/// <summary>What is known of one layer; null leaves a value free.</summary>
public sealed record LayerLimits
{
    /// <summary>In Ω·m.</summary>
    public Limits? Resistivity { get; init; }

    /// <summary>In m.</summary>
    public Limits? Thickness { get; init; }
}

/// <summary>How a station is inverted.</summary>
public sealed record InversionOptions
{
    internal const int MostLayers = 12;
    internal const int MostSmoothLayers = 100;

    /// <summary>The kind of model.</summary>
    public ModelKind Model { get; init; }

    /// <summary>The number of layers, the basement included; null to let the data choose.</summary>
    public int? LayerCount
    {
        get;
        init => field = value is { } count ? (int)Require.Between(count, 1, MostSmoothLayers, nameof(LayerCount)) : null;
    }

    /// <summary>The misfit at which the data count as fitted.</summary>
    public double TargetRms { get; init => field = Require.PositiveFinite(value, nameof(TargetRms)); } = 1;

    /// <summary>The least errors of the data.</summary>
    public ErrorFloor ErrorFloor { get; init; } = new();

    /// <summary>Whether outliers are found with a robust misfit, and then left out.</summary>
    public bool Robust { get; init; }

    /// <summary>Whether each curve of apparent resistivity may be scaled by an unknown factor.</summary>
    public bool StaticShift { get; init; }

    /// <summary>The layers to start from; only their resistivities and thicknesses count. Null to find a start from the data.</summary>
    public EarthModel? Start { get; init; }

    /// <summary>The range, in Ω·m, of every resistivity that has none of its own.</summary>
    public Limits ResistivityRange { get; init; } = new(1e-3, 1e7);

    /// <summary>For <see cref="ModelKind.Layers"/> of a known count, the limits of each layer from the top.</summary>
    public ImmutableArray<LayerLimits> Constraints { get; init; } = [];

    /// <summary>The count that <see cref="ModelKind.Layers"/> must have; null for the fewest that fit.</summary>
    internal int? FewLayerCount => LayerCount ?? Start?.Layers.Length;
}
