using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EmCluster.Layered;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Surfaces;

/// <summary>The six complex components of a field, or the moments of the six like dipoles, packed for vector arithmetic.</summary>
/// <param name="Level">Ex, Ey, Hx and Hy, real and imaginary parts side by side.</param>
/// <param name="Upright">Ez and Hz.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Sextet(Vector512<double> Level, Vector256<double> Upright)
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Ex, Ey, Ez, Hx, Hy and Hz.</summary>
    public Complex[] Components =>
    [
        new(Level[0], Level[1]), new(Level[2], Level[3]), new(Upright[0], Upright[1]),
        new(Level[4], Level[5]), new(Level[6], Level[7]), new(Upright[2], Upright[3]),
    ];

    [MethodImpl(Inline)]
    public static Sextet operator +(in Sextet a, in Sextet b) => new(a.Level + b.Level, a.Upright + b.Upright);

    [MethodImpl(Inline)]
    public static Sextet operator *(double factor, in Sextet a) => new(a.Level * factor, a.Upright * factor);

    /// <summary>The product, component by component.</summary>
    [MethodImpl(Inline)]
    public static Sextet operator *(in Sextet a, in Sextet b)
    {
        var turned = a.TimesI();
        return new(
            a.Level * Vector512.Shuffle(b.Level, Vector512.Create(0, 0, 2, 2, 4, 4, 6, 6))
                + turned.Level * Vector512.Shuffle(b.Level, Vector512.Create(1, 1, 3, 3, 5, 5, 7, 7)),
            a.Upright * Vector256.Shuffle(b.Upright, Vector256.Create(0, 0, 2, 2))
                + turned.Upright * Vector256.Shuffle(b.Upright, Vector256.Create(1, 1, 3, 3)));
    }

    /// <summary>From Ex, Ey, Ez, Hx, Hy and Hz.</summary>
    public static Sextet Of(params ReadOnlySpan<Complex> c) =>
        new(Transforms.Pack(c[0], c[1], c[3], c[4]), Vector256.Create(c[2].Real, c[2].Imaginary, c[5].Real, c[5].Imaginary));

    public static Sextet Of(in Field field) => Of(field.E.X, field.E.Y, field.E.Z, field.H.X, field.H.Y, field.H.Z);

    [MethodImpl(Inline)]
    public static Sextet Of(in ProbeSum sum) => new(sum.Level, Vector256.Create(sum.Ez, sum.Hz));

    /// <summary>This plus a multiple of another.</summary>
    [MethodImpl(Inline)]
    public Sextet Plus(double factor, in Sextet other) => new(
        Vector512.MultiplyAddEstimate(other.Level, Vector512.Create(factor), Level),
        Vector256.MultiplyAddEstimate(other.Upright, Vector256.Create(factor), Upright));

    [MethodImpl(Inline)]
    public Sextet TimesI() => new(
        Vector512.Shuffle(Level, Vector512.Create(1, 0, 3, 2, 5, 4, 7, 6)) * Vector512.Create(-1.0, 1, -1, 1, -1, 1, -1, 1),
        Vector256.Shuffle(Upright, Vector256.Create(1, 0, 3, 2)) * Vector256.Create(-1.0, 1, -1, 1));

    public Field ToField()
    {
        var c = Components;
        return new(new(c[0], c[1], c[2]), new(c[3], c[4], c[5]));
    }
}
