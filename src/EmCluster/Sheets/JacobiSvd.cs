using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Real = System.Runtime.Intrinsics.Vector512<double>;

namespace EmCluster.Sheets;

/// <summary>
/// B = U S Vᵀ by one-sided Jacobi rotations, which keep the small singular values of a graded matrix to their own precision
/// (Demmel and Veselić 1992). A mesh's wavenumbers span ten decades, so a QR method would lose the least.
/// </summary>
internal sealed class JacobiSvd
{
    private const int MostSweeps = 60;
    private const int ColumnsInCache = 16;
    private const double Orthogonal = 1e-13;

    // Each holds a column of B V and then the same column of V.
    private readonly Real[][] columns;
    private readonly double[] squares;
    private readonly int half;

    /// <param name="size">The order of B.</param>
    /// <param name="entries">Its entries; those at one place add.</param>
    /// <param name="negligible">A singular value that counts as zero.</param>
    /// <param name="cancel">Stops the work.</param>
    public JacobiSvd(int size, IEnumerable<(int Row, int Column, double Value)> entries, double negligible, CancellationToken cancel)
    {
        (half, squares) = ((size + Real.Count - 1) / Real.Count, new double[size]);
        columns = [.. Enumerable.Range(0, size).Select(_ => new Real[2 * half])];
        foreach (var (row, column, value) in entries)
        {
            Numbers(column)[row] += value;
        }

        for (var column = 0; column < size; column++)
        {
            Numbers(column)[half * Real.Count + column] = 1;
            squares[column] = Dot(columns[column], columns[column]);
        }

        for (var sweep = 0; sweep < MostSweeps && Sweep(negligible * negligible); sweep++)
        {
            cancel.ThrowIfCancellationRequested();
        }
    }

    /// <summary>The singular values descend.</summary>
    public double Value(int mode) => Math.Sqrt(squares[mode]);

    public double Left(int row, int mode) => Numbers(mode)[row] / Value(mode);

    public double Right(int row, int mode) => Numbers(mode)[half * Real.Count + row];

    private Span<double> Numbers(int column) => MemoryMarshal.Cast<Real, double>(columns[column].AsSpan());

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Sweep(double negligible)
    {
        var rotated = false;
        for (var first = 0; first < columns.Length; first += ColumnsInCache)
        {
            // De Rijk's pivoting: the longest columns first.
            squares.AsSpan(first).Sort(columns.AsSpan(first), static (a, b) => b.CompareTo(a));
            for (var j = first + 1; j < columns.Length; j++)
            {
                for (var i = first; i < Math.Min(j, first + ColumnsInCache); i++)
                {
                    var product = Dot(columns[i], columns[j]);
                    if (squares[j] > negligible && product * product > Orthogonal * Orthogonal * squares[i] * squares[j])
                    {
                        Rotate(i, j, (squares[j] - squares[i]) / (2 * product));
                        rotated = true;
                    }
                }
            }
        }

        return rotated;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Rotate(int i, int j, double cotangent)
    {
        var tangent = Math.CopySign(1, cotangent) / (Math.Abs(cotangent) + Math.Sqrt(1 + cotangent * cotangent));
        var cos = Vector512.Create(1 / Math.Sqrt(1 + tangent * tangent));
        var sin = cos * tangent;
        var (a, b, first, second) = (columns[i], columns[j], Real.Zero, Real.Zero);
        for (var k = 0; k < half; k++)
        {
            var (x, y) = (a[k] * cos - b[k] * sin, a[k] * sin + b[k] * cos);
            var (u, v) = (a[half + k], b[half + k]);
            (a[k], b[k], a[half + k], b[half + k]) = (x, y, u * cos - v * sin, u * sin + v * cos);
            (first, second) = (first + x * x, second + y * y);
        }

        (squares[i], squares[j]) = (Vector512.Sum(first), Vector512.Sum(second));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Dot(Real[] a, Real[] b)
    {
        var sum = Real.Zero;
        for (var k = 0; k < half; k++)
        {
            sum += a[k] * b[k];
        }

        return Vector512.Sum(sum);
    }
}
