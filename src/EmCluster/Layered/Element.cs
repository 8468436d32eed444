using System.Numerics;
using System.Runtime.CompilerServices;
using EmCluster.Numerics;

namespace EmCluster.Layered;

/// <summary>
/// The pieces of which every source is made. A wire is its two electrodes and, along its length, level and rising elements
/// that carry no charge: so loops, and wires in the air, have no galvanic terms that would have to cancel.
/// </summary>
internal enum Element
{
    /// <summary>Where current enters the ground.</summary>
    Electrode,
    LevelWire,
    RisingWire,
    VerticalElectric,
    VerticalMagnetic,

    /// <summary>A horizontal electric dipole is this element and the next.</summary>
    LevelElectric,
    ElectricEnds,

    /// <summary>A horizontal magnetic dipole m is this element and the next, with the moment m × z.</summary>
    LevelMagnetic,
    MagneticEnds,
}

/// <summary>
/// An element's four kernels, functions of the horizontal wavenumber alone. The A are transformed with J0(λr) and the B with
/// J1(λr)/(λr); <see cref="Patterns"/> makes the field from the four results.
/// </summary>
internal readonly record struct Kernels(ComplexVector A0, ComplexVector A1, ComplexVector B0, ComplexVector B1)
{
    public static Kernels Of(Element element, TransmissionLine line, in ComplexVector lambdaSquared)
    {
        line.Respond(lambdaSquared, out var te, out var tm);
        return Of(element, line, lambdaSquared, te, tm);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Kernels Of(Element element, TransmissionLine line, in ComplexVector lambdaSquared, in ModeResponse te, in ModeResponse tm)
    {
        ComplexVector toHz = Complex.Reciprocal(line.AtReceiver.Zeta), toEz = Complex.Reciprocal(line.AtReceiver.EtaVertical);
        ComplexVector zeta = line.AtSource.Zeta;
        switch (element)
        {
            case Element.Electrode:
                return new(tm.Ii * toEz, default, tm.Vi - te.Vi, tm.Ii - te.Ii);
            case Element.LevelWire or Element.LevelElectric:
                return new(
                    te.Vi, te.Ii, lambdaSquared * te.Vi * toHz, element == Element.LevelWire ? default : lambdaSquared * tm.Ii * toEz);
            case Element.RisingWire:
                return new(-(zeta * tm.Iv * toEz), default, zeta * (te.Vv - tm.Vv), zeta * (te.Iv - tm.Iv));
            case Element.VerticalElectric:
                var drive = lambdaSquared * Complex.Reciprocal(line.AtSource.EtaVertical);
                return new(drive * tm.Iv * toEz, default, drive * tm.Vv, drive * tm.Iv);
            case Element.VerticalMagnetic:
                return new(lambdaSquared * te.Vi * toHz, default, -(lambdaSquared * te.Vi), -(lambdaSquared * te.Ii));
            case Element.ElectricEnds:
                return Twice(tm.Vi - te.Vi, tm.Ii - te.Ii);
            case Element.LevelMagnetic:
                return new(zeta * te.Vv, zeta * te.Iv, zeta * lambdaSquared * te.Vv * toHz, zeta * lambdaSquared * tm.Iv * toEz);
            default:
                return Twice(zeta * (tm.Vv - te.Vv), zeta * (tm.Iv - te.Iv));
        }
    }

    private static Kernels Twice(ComplexVector voltage, ComplexVector current) => new(voltage, current, voltage, current);
}
