using System.Numerics;
using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Inversion;

/// <summary>
/// Two numbers to be fitted: the logarithm of ρa or of an amplitude and the phase in radians, or the real and imaginary parts of a field
/// or a tipper.
/// </summary>
/// <param name="Reading">The source and the receiver, both placed relative to the local ground; null for a plane wave.</param>
/// <param name="Frequency">In Hz.</param>
/// <param name="Value">The two numbers.</param>
/// <param name="Weight">One over the error of each; zero for one that was not measured.</param>
internal sealed record Observation(Reading? Reading, double Frequency, Complex Value, Complex Weight)
{
    /// <summary>The resistivity and phase that this stands for; null for a field.</summary>
    public SoundingValue? Ratio { get; private init; }

    /// <summary>The component that this is, in its receiver's axes; null for a ratio or a tipper.</summary>
    public FieldComponent? Field { get; private init; }

    /// <summary>The sensor of a field that is fitted as an amplitude and a phase; else null.</summary>
    public SensorValue? Sensor { get; private init; }

    /// <summary>The axis of a tipper's part, and whether its frame calls that x or y; else null.</summary>
    public (double Azimuth, bool IsY)? Tipper { get; private init; }

    /// <summary>Whether the two numbers are a logarithm and a phase.</summary>
    public bool IsPolar => Ratio is not null || Sensor is not null;

    /// <summary>Whether the source does not change along the strike.</summary>
    public bool IsEndless => Reading?.Source is null or LineSource;

    public double OmegaMu => Math.Tau * Frequency * Vacuum.Mu0;

    /// <summary>How many of the two numbers are fitted.</summary>
    public int Count => Math.Sign(Weight.Real) + Math.Sign(Weight.Imaginary);

    /// <summary>The field, or the ratio's E and H.</summary>
    public FieldComponent[] Components => Ratio?.Component switch
    {
        null => [Field!.Value],
        ImpedanceComponent.Yx => [FieldComponent.ElectricY, FieldComponent.MagneticX],
        ImpedanceComponent.Xx => [FieldComponent.ElectricX, FieldComponent.MagneticX],
        ImpedanceComponent.Yy => [FieldComponent.ElectricY, FieldComponent.MagneticY],
        _ => [FieldComponent.ElectricX, FieldComponent.MagneticY],
    };

    /// <summary>The curve that this is a point of: its source and component, as users write them.</summary>
    public (string? Source, string Component) Curve => (
        Ratio is null ? Reading?.Source.Name : Ratio.Source ?? Reading?.Source.Name,
        Ratio?.Component.ToString().ToLowerInvariant()
            ?? (Tipper is { } part ? part.IsY ? "ty" : "tx" : NameOf(Sensor?.Component ?? Field!.Value)));

    public static Observation Of(SoundingValue value, Reading? reading, ErrorFloor floor) => new(
        reading,
        value.Frequency,
        new(Math.Log(value.RhoA ?? 1), double.DegreesToRadians(value.Phase ?? 0)),
        new(
            value.RhoA is null ? 0 : 1 / Math.Max(value.RhoAError / value.RhoA ?? 0, floor.RhoA),
            value.Phase is null ? 0 : 1 / double.DegreesToRadians(Math.Max(value.PhaseError ?? 0, floor.Phase))))
    { Ratio = value };

    public static Observation Of(FieldValue value, Reading reading, double frequency, double leastError) =>
        new(reading, frequency, value.Value, new Complex(1, 1) / Math.Max(value.Error ?? 0, leastError)) { Field = value.Component };

    /// <summary>A sensor's amplitude and phase. The receiver is turned so that its x axis, or its z, lies along the sensor.</summary>
    public static Observation Of(SensorValue sensor, Reading reading, double frequency, double leastShare)
    {
        var isUpright = Math.Abs(sensor.Direction.Z) > Math.Sqrt(0.5);
        var azimuth = isUpright ? 0 : double.RadiansToDegrees(Math.Atan2(sensor.Direction.Y, sensor.Direction.X));
        var value = new Complex(Math.Log(sensor.Amplitude ?? 1), double.DegreesToRadians(sensor.Phase ?? 0));
        var weight = new Complex(
            sensor.Amplitude is null ? 0 : 1 / Math.Max(sensor.RelativeError ?? 0, leastShare),
            sensor.Phase is null ? 0 : 1 / Math.Max(double.DegreesToRadians(sensor.PhaseError ?? 0), leastShare));
        return new(reading with { Receiver = reading.Receiver with { Azimuth = azimuth } }, frequency, value, weight)
        {
            Sensor = sensor,
            Field = (sensor.IsElectric ? FieldComponent.ElectricX : FieldComponent.MagneticX) + (isUpright ? 2 : 0),
        };
    }

    /// <summary>One part of a tipper; null if it is unknown.</summary>
    public static Observation? Of(Tipper tipper, bool isY, double leastError) => (isY ? tipper.Y : tipper.X) is not { } value ? null
        : new(null, tipper.Frequency, value, new Complex(1, 1) / Math.Max((isY ? tipper.YError : tipper.XError) ?? 0, leastError))
        {
            Tipper = (tipper.Azimuth + (isY ? 90 : 0), isY),
        };

    public static string NameOf(FieldComponent component) => $"{"eh"[(int)component / 3]}{"xyz"[(int)component % 3]}";

    /// <summary>The free-space field that a coil survey is read against; nothing for other sources.</summary>
    public static Field Primary(Reading reading, double frequency) => reading.Source is MagneticDipole coil
        ? FreeSpace.Field(coil, reading.Receiver.Location.OnFlatEarth - coil.Location.OnFlatEarth, frequency, displacementCurrents: false)
        : default;

    /// <summary>One component of a field, in level axes whose x lies along a unit vector.</summary>
    public static Complex Pick(in Field field, FieldComponent component, Point axis)
    {
        var vector = (component < FieldComponent.MagneticX ? field.E : field.H).InFrame(axis);
        return ((int)component % 3) switch { 0 => vector.X, 1 => vector.Y, _ => vector.Z };
    }

    /// <summary>Observed less predicted, over the error. Phases are compared the short way round.</summary>
    public Complex Residual(Complex predicted) => Weighted(Difference(Value, predicted));

    public Complex Difference(Complex a, Complex b) =>
        IsPolar ? new(a.Real - b.Real, Math.IEEERemainder(a.Imaginary - b.Imaginary, Math.Tau)) : a - b;

    public Complex Weighted(Complex change) => new(change.Real * Weight.Real, change.Imaginary * Weight.Imaginary);

    /// <summary>A prediction of this ratio, as a row of the sounding table.</summary>
    public SoundingValue AsValue(Complex predicted) =>
        new(Frequency, Ratio!.Component, Math.Exp(predicted.Real), double.RadiansToDegrees(predicted.Imaginary))
        {
            Source = Curve.Source,
            Rotation = Ratio.Rotation,
        };
}
