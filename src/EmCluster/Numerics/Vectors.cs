using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace EmCluster.Numerics;

/// <summary>The two loops of real linear algebra, inlined for the short rows of small matrices. The first span sets the length.</summary>
internal static class Vectors
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ref var first = ref MemoryMarshal.GetReference(a);
        ref var second = ref MemoryMarshal.GetReference(b[..a.Length]);
        var sums = Vector256<double>.Zero;
        var i = 0;
        for (; i + Vector256<double>.Count <= a.Length; i += Vector256<double>.Count)
        {
            sums = Vector256.MultiplyAddEstimate(Load(ref first, i), Load(ref second, i), sums);
        }

        var sum = Vector256.Sum(sums);
        for (; i < a.Length; i++)
        {
            sum += a[i] * Unsafe.Add(ref second, i);
        }

        return sum;
    }

    /// <summary>sum += factor · a.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(double factor, ReadOnlySpan<double> a, Span<double> sum)
    {
        ref var term = ref MemoryMarshal.GetReference(a);
        ref var total = ref MemoryMarshal.GetReference(sum[..a.Length]);
        var factors = Vector256.Create(factor);
        var i = 0;
        for (; i + Vector256<double>.Count <= a.Length; i += Vector256<double>.Count)
        {
            Vector256.MultiplyAddEstimate(factors, Load(ref term, i), Load(ref total, i)).StoreUnsafe(ref total, (nuint)i);
        }

        for (; i < a.Length; i++)
        {
            Unsafe.Add(ref total, i) += factor * a[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Load(ref double start, int offset) => Vector256.LoadUnsafe(ref start, (nuint)offset);
}
