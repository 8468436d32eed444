using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EmCluster.Numerics;

namespace EmCluster.Surveys;

/// <summary>The complex amplitudes of a vector, under the time factor exp(+iωt).</summary>
/// <param name="X">Towards north.</param>
/// <param name="Y">Towards east.</param>
/// <param name="Z">Downwards.</param>
[StructLayout(LayoutKind.Sequential)]
public readonly record struct FieldVector(Complex X, Complex Y, Complex Z)
{
    /// <summary>√(|X|² + |Y|² + |Z|²).</summary>
    public double Length
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Math.Sqrt(Squared(X) + Squared(Y) + Squared(Z));
    }

    /// <summary>√(|X|² + |Y|²).</summary>
    public double HorizontalLength => Math.Sqrt(Squared(X) + Squared(Y));

    /// <summary>The sum.</summary>
    public static FieldVector operator +(FieldVector a, FieldVector b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    /// <summary>The difference.</summary>
    public static FieldVector operator -(FieldVector a, FieldVector b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    /// <summary>The vector scaled.</summary>
    public static FieldVector operator *(Complex factor, FieldVector a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    /// <summary>The same vector in axes whose x points along an azimuth, in degrees.</summary>
    public FieldVector InFrame(double azimuth) => InFrame(Point.Direction(azimuth));

    internal static FieldVector Along(Point direction, Complex size) => new(size * direction.X, size * direction.Y, size * direction.Z);

    internal FieldVector InFrame(Point axis) => new(X * axis.X + Y * axis.Y, Y * axis.X - X * axis.Y, Z);

    internal FieldVector FromFrame(Point axis) => InFrame(axis with { Y = -axis.Y });

    internal Complex Dot(Point direction) => X * direction.X + Y * direction.Y + Z * direction.Z;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Squared(Complex z) => z.Real * z.Real + z.Imaginary * z.Imaginary;
}

/// <summary>The electromagnetic field at one place and frequency.</summary>
/// <param name="E">The electric field, in V/m.</param>
/// <param name="H">The magnetic field, in A/m.</param>
[StructLayout(LayoutKind.Sequential)]
public readonly record struct Field(FieldVector E, FieldVector H)
{
    /// <summary>The sum.</summary>
    public static Field operator +(Field a, Field b) => new(a.E + b.E, a.H + b.H);

    /// <summary>The difference.</summary>
    public static Field operator -(Field a, Field b) => new(a.E - b.E, a.H - b.H);

    /// <summary>The field scaled.</summary>
    public static Field operator *(Complex factor, Field a) => new(factor * a.E, factor * a.H);

    internal Field FromFrame(Point axis) => new(E.FromFrame(axis), H.FromFrame(axis));
}

/// <summary>A size for E, in V/m, and one for H, in A/m: an error, or what an error is measured against.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct FieldSize(double E, double H)
{
    public static FieldSize operator +(FieldSize a, FieldSize b) => new(a.E + b.E, a.H + b.H);

    public static FieldSize operator *(double factor, FieldSize a) => new(factor * a.E, factor * a.H);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static FieldSize Of(Field field) => new(field.E.Length, field.H.Length);

    public bool IsWithin(FieldSize limit) => E <= limit.E && H <= limit.H;

    /// <summary>The larger of the two ratios. An error of zero is zero whatever the scale, and NaN is infinite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double RelativeTo(FieldSize scale)
    {
        var worst = Math.Max(E == 0 ? 0 : E / scale.E, H == 0 ? 0 : H / scale.H);
        return double.IsNaN(worst) ? double.PositiveInfinity : worst;
    }
}

/// <summary>A computed field with an estimate of its numerical error.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct FieldEstimate(Field Value, FieldSize Error);
