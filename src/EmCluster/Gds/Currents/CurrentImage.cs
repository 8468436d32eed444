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
[StructLayout(LayoutKind.Sequential)]
public readonly record struct CurrentPeak
{
    internal CurrentPeak(double x, double z, Complex current) => (X, Z, Current) = (x, z, current);

    /// <summary>Its centroid along the profile, in m.</summary>
    public double X { get; internal init; }

    /// <summary>Its centroid's depth, in m.</summary>
    public double Z { get; internal init; }

    /// <summary>Its current along +y, in A.</summary>
    public Complex Current { get; internal init; }
}

/// <summary>A line current that was fitted off the grid.</summary>
[StructLayout(LayoutKind.Sequential)]
public readonly record struct LineCurrent
{
    internal LineCurrent(double x, double z, Complex current, double xError, double zError) =>
        (X, Z, Current, XError, ZError) = (x, z, current, xError, zError);

    /// <summary>Its place along the profile, in m.</summary>
    public double X { get; internal init; }

    /// <summary>Its depth, in m.</summary>
    public double Z { get; internal init; }

    /// <summary>Its current along +y, in A.</summary>
    public Complex Current { get; internal init; }

    /// <summary>One standard deviation of <see cref="X"/>, linearised; NaN if the data do not fix the line.</summary>
    public double XError { get; internal init; }

    /// <summary>The same for <see cref="Z"/>.</summary>
    public double ZError { get; internal init; }
}

/// <summary>The field at a station, in nT.</summary>
[StructLayout(LayoutKind.Sequential)]
public readonly record struct ProfileField
{
    internal ProfileField(Complex bx, Complex bz) => (Bx, Bz) = (bx, bz);

    /// <summary>Along the profile.</summary>
    public Complex Bx { get; internal init; }

    /// <summary>Downwards; for a profile of tippers, the tipper.</summary>
    public Complex Bz { get; internal init; }
}

/// <summary>The currents under a profile at one period.</summary>
public sealed record CurrentImage
{
    internal CurrentImage(CurrentRegion region) => Region = region;

    /// <summary>The cells.</summary>
    public CurrentRegion Region { get; }

    /// <summary>Each cell's current along +y, in A.</summary>
    public ImmutableArray<Complex> Currents { get; internal init; }

    /// <summary>The field of those currents at each station, measured as the data were.</summary>
    public ImmutableArray<ProfileField> Predicted { get; internal init; }

    /// <summary>Whether the model fits.</summary>
    public ImageStatus Status { get; internal init; }

    /// <summary>The root mean square of the residuals, each over its error.</summary>
    public double Rms { get; internal init; }

    /// <summary>The concentrations of current, largest first.</summary>
    public ImmutableArray<CurrentPeak> Peaks { get; internal init; } = [];

    /// <summary>Up to four line currents refined from the peaks, largest first.</summary>
    public ImmutableArray<LineCurrent> Lines { get; internal init; } = [];

    /// <summary>The rms of the line currents alone.</summary>
    public double LinesRms { get; internal init; }

    /// <summary>A uniform Bx, in nT, that was fitted with the lines because it served better than one more; usually zero.</summary>
    public Complex UniformBx { get; internal init; }

    /// <summary>The share of the current in the side and bottom cells. If it is not small, the region is.</summary>
    public double EdgeShare { get; internal init; }
}
