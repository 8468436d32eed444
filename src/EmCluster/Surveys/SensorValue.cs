using System.Numerics;
using EmCluster.Numerics;

namespace EmCluster.Surveys;

/// <summary>What one sensor read of a field, as an amplitude and a phase. Either may be unknown.</summary>
/// <param name="Component">The sensor's name in its receiver's own axes.</param>
/// <param name="Direction">The unit vector along the sensor: north, east and down.</param>
/// <param name="Amplitude">In V/m or A/m.</param>
/// <param name="Phase">In degrees, under exp(+iωt).</param>
internal sealed record SensorValue(FieldComponent Component, Point Direction, double? Amplitude, double? Phase)
{
    /// <summary>One standard deviation of the amplitude's natural logarithm; null if unknown.</summary>
    public double? RelativeError { get; init; }

    /// <summary>One standard deviation, in degrees; null if unknown.</summary>
    public double? PhaseError { get; init; }

    public bool IsElectric => Component < FieldComponent.MagneticX;

    /// <summary>The complex amplitude; null unless both parts are known.</summary>
    public Complex? Value =>
        (Amplitude, Phase) is ({ } size, { } angle) ? Complex.FromPolarCoordinates(size, double.DegreesToRadians(angle)) : null;

    /// <summary>The error of each part of <see cref="Value"/>: the larger of what the two errors imply.</summary>
    public double? Error => Amplitude * new[] { RelativeError, PhaseError * (Math.PI / 180) }.Max();

    /// <summary>The unit vector of a component in the x, y, z frame.</summary>
    public static Point AxisOf(FieldComponent component) =>
        ((int)component % 3) switch { 0 => new(1, 0, 0), 1 => new(0, 1, 0), _ => new(0, 0, 1) };

    /// <summary>A complex value that is not zero, read along a direction.</summary>
    public static SensorValue Of(FieldValue value, Point direction)
    {
        var amplitude = value.Value.Magnitude;
        return new(value.Component, direction, amplitude, double.RadiansToDegrees(value.Value.Phase))
        {
            RelativeError = value.Error / amplitude,
            PhaseError = value.Error / amplitude * (180 / Math.PI),
        };
    }
}
