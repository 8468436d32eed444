using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EmCluster.Inversion.Engine;

/// <summary>Symmetric systems of some tens of unknowns, solved in place: an inversion solves hundreds of them for each station.</summary>
internal static class SmallMatrix
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var (sums, i) = (Vector256<double>.Zero, 0);
        for (; i + Vector256<double>.Count <= a.Length; i += Vector256<double>.Count)
        {
            sums = Vector256.MultiplyAddEstimate(Vector256.Create(a[i..]), Vector256.Create(b[i..]), sums);
        }

        var sum = Vector256.Sum(sums);
        for (; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>Replaces a lower triangle, stored by rows, with its Cholesky factor, whose diagonal is kept inverted.</summary>
    public static void Factor(Span<double> matrix, int n)
    {
        // By columns, since the entries of one do not wait for each other.
        for (var j = 0; j < n; j++)
        {
            var (pivotRow, diagonal) = (j * n, matrix[j * n + j]);
            var known = matrix.Slice(pivotRow, j);
            var inverse = matrix[pivotRow + j] = 1 / Math.Sqrt(Math.Max(diagonal - Dot(known, known), 1e-14 * diagonal));
            for (var i = j + 1; i < n; i++)
            {
                matrix[i * n + j] = (matrix[i * n + j] - Dot(known, matrix.Slice(i * n, j))) * inverse;
            }
        }
    }

    /// <summary>Replaces a right side with the solution.</summary>
    public static void Solve(ReadOnlySpan<double> factor, Span<double> x)
    {
        var n = x.Length;
        for (var i = 0; i < n; i++)
        {
            x[i] = (x[i] - Dot(factor.Slice(i * n, i), x)) * factor[i * n + i];
        }

        for (var i = n - 1; i >= 0; i--)
        {
            var value = x[i] *= factor[i * n + i];
            for (var j = 0; j < i; j++)
            {
                x[j] -= factor[i * n + j] * value;
            }
        }
    }
}
