using EmCluster.Earth;

namespace EmCluster.Inversion.Interfaces;

/// <summary>A known depth below the local ground, with one standard deviation, at an x across the strike. All are in m.</summary>
internal sealed record Borehole(int Interface, double X, double Depth, double Error);

/// <summary>How interfaces are sought.</summary>
/// <param name="Layers">The count of layers, their limits, the target and the rest that station inversions have too.</param>
internal sealed record InterfaceOptions(InversionOptions Layers)
{
    public const int MostLayers = 6;

    /// <summary>Whether the sum of the steps is penalised, which allows faults, and not that of their squares.</summary>
    public bool IsBlocky { get; init; }

    /// <summary>The distance between nodes under the stations, in m; null to choose it from the depth.</summary>
    public double? Spacing { get; init; }

    public IReadOnlyList<Borehole> Boreholes { get; init; } = [];

    /// <summary>The job's own starting earth, with any relief.</summary>
    public EarthModel? Start { get; init; }

    /// <summary>Whether the stations' layered models are tried as a start, beside any of the job's own.</summary>
    public bool StartsFromStations { get; init; } = true;

    public int LayerCount => Layers.FewLayerCount!.Value;
}
