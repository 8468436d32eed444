using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Native = System.Numerics.Vector<double>;
using Real = System.Runtime.Intrinsics.Vector512<double>;

namespace EmCluster.Numerics;

/// <summary>The inner loop of a <see cref="FrontalMatrix"/>, for registers of every width.</summary>
internal static class TileProduct
{
    public const int Size = 3;

    /// <summary>Takes from a tile, at <paramref name="column"/> of three rows a, the products of those with three rows b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Subtract(ref ComplexVector a, nint strideA, ref ComplexVector b, nint strideB, int depth, nint column)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            Wide(ref a, strideA, ref b, strideB, depth, column);
        }
        else if (Vector.IsHardwareAccelerated)
        {
            Narrow<Native>(ref a, strideA, ref b, strideB, depth, column);
        }
        else
        {
            Narrow<double>(ref a, strideA, ref b, strideB, depth, column);
        }
    }

    /// <summary>Solves for each row of a tile with a lower triangle whose diagonal holds reciprocals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Divide(Span<ComplexVector> tile, int stride, ReadOnlySpan<ComplexVector> triangle, int triangleStride)
    {
        var second = triangle.Slice(triangleStride, 2);
        var third = triangle.Slice(2 * triangleStride, Size);
        for (var i = 0; i < Size; i++)
        {
            var row = tile.Slice(i * stride, Size);
            var a = row[0] * triangle[0];
            var b = ComplexVector.MultiplyAdd(-a, second[0], row[1]) * second[1];
            row[2] = ComplexVector.MultiplyAdd(-b, third[1], ComplexVector.MultiplyAdd(-a, third[0], row[2])) * third[2];
            row[1] = b;
            row[0] = a;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    internal static void Wide(ref ComplexVector a, nint strideA, ref ComplexVector b, nint strideB, int depth, nint column)
    {
        ref var a0 = ref Unsafe.As<ComplexVector, Real>(ref a);
        ref var b0 = ref Unsafe.As<ComplexVector, Real>(ref b);
        ref var c0 = ref Unsafe.Add(ref a0, 2 * column);
        ref var c1 = ref Unsafe.Add(ref c0, 2 * strideA);
        ref var c2 = ref Unsafe.Add(ref c1, 2 * strideA);

        // Eighteen sums and eight operands stay in registers only as separate locals.
        Real r00 = c0, i00 = At(ref c0, 1), r01 = At(ref c0, 2), i01 = At(ref c0, 3), r02 = At(ref c0, 4), i02 = At(ref c0, 5);
        Real r10 = c1, i10 = At(ref c1, 1), r11 = At(ref c1, 2), i11 = At(ref c1, 3), r12 = At(ref c1, 4), i12 = At(ref c1, 5);
        Real r20 = c2, i20 = At(ref c2, 1), r21 = At(ref c2, 2), i21 = At(ref c2, 3), r22 = At(ref c2, 4), i22 = At(ref c2, 5);
        for (var k = 0; k < depth; k++)
        {
            Real u0 = b0, v0 = At(ref b0, 1), u1 = At(ref b0, 2 * strideB), v1 = At(ref b0, 2 * strideB + 1);
            Real u2 = At(ref b0, 4 * strideB), v2 = At(ref b0, 4 * strideB + 1);
            Real x = a0, y = At(ref a0, 1);
            (r00, i00) = (Less(x, u0, More(y, v0, r00)), Less(x, v0, Less(y, u0, i00)));
            (r01, i01) = (Less(x, u1, More(y, v1, r01)), Less(x, v1, Less(y, u1, i01)));
            (r02, i02) = (Less(x, u2, More(y, v2, r02)), Less(x, v2, Less(y, u2, i02)));
            (x, y) = (At(ref a0, 2 * strideA), At(ref a0, 2 * strideA + 1));
            (r10, i10) = (Less(x, u0, More(y, v0, r10)), Less(x, v0, Less(y, u0, i10)));
            (r11, i11) = (Less(x, u1, More(y, v1, r11)), Less(x, v1, Less(y, u1, i11)));
            (r12, i12) = (Less(x, u2, More(y, v2, r12)), Less(x, v2, Less(y, u2, i12)));
            (x, y) = (At(ref a0, 4 * strideA), At(ref a0, 4 * strideA + 1));
            (r20, i20) = (Less(x, u0, More(y, v0, r20)), Less(x, v0, Less(y, u0, i20)));
            (r21, i21) = (Less(x, u1, More(y, v1, r21)), Less(x, v1, Less(y, u1, i21)));
            (r22, i22) = (Less(x, u2, More(y, v2, r22)), Less(x, v2, Less(y, u2, i22)));
            a0 = ref At(ref a0, 2);
            b0 = ref At(ref b0, 2);
        }

        (c0, At(ref c0, 1), At(ref c0, 2), At(ref c0, 3), At(ref c0, 4), At(ref c0, 5)) = (r00, i00, r01, i01, r02, i02);
        (c1, At(ref c1, 1), At(ref c1, 2), At(ref c1, 3), At(ref c1, 4), At(ref c1, 5)) = (r10, i10, r11, i11, r12, i12);
        (c2, At(ref c2, 1), At(ref c2, 2), At(ref c2, 3), At(ref c2, 4), At(ref c2, 5)) = (r20, i20, r21, i21, r22, i22);
    }

    /// <summary>With narrower registers the whole tile does not fit in them, so it is taken a row and a few lanes at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    internal static void Narrow<T>(ref ComplexVector a, nint strideA, ref ComplexVector b, nint strideB, int depth, nint column)
        where T : struct
    {
        nint im = Unsafe.SizeOf<Real>() / Unsafe.SizeOf<T>(), entry = 2 * im;
        for (var i = 0; i < Size * im; i++)
        {
            ref var a0 = ref At(ref Unsafe.As<ComplexVector, T>(ref a), i / im * entry * strideA + i % im);
            ref var b0 = ref At(ref Unsafe.As<ComplexVector, T>(ref b), i % im);
            ref var c = ref At(ref a0, entry * column);

            // Each of the twelve products has a sum of its own, so that no multiplication waits for the one before.
            T r0 = c, i0 = At(ref c, im), r1 = At(ref c, 2 * im), i1 = At(ref c, 3 * im);
            T r2 = At(ref c, 4 * im), i2 = At(ref c, 5 * im);
            T p0 = default, q0 = default, p1 = default, q1 = default, p2 = default, q2 = default;
            ref var b1 = ref At(ref b0, entry * strideB);
            ref var b2 = ref At(ref b1, entry * strideB);
            for (nint k = 0; k < entry * depth; k += entry)
            {
                T x = At(ref a0, k), y = At(ref a0, k + im), u = At(ref b0, k);
                (r0, q0) = (Less(x, u, r0), More(y, u, q0));
                u = At(ref b0, k + im);
                (i0, p0) = (Less(x, u, i0), More(y, u, p0));
                u = At(ref b1, k);
                (r1, q1) = (Less(x, u, r1), More(y, u, q1));
                u = At(ref b1, k + im);
                (i1, p1) = (Less(x, u, i1), More(y, u, p1));
                u = At(ref b2, k);
                (r2, q2) = (Less(x, u, r2), More(y, u, q2));
                u = At(ref b2, k + im);
                (i2, p2) = (Less(x, u, i2), More(y, u, p2));
            }

            c = Sum(r0, p0);
            At(ref c, im) = Difference(i0, q0);
            At(ref c, 2 * im) = Sum(r1, p1);
            At(ref c, 3 * im) = Difference(i1, q1);
            At(ref c, 4 * im) = Sum(r2, p2);
            At(ref c, 5 * im) = Difference(i2, q2);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref T At<T>(ref T start, nint offset) => ref Unsafe.Add(ref start, offset);

    // The compiler keeps only the branch for T.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T More<T>(T a, T b, T sum)
        where T : struct =>
        typeof(T) == typeof(Real) ? (T)(object)Vector512.MultiplyAddEstimate((Real)(object)a, (Real)(object)b, (Real)(object)sum)
        : typeof(T) == typeof(Native) ? (T)(object)Vector.MultiplyAddEstimate((Native)(object)a, (Native)(object)b, (Native)(object)sum)
        : (T)(object)double.MultiplyAddEstimate((double)(object)a, (double)(object)b, (double)(object)sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Less<T>(T a, T b, T sum)
        where T : struct =>
        typeof(T) == typeof(Real) ? (T)(object)Vector512.MultiplyAddEstimate(-(Real)(object)a, (Real)(object)b, (Real)(object)sum)
        : typeof(T) == typeof(Native) ? (T)(object)Vector.MultiplyAddEstimate(-(Native)(object)a, (Native)(object)b, (Native)(object)sum)
        : (T)(object)double.MultiplyAddEstimate(-(double)(object)a, (double)(object)b, (double)(object)sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Sum<T>(T a, T b)
        where T : struct =>
        typeof(T) == typeof(Native)
            ? (T)(object)((Native)(object)a + (Native)(object)b)
            : (T)(object)((double)(object)a + (double)(object)b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Difference<T>(T a, T b)
        where T : struct =>
        typeof(T) == typeof(Native)
            ? (T)(object)((Native)(object)a - (Native)(object)b)
            : (T)(object)((double)(object)a - (double)(object)b);
}
