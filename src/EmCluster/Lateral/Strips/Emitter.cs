using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Layered;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Strips;

/// <summary>
/// A unit source in strike axes. The first six are the dipoles, numbered as the field's components are: Ex, Ey, Ez, Hx, Hy, Hz.
/// </summary>
internal enum Emitter
{
    Px,
    Py,
    Pz,
    Mx,
    My,
    Mz,
    WireX,
    WireY,
    RisingWire,
    Electrode,
}

/// <summary>The emitters' fields in the wavenumber domain, and their symmetry.</summary>
internal static class Emitters
{
    public const int Components = 6;

    /// <summary>Whether the emitter, or the field component of its number, changes sign in a mirror across x.</summary>
    public static bool IsOddInX(this Emitter emitter) => emitter is Emitter.Px or Emitter.My or Emitter.Mz or Emitter.WireX;

    public static bool IsOddInY(this Emitter emitter) => emitter is Emitter.Py or Emitter.Mx or Emitter.Mz or Emitter.WireY;

    /// <summary>The six components for fields ∝ exp(i kx x + i ky y): <see cref="Patterns"/> with −i k/λ² for the offset r.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Spectrum(
        Emitter emitter, TransmissionLine line, double kx, Vector512<double> ky, in ModeResponse te, in ModeResponse tm,
        Span<ComplexVector> field)
    {
        var lambdaSquared = Vector512.Create(kx * kx) + ky * ky;
        var (ux, uy) = (Vector512.Create(kx) / lambdaSquared, ky / lambdaSquared);
        var (element, mx, my) = emitter switch
        {
            Emitter.Px => (Element.LevelElectric, 1, 0),
            Emitter.Py => (Element.LevelElectric, 0, 1),
            Emitter.Pz => (Element.VerticalElectric, 0, 0),
            Emitter.Mx => (Element.LevelMagnetic, 0, -1),
            Emitter.My => (Element.LevelMagnetic, 1, 0),
            Emitter.Mz => (Element.VerticalMagnetic, 0, 0),
            Emitter.WireX => (Element.LevelWire, 1, 0),
            Emitter.WireY => (Element.LevelWire, 0, 1),
            Emitter.RisingWire => (Element.RisingWire, 0.0, 0.0),
            _ => (Element.Electrode, 0, 0),
        };
        var kernels = Kernels.Of(element, line, lambdaSquared, te, tm);
        var (b0, b1) = (-kernels.B0.TimesI(), -kernels.B1.TimesI());
        field.Clear();
        if (element == Element.VerticalMagnetic)
        {
            AddLevel(field, b0, b1, -uy, ux);
            field[5] = kernels.A0;
        }
        else if (mx == 0 && my == 0)
        {
            AddLevel(field, b0, b1, ux, uy);
            field[2] = kernels.A0;
        }
        else
        {
            AddLevel(field, kernels.A0, kernels.A1, Vector512.Create(-mx), Vector512.Create(-my));
            (field[2], field[5]) = (b1 * (ux * mx + uy * my), b0 * (uy * mx - ux * my));
        }

        if (element is Element.LevelElectric or Element.LevelMagnetic)
        {
            var ends =
                Kernels.Of(element == Element.LevelElectric ? Element.ElectricEnds : Element.MagneticEnds, line, lambdaSquared, te, tm);
            var along = -(Vector512.Create(kx * mx) + ky * my);
            AddLevel(field, ends.A0, ends.A1, along * ux, along * uy);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddLevel(
        Span<ComplexVector> field, in ComplexVector voltage, in ComplexVector current, Vector512<double> x, Vector512<double> y)
    {
        field[0] += voltage * x;
        field[1] += voltage * y;
        field[3] -= current * y;
        field[4] += current * x;
    }
}
