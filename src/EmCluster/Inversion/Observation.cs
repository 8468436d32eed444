using System.Numerics;
using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Inversion;

/// <summary>Two numbers to be fitted: ln ρa and the phase in radians, or the real and imaginary parts of a field.</summary>
/// <param name="Reading">The source and the receiver, both placed relative to the local ground; null for a plane wave.</param>
/// <param name="Frequency">In Hz.</param>
/// <param name="Value">The two numbers.</param>
/// <param name="Weight">One over the error of each; zero for one that was not measured.</param>
internal sealed record Observation(Reading? Reading, double Frequency, Complex Value, Complex Weight)
{
    /// <summary>The resistivity and phase that this stands for; null for a field.</summary>
    public SoundingValue? Ratio { get; private init; }

    /// <summary>The component that this is; null for a ratio.</summary>
    public FieldComponent? Field { get; private init; }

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
        Ratio?.Component.ToString().ToLowerInvariant() ?? NameOf(Field!.Value));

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
        Ratio is null ? a - b : new(a.Real - b.Real, Math.IEEERemainder(a.Imaginary - b.Imaginary, Math.Tau));

    public Complex Weighted(Complex change) => new(change.Real * Weight.Real, change.Imaginary * Weight.Imaginary);

    /// <summary>A prediction of this ratio, as a row of the sounding table.</summary>
    public SoundingValue AsValue(Complex predicted) =>
        new(Frequency, Ratio!.Component, Math.Exp(predicted.Real), double.RadiansToDegrees(predicted.Imaginary))
        {
            Source = Curve.Source,
            Rotation = Ratio.Rotation,
        };
}
