using EmCluster.Earth;
using EmCluster.Numerics;

namespace EmCluster.Lateral;

/// <summary>The measures of how far one interface's relief is from small, at one frequency.</summary>
/// <param name="Interface">0 is the ground, n the base of layer n.</param>
/// <param name="Height">The greatest departure from the flat position, in m.</param>
/// <param name="Slope">The steepest slope, as a gradient.</param>
/// <param name="SkinDepth">The lesser skin depth of the two media that meet there, in m.</param>
/// <param name="Thickness">The thinner of the layers that meet there, in m; infinite for the ground of a half-space.</param>
/// <param name="Depth">The flat interface's depth, in m.</param>
internal sealed record ReliefValidity(int Interface, double Height, double Slope, double SkinDepth, double Thickness, double Depth)
{
    /// <summary>MacInnes's bound on <see cref="Measure"/>, at which his boundary conditions are met to 10 %.</summary>
    public const double MeasureLimit = 0.28;

    /// <summary>MacInnes's measure, √((height/skin depth)² + slope²). Keeping it small is necessary, but not sufficient.</summary>
    public double Measure => double.Hypot(Height / SkinDepth, Slope);

    /// <summary>Height over the interface's depth, which rules at low frequency; for the ground, over the top layer's thickness.</summary>
    public double HeightOverDepth => Height / (Interface == 0 ? Thickness : Depth);

    /// <summary>The measures of each interface that has relief, top down.</summary>
    public static IReadOnlyList<ReliefValidity> Of(EarthModel earth, double frequency)
    {
        var media = earth.MediaAt(Require.PositiveFinite(frequency));
        double SkinDepth(int medium) => medium == 0 ? double.PositiveInfinity : media[medium].SkinDepth;
        double Thickness(int medium) => medium == 0 ? double.PositiveInfinity : earth.Layers[medium - 1].Thickness;
        return
        [
            .. from relief in ReliefExtremes.Of(earth)
               let above = relief.Interface
               select new ReliefValidity(
                   relief.Interface,
                   relief.Height,
                   relief.Slope,
                   Math.Min(SkinDepth(above), SkinDepth(above + 1)),
                   Math.Min(Thickness(above), Thickness(above + 1)),
                   earth.Depths[above]),
        ];
    }
}
