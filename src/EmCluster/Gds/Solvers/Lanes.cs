using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace EmCluster.Gds;

/// <summary>Arithmetic on short vectors that are padded with zeros to a whole number of registers.</summary>
internal static class Lanes
{
    public static int Padded(int length) => (length + 7) & ~7;

    public static double[] Vector(int length) => new double[Padded(length)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector512<double>> Of(Span<double> values) => MemoryMarshal.Cast<double, Vector512<double>>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(Span<double> a, Span<double> b)
    {
        Span<Vector512<double>> left = Of(a), right = Of(b);
        var sum = Vector512<double>.Zero;
        for (var i = 0; i < left.Length; i++)
        {
            sum = Vector512.MultiplyAddEstimate(left[i], right[i], sum);
        }

        return Vector512.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Length(Span<double> a) => Math.Sqrt(Dot(a, a));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<double> target, double factor, Span<double> source)
    {
        Span<Vector512<double>> to = Of(target), from = Of(source);
        for (var i = 0; i < to.Length; i++)
        {
            to[i] = Vector512.MultiplyAddEstimate(Vector512.Create(factor), from[i], to[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(Span<double> target, double factor)
    {
        foreach (ref var lane in Of(target))
        {
            lane *= factor;
        }
    }

    /// <summary>A Givens rotation of two vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Rotate(Span<double> a, Span<double> b, double cos, double sin)
    {
        Span<Vector512<double>> first = Of(a), second = Of(b);
        for (var i = 0; i < first.Length; i++)
        {
            (first[i], second[i]) = (cos * first[i] + sin * second[i], cos * second[i] - sin * first[i]);
        }
    }
}
