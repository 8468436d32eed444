using EmCluster.Earth;

namespace EmCluster.Simulations.Methods;

/// <summary>What an earth has beyond flat, quasi-static layers.</summary>
[Flags]
internal enum EarthFeatures
{
    None = 0,

    /// <summary>Two-dimensional relief, on any interface.</summary>
    Profiles = 1,

    /// <summary>Relief of the ground.</summary>
    Topography = 2,

    /// <summary>Three-dimensional relief.</summary>
    Surfaces = 4,
    Blocks = 8,
    Cells = 16,
    Outcrops = 32,

    /// <summary>A thin sheet that is not uniform.</summary>
    Patches = 64,
    DisplacementCurrents = 128,
}

internal static class EarthFeatureExtensions
{
    public static EarthFeatures Features(this EarthModel earth) =>
        If(earth.Relief.Any(shape => shape is ReliefProfile), EarthFeatures.Profiles)
        | If(earth.HasTopography, EarthFeatures.Topography)
        | If(earth.Relief.Any(shape => shape is ReliefSurface), EarthFeatures.Surfaces)
        | If(!earth.Blocks.IsEmpty, EarthFeatures.Blocks)
        | If(!earth.Cells.IsEmpty, EarthFeatures.Cells)
        | If(earth.Outcrops && !earth.Relief.IsEmpty, EarthFeatures.Outcrops)
        | If(earth.HasPatches, EarthFeatures.Patches)
        | If(earth.DisplacementCurrents, EarthFeatures.DisplacementCurrents);

    private static EarthFeatures If(bool has, EarthFeatures feature) => has ? feature : EarthFeatures.None;
}
