using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Real = System.Runtime.Intrinsics.Vector512<double>;

namespace EmCluster.Numerics;

/// <summary>
/// Eight complex numbers, real and imaginary parts apart. The runtime splits each operation into narrower ones on a
/// processor without 512-bit registers, so a formula written with this type serves everywhere.
/// Magnitudes must lie within about 1e±150, since squares are taken without scaling.
/// </summary>
internal readonly struct ComplexVector(Real re, Real im)
{
    public const int Lanes = 8;

    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    // Lanes that underflow make the exponential, and all that follows it, several times slower.
    private const double LeastExponent = -200;

    public readonly Real Re = re;
    public readonly Real Im = im;

    public static ComplexVector One => new(Real.One, Real.Zero);

    public Real MagnitudeSquared
    {
        [MethodImpl(Inline)]
        get => Vector512.MultiplyAddEstimate(Re, Re, Im * Im);
    }

    public Complex this[int lane] => new(Re[lane], Im[lane]);

    [MethodImpl(Inline)]
    public static implicit operator ComplexVector(Complex z) => new(Vector512.Create(z.Real), Vector512.Create(z.Imaginary));

    [MethodImpl(Inline)]
    public static implicit operator ComplexVector(Real x) => new(x, Real.Zero);

    [MethodImpl(Inline)]
    public static ComplexVector operator +(ComplexVector a, ComplexVector b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(Inline)]
    public static ComplexVector operator -(ComplexVector a, ComplexVector b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(Inline)]
    public static ComplexVector operator -(ComplexVector a) => new(-a.Re, -a.Im);

    [MethodImpl(Inline)]
    public static ComplexVector operator *(ComplexVector a, ComplexVector b) =>
        new(Vector512.MultiplyAddEstimate(a.Re, b.Re, -(a.Im * b.Im)), Vector512.MultiplyAddEstimate(a.Re, b.Im, a.Im * b.Re));

    [MethodImpl(Inline)]
    public static ComplexVector operator *(ComplexVector a, Real x) => new(a.Re * x, a.Im * x);

    [MethodImpl(Inline)]
    public static ComplexVector operator *(ComplexVector a, double x) => a * Vector512.Create(x);

    [MethodImpl(Inline)]
    public static ComplexVector operator /(ComplexVector a, ComplexVector b) => a * b.Reciprocal();

    /// <summary>a·b + sum.</summary>
    [MethodImpl(Inline)]
    public static ComplexVector MultiplyAdd(ComplexVector a, ComplexVector b, ComplexVector sum) =>
        new(
            Vector512.MultiplyAddEstimate(a.Re, b.Re, Vector512.MultiplyAddEstimate(-a.Im, b.Im, sum.Re)),
            Vector512.MultiplyAddEstimate(a.Re, b.Im, Vector512.MultiplyAddEstimate(a.Im, b.Re, sum.Im)));

    /// <summary>a·x + sum.</summary>
    [MethodImpl(Inline)]
    public static ComplexVector MultiplyAdd(ComplexVector a, Real x, ComplexVector sum) =>
        new(Vector512.MultiplyAddEstimate(a.Re, x, sum.Re), Vector512.MultiplyAddEstimate(a.Im, x, sum.Im));

    /// <summary>Σ aₖ·bₖ over the length of a, without conjugates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ComplexVector Dot(ReadOnlySpan<ComplexVector> a, ReadOnlySpan<ComplexVector> b)
    {
        ComplexVector sum = default;
        for (var k = 0; k < a.Length; k++)
        {
            sum += a[k] * b[k];
        }

        return sum;
    }

    /// <summary>Σ aₖ·xₖ over the length of a, which is a multiple of four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ComplexVector Dot(ReadOnlySpan<ComplexVector> a, ReadOnlySpan<double> x)
    {
        // Four sums, so that no multiplication waits for the one before.
        ComplexVector p = default, q = default, r = default, s = default;
        for (; a.Length >= 4 && x.Length >= 4; a = a[4..], x = x[4..])
        {
            p = MultiplyAdd(a[0], Vector512.Create(x[0]), p);
            q = MultiplyAdd(a[1], Vector512.Create(x[1]), q);
            r = MultiplyAdd(a[2], Vector512.Create(x[2]), r);
            s = MultiplyAdd(a[3], Vector512.Create(x[3]), s);
        }

        return p + q + (r + s);
    }

    /// <summary>Σ factorsₖ·rowₖ, for rows as long as <paramref name="sum"/> that lie one after another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Combine(ReadOnlySpan<ComplexVector> factors, ReadOnlySpan<ComplexVector> rows, Span<ComplexVector> sum)
    {
        rows = rows[..(factors.Length * sum.Length)];

        // Three columns at a time share the loads of the factors. The last ones overlap if they must.
        for (var next = 0; next < sum.Length; next += 3)
        {
            nint first = Math.Max(0, Math.Min(next, sum.Length - 3)), second = Math.Min(first + 1, sum.Length - 1);
            nint third = Math.Min(first + 2, sum.Length - 1), at = 0;
            ComplexVector a = default, b = default, c = default;
            ref var start = ref MemoryMarshal.GetReference(rows);
            foreach (var factor in factors)
            {
                a = MultiplyAdd(factor, Unsafe.Add(ref start, at + first), a);
                b = MultiplyAdd(factor, Unsafe.Add(ref start, at + second), b);
                c = MultiplyAdd(factor, Unsafe.Add(ref start, at + third), c);
                at += sum.Length;
            }

            (sum[(int)first], sum[(int)second], sum[(int)third]) = (a, b, c);
        }
    }

    /// <summary>The root whose real part is not negative; +i√|z| on the negative real axis.</summary>
    [MethodImpl(Inline)]
    public static ComplexVector Sqrt(ComplexVector z)
    {
        // The larger part comes from a sum and the smaller from a quotient, so neither cancels.
        var larger = Vector512.Sqrt((Vector512.Sqrt(z.MagnitudeSquared) + Vector512.Abs(z.Re)) * 0.5);
        var smaller = Vector512.Abs(z.Im) / Vector512.MaxNative(larger + larger, Vector512.Create(1e-300));
        var rightHalf = Vector512.GreaterThanOrEqual(z.Re, Real.Zero);
        var im = Vector512.ConditionalSelect(rightHalf, smaller, larger);
        return new(
            Vector512.ConditionalSelect(rightHalf, larger, smaller),
            Vector512.ConditionalSelect(Vector512.LessThan(z.Im, Real.Zero), -im, im));
    }

    /// <summary>The exponential; anything smaller than e^−200 comes back as that, which is as good as zero.</summary>
    [MethodImpl(Inline)]
    public static ComplexVector Exp(ComplexVector z)
    {
        var least = Vector512.Create(LeastExponent);
        var size = Vector512.Exp(Vector512.MaxNative(z.Re, least));

        // A huge angle would send the sine down its scalar path, for a number that no longer matters.
        var (sin, cos) = SinCos(z.Im & Vector512.GreaterThan(z.Re, least));
        return new(size * cos, size * sin);
    }

    /// <summary>
    /// Use this and never the runtime's own. Its precompiled version and the one that optimised callers inline round small
    /// angles differently, so results would depend on how long a node has been running.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static (Real Sin, Real Cos) SinCos(Real angles) => Vector512.SinCos(angles);

    [MethodImpl(Inline)]
    public ComplexVector Reciprocal()
    {
        var scale = Real.One / MagnitudeSquared;
        return new(Re * scale, -Im * scale);
    }

    [MethodImpl(Inline)]
    public ComplexVector TimesI() => new(-Im, Re);

    public ComplexVector With(int lane, Complex z) => new(Re.WithElement(lane, z.Real), Im.WithElement(lane, z.Imaginary));

    /// <summary>The sum of the eight lanes.</summary>
    [MethodImpl(Inline)]
    public Complex Sum() => new(Vector512.Sum(Re), Vector512.Sum(Im));
}
