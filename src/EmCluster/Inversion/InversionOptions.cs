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
