using System.Numerics;
using EmCluster.Numerics;

namespace EmCluster.Surveys;

/// <summary>Hz = X·Hx + Y·Hy with z down, so that the real part points away from conductors. Null means unknown.</summary>
public sealed record Tipper
{
    /// <summary>Creates the tipper at a frequency in Hz.</summary>
    public Tipper(double frequency, Complex? x, Complex? y) => (Frequency, X, Y) = (Require.PositiveFinite(frequency), x, y);

    /// <summary>Frequency, in Hz.</summary>
    public double Frequency { get; }

    /// <summary>Hz/Hx.</summary>
    public Complex? X { get; init; }

    /// <summary>Hz/Hy.</summary>
    public Complex? Y { get; init; }

    /// <summary>One standard deviation of each part of <see cref="X"/>.</summary>
    public double? XError { get; init => field = Optional.Positive(value); }

    /// <summary>One standard deviation of each part of <see cref="Y"/>.</summary>
    public double? YError { get; init => field = Optional.Positive(value); }

    /// <summary>Direction of the tipper's own x axis, in degrees from north towards east.</summary>
    public double Azimuth { get; init => field = Require.Finite(value, nameof(Azimuth)); }

    /// <summary>The same tipper in axes whose x points along an azimuth, in degrees; errors are taken as independent.</summary>
    public Tipper InFrame(double azimuth)
    {
        var (sin, cos) = double.SinCosPi((azimuth - Azimuth) / 180);
        var (x, xError) = Uncertain.Sum([(cos, X, XError), (sin, Y, YError)]);
        var (y, yError) = Uncertain.Sum([(-sin, X, XError), (cos, Y, YError)]);
        return new(Frequency, x, y) { XError = xError, YError = yError, Azimuth = azimuth };
    }
}
