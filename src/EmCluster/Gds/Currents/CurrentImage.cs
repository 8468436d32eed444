using System.Collections.Immutable;
using System.Numerics;
using System.Runtime.InteropServices;

namespace EmCluster.Gds;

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
