using System.Numerics;
using EmCluster.Earth;
using EmCluster.Numerics;

namespace EmCluster.Surveys;

/// <summary>Which ratio of E to H a value is, in the sensors' frame.</summary>
public enum ImpedanceComponent
{
    /// <summary>Ex/Hy, in the first quadrant over ordinary ground.</summary>
    Xy,

    /// <summary>Ey/Hx, in the third quadrant over ordinary ground.</summary>
    Yx,

    /// <summary>Ex/Hx.</summary>
    Xx,

    /// <summary>Ey/Hy.</summary>
    Yy,

    /// <summary>√(Zxx Zyy − Zxy Zyx), which equals Zxy over layers and does not depend on the frame.</summary>
    Det,
}

/// <summary>
/// One apparent resistivity and phase. Null means unknown; errors are one standard deviation, and zero is taken as unknown.
/// </summary>
public sealed record SoundingValue
{
    /// <summary>Creates the value, from a frequency in Hz, an apparent resistivity in Ω·m and a phase in degrees.</summary>
    public SoundingValue(double frequency, ImpedanceComponent component, double? rhoA, double? phase) =>
        (Frequency, Component, RhoA, Phase) = (Require.PositiveFinite(frequency), component, rhoA, phase);

    /// <summary>Frequency, in Hz.</summary>
    public double Frequency { get; }

    /// <summary>Which ratio this is.</summary>
    public ImpedanceComponent Component { get; init; }

    /// <summary>Name of the transmitter whose scalar ratio this is; null for the natural field, or when the file names none.</summary>
    public string? Source { get; init; }

    /// <summary>|Z|²/(ωμ0), in Ω·m.</summary>
    public double? RhoA { get; init => field = Optional.Positive(value); }

    /// <summary>Error of <see cref="RhoA"/>, in Ω·m.</summary>
    public double? RhoAError { get; init => field = Optional.Positive(value); }

    /// <summary>arg Z, in degrees, wrapped to (−180, 180].</summary>
    public double? Phase { get; init => field = Optional.Finite(value) is { } angle ? Wrap(angle) : null; }

    /// <summary>Error of <see cref="Phase"/>, in degrees.</summary>
    public double? PhaseError { get; init => field = Optional.Positive(value); }

    /// <summary>
    /// Degrees by which this value's frame is turned from its station's; zero unless a file rotates each frequency apart.
    /// </summary>
    public double Rotation { get; init => field = Require.Finite(value, nameof(Rotation)); }

    /// <summary>Z = E/H, in Ω; null unless both resistivity and phase are known.</summary>
    public Complex? Impedance =>
        Magnitude is { } size && Phase is { } phase ? Complex.FromPolarCoordinates(size, double.DegreesToRadians(phase)) : null;

    /// <summary>Error of each part of Z, in Ω: the larger of what the two errors imply.</summary>
    public double? ImpedanceError =>
        Math.Max(RhoAError / RhoA / 2 ?? 0, double.DegreesToRadians(PhaseError ?? 0)) is > 0 and var relative ? relative * Magnitude : null;

    private double? Magnitude => RhoA is { } rho ? Math.Sqrt(rho * Math.Tau * Frequency * Vacuum.Mu0) : null;

    /// <summary>The value of an impedance in Ω, with the error of each of its parts. An impedance of zero gives unknowns.</summary>
    public static SoundingValue FromImpedance(double frequency, ImpedanceComponent component, Complex impedance, double? error = null)
    {
        var size = impedance.Magnitude;
        var rho = size * size / (Math.Tau * frequency * Vacuum.Mu0);
        return rho == 0 ? new(frequency, component, null, null) : new(frequency, component, rho, double.RadiansToDegrees(impedance.Phase))
        {
            RhoAError = 2 * rho * (error / size),
            PhaseError = error / size * (180 / Math.PI),
        };
    }

    /// <summary>An angle in degrees, brought into (−180, 180].</summary>
    internal static double Wrap(double degrees) => Math.IEEERemainder(degrees, 360) is var angle and not -180 ? angle : 180;
}
