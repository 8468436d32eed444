using EmCluster.Earth;

namespace EmCluster.Inversion.Sections;

/// <summary>How a section is sought. Places are in the strike's axes, with z down from sea level or from level ground.</summary>
/// <param name="Shared">The target, the range of resistivities and the rest that station inversions have too.</param>
internal sealed record SectionOptions(InversionOptions Shared)
{
    /// <summary>Whether the sum of the steps is penalised, which allows sharp bodies, and not that of their squares.</summary>
    public bool IsBlocky { get; init; }

    /// <summary>Of the columns under the stations, in m; null to choose it from the dipoles and their spacing.</summary>
    public double? CellWidth { get; init; }

    /// <summary>Null to start from layers that the stations' own models suggest.</summary>
    public EarthModel? Start { get; init; }

    /// <summary>What the section is like where the data say nothing; null to leave that to smoothness.</summary>
    public EarthModel? Reference { get; init; }

    /// <summary>How strongly the section is drawn to the reference; at 1, a departure fades over about ten cells.</summary>
    public double ReferenceWeight { get; init; } = 1;

    /// <summary>Known resistivities, such as a borehole's log, from which their neighbours differ smoothly.</summary>
    public IReadOnlyList<EarthCell> FixedCells { get; init; } = [];

    /// <summary>Known bodies, such as a sea, across whose outlines roughness is free.</summary>
    public IReadOnlyList<Block> FixedBlocks { get; init; } = [];

    /// <summary>Lines across which roughness is free.</summary>
    public IReadOnlyList<(double X, double Z)[]> Boundaries { get; init; } = [];
}
