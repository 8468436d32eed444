using System.Collections.Immutable;
using System.Numerics;
using System.Runtime.InteropServices;
using EmCluster.Numerics;

namespace EmCluster.Gds;

/// <summary>Which of the models that fit the data is built.</summary>
public enum CurrentNorm
{
    /// <summary>The least depth-weighted sum of currents that all flow one way, within a budget on the summed misfit.</summary>
    L1,

    /// <summary>The least depth-weighted sum of squares. It finds where currents are along the profile, but not their depth.</summary>
    L2,

    /// <summary>As <see cref="L1"/>, but with every datum within its error, as in Stinson (1981). Noisy data seldom allow that.</summary>
    L1Boxes,
}

/// <summary>How well a model explains its data.</summary>
public enum ImageStatus
{
    /// <summary>It fits within the errors.</summary>
    Fitted,

    /// <summary>The errors leave too little slack, so the misfit allowed was raised; the rms is still no more than 2.</summary>
    Loose,

    /// <summary>No model of this kind fits. The one given is not to be believed.</summary>
    Unfitted,
}

/// <summary>The choices of an inversion for currents.</summary>
public sealed record ImagingOptions
{
    /// <summary>Where currents may flow; null for <see cref="CurrentRegion.Around"/>.</summary>
    public CurrentRegion? Region { get; init; }

    /// <summary>Which model is built.</summary>
    public CurrentNorm Norm { get; init; }

    /// <summary>The exponent α, from 0 to 10, of the weight z^−α. From 0.5 to 2 works.</summary>
    public double DepthWeight { get; init => field = Require.Between(value, 0, 10, nameof(DepthWeight)); } = 1;
}

/// <summary>A concentration of current among the cells.</summary>
/// <param name="X">Its centroid along the profile, in m.</param>
/// <param name="Z">Its centroid's depth, in m.</param>
/// <param name="Current">Its current along +y, in A.</param>
[StructLayout(LayoutKind.Sequential)]
public readonly record struct CurrentPeak(double X, double Z, Complex Current);

/// <summary>A line current that was fitted off the grid.</summary>
/// <param name="X">Its place along the profile, in m.</param>
/// <param name="Z">Its depth, in m.</param>
/// <param name="Current">Its current along +y, in A.</param>
/// <param name="XError">One standard deviation of <paramref name="X"/>, linearised; NaN if the data do not fix the line.</param>
/// <param name="ZError">The same for <paramref name="Z"/>.</param>
[StructLayout(LayoutKind.Sequential)]
public readonly record struct LineCurrent(double X, double Z, Complex Current, double XError, double ZError);

/// <summary>The field at a station, in nT.</summary>
/// <param name="Bx">Along the profile.</param>
/// <param name="Bz">Downwards; for a profile of tippers, the tipper.</param>
[StructLayout(LayoutKind.Sequential)]
public readonly record struct ProfileField(Complex Bx, Complex Bz);

/// <summary>The currents under a profile at one period.</summary>
public sealed record CurrentImage
{
    /// <summary>The cells.</summary>
    public required CurrentRegion Region { get; init; }

    /// <summary>Each cell's current along +y, in A.</summary>
    public required ImmutableArray<Complex> Currents { get; init; }

    /// <summary>The field of those currents at each station, measured as the data were.</summary>
    public required ImmutableArray<ProfileField> Predicted { get; init; }

    /// <summary>Whether the model fits.</summary>
    public required ImageStatus Status { get; init; }

    /// <summary>The root mean square of the residuals, each over its error.</summary>
    public required double Rms { get; init; }

    /// <summary>The concentrations of current, largest first.</summary>
    public ImmutableArray<CurrentPeak> Peaks { get; init; } = [];

    /// <summary>Up to four line currents refined from the peaks, largest first.</summary>
    public ImmutableArray<LineCurrent> Lines { get; init; } = [];

    /// <summary>The rms of the line currents alone.</summary>
    public double LinesRms { get; init; }

    /// <summary>A uniform Bx, in nT, that was fitted with the lines because it served better than one more; usually zero.</summary>
    public Complex UniformBx { get; init; }

    /// <summary>The share of the current in the side and bottom cells. If it is not small, the region is.</summary>
    public double EdgeShare { get; init; }
}
