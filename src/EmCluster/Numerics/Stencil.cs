using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace EmCluster.Numerics;

/// <summary>Interpolation by the polynomial through eight evenly spaced nodes, used between the middle two.</summary>
internal static class Stencil
{
    public const int Size = 8;

    /// <summary>The number of nodes before the start of the interval that the stencil serves.</summary>
    public const int Lead = 3;

    /// <summary>The interpolation error per unit of the eighth difference, at the interval's middle.</summary>
    public const double ErrorPerDifference = 35.0 / 32768;

    /// <summary>Entry n holds the coefficient of tⁿ in each node's Lagrange polynomial, t going from 0 to 1 over the interval.</summary>
    public static readonly Vector512<double>[] Powers = ExpandLagrange();

    public static ReadOnlySpan<double> EighthDifference => [1, -8, 28, -56, 70, -56, 28, -8, 1];

    /// <summary>The weight of each node at <paramref name="t"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Weights(double t) => Horner(Powers, t);

    /// <summary>The first node of the stencil for a position that is not negative, and the weights there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (int First, Vector512<double> Weights) Around(double position)
    {
        var whole = double.ConvertToIntegerNative<int>(position);
        return (whole - Lead, Weights(position - whole));
    }

    /// <summary>One node's weight in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Broadcast(in Vector512<double> weights, int node) =>
        Vector512.Create(Unsafe.Add(ref Unsafe.As<Vector512<double>, double>(ref Unsafe.AsRef(in weights)), node & (Size - 1)));

    /// <summary>Adds to a row of sums the eight rows of that length, each times its node's weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Gather(ReadOnlySpan<ComplexVector> rows, in Vector512<double> weights, Span<ComplexVector> sums)
    {
        for (var entry = 0; entry < sums.Length; entry++)
        {
            var sum = sums[entry];
            for (var i = 0; i < Size; i++)
            {
                sum = ComplexVector.MultiplyAdd(rows[i * sums.Length + entry], Broadcast(weights, i), sum);
            }

            sums[entry] = sum;
        }
    }

    /// <summary>Interpolation's transpose: adds a row of values, times each node's weight, to eight rows of that length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Spread(ReadOnlySpan<ComplexVector> row, in Vector512<double> weights, Span<ComplexVector> rows)
    {
        var (w0, w1, w2, w3) = (Broadcast(weights, 0), Broadcast(weights, 1), Broadcast(weights, 2), Broadcast(weights, 3));
        var (w4, w5, w6, w7) = (Broadcast(weights, 4), Broadcast(weights, 5), Broadcast(weights, 6), Broadcast(weights, 7));
        var values = MemoryMarshal.Cast<ComplexVector, Vector512<double>>(row);
        nint stride = values.Length;
        ref var column = ref Unsafe.As<ComplexVector, Vector512<double>>(ref rows[..(Size * row.Length)][0]);
        foreach (var value in values)
        {
            AddTo(ref column, 0, value, w0);
            AddTo(ref column, stride, value, w1);
            AddTo(ref column, 2 * stride, value, w2);
            AddTo(ref column, 3 * stride, value, w3);
            AddTo(ref column, 4 * stride, value, w4);
            AddTo(ref column, 5 * stride, value, w5);
            AddTo(ref column, 6 * stride, value, w6);
            AddTo(ref column, 7 * stride, value, w7);
            column = ref Unsafe.Add(ref column, 1);
        }
    }

    /// <summary>Eight polynomials at once, from their <see cref="Size"/> coefficients.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Horner(ReadOnlySpan<Vector512<double>> c, double t)
    {
        // Even and odd powers apart, which halves the chain of dependent multiplications.
        var (x, square) = (Vector512.Create(t), Vector512.Create(t * t));
        var odd = Vector512.MultiplyAddEstimate(c[7], square, c[5]);
        var even = Vector512.MultiplyAddEstimate(c[6], square, c[4]);
        odd = Vector512.MultiplyAddEstimate(Vector512.MultiplyAddEstimate(odd, square, c[3]), square, c[1]);
        even = Vector512.MultiplyAddEstimate(Vector512.MultiplyAddEstimate(even, square, c[2]), square, c[0]);
        return Vector512.MultiplyAddEstimate(odd, x, even);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTo(ref Vector512<double> column, nint row, Vector512<double> value, Vector512<double> weight)
    {
        ref var sum = ref Unsafe.Add(ref column, row);
        sum = Vector512.MultiplyAddEstimate(value, weight, sum);
    }

    private static Vector512<double>[] ExpandLagrange()
    {
        var powers = new Vector512<double>[Size];
        for (var node = 0; node < Size; node++)
        {
            var (polynomial, scale) = (new double[Size + 1], 1.0);
            polynomial[1] = 1;
            for (var other = 0; other < Size; other++)
            {
                for (var n = Size; n > 0 && other != node; n--)
                {
                    polynomial[n] = polynomial[n - 1] - (other - Lead) * polynomial[n];
                }

                scale *= other == node ? 1 : node - other;
            }

            for (var n = 0; n < Size; n++)
            {
                powers[n] = powers[n].WithElement(node, polynomial[n + 1] / scale);
            }
        }

        return powers;
    }
}
