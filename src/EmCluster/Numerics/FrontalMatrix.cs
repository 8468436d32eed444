using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Real = System.Runtime.Intrinsics.Vector512<double>;

namespace EmCluster.Numerics;

/// <summary>
/// The lower triangles of eight complex-symmetric matrices of one size, a matrix in each lane, with a border of further
/// rows below them. No pivoting is done, which is stable where the real and imaginary parts are both semi-definite
/// (Higham 1998, Math. Comp. 67, 1591).
/// </summary>
internal sealed class FrontalMatrix : IDisposable
{
    private const int Tile = 3;
    private const int PanelRows = 8 * Tile;

    private Rented<ComplexVector> storage;
    private int[] starts = [0];
    private int size;
    private int rows;

    /// <summary>Every row, one after another.</summary>
    public Span<ComplexVector> Entries => storage.Span[..starts[rows]];

    /// <summary>Where each row starts in <see cref="Entries"/>.</summary>
    public ReadOnlySpan<int> Starts => starts;

    /// <summary>The rows of the border, one after another.</summary>
    public Span<ComplexVector> Border => Entries[starts[size]..];

    /// <summary>Sets the size. The caller writes the lower triangle and the border; their padding never counts.</summary>
    public void Reshape(int unknowns, int border)
    {
        size = WholeTiles(unknowns);
        rows = size + WholeTiles(border);
        if (starts.Length <= rows)
        {
            starts = new int[2 * rows + 1];
        }

        for (var i = 0; i < rows; i++)
        {
            starts[i + 1] = starts[i] + Math.Min(WholeTiles(i + 1), size);
        }

        if (storage.Length < starts[rows])
        {
            storage.Dispose();
            storage = new(starts[rows]);
        }
    }

    /// <summary>Row <paramref name="i"/>, of which the entries up to the diagonal count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<ComplexVector> Row(int i) => Entries[starts[i]..starts[i + 1]];

    public Span<ComplexVector> BorderRow(int i) => Row(size + i);

    /// <summary>
    /// Eliminates the first unknowns by Cholesky's method, without conjugates. Their columns then hold L, with the reciprocal
    /// of its diagonal, and L⁻¹b for each border row b; the other columns hold the Schur complement.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Eliminate(int pivots)
    {
        var entries = Entries;
        for (var panel = 0; panel < rows; panel += PanelRows)
        {
            var end = Math.Min(panel + PanelRows, rows);
            for (var j = 0; j < Math.Min(end, size); j += Tile)
            {
                for (var i = Math.Max(panel, j); i < end; i += Tile)
                {
                    SubtractProducts(
                        ref entries[starts[i]], starts[i + 1] - starts[i], ref entries[starts[j]], j + Tile, Math.Min(j, pivots), j);
                    if (i > j && j + Tile <= pivots)
                    {
                        DivideTile(entries, i, j);
                    }
                    else if (j < pivots)
                    {
                        FinishTile(entries, i, j, pivots);
                    }
                }
            }
        }
    }

    /// <summary>The product of two border rows over the eliminated columns: their share of aᵀA⁻¹b.</summary>
    public ComplexVector BorderProduct(int first, int second, int pivots) =>
        ComplexVector.Dot(BorderRow(first)[..pivots], BorderRow(second));

    public void Dispose() => storage.Dispose();

    private static int WholeTiles(int count) => (count + Tile - 1) / Tile * Tile;

    /// <summary>Takes from a tile, at <paramref name="column"/> of three rows a, the products of those with three rows b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void SubtractProducts(ref ComplexVector a, nint strideA, ref ComplexVector b, nint strideB, int depth, nint column)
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref Real At(ref Real start, nint offset) => ref Unsafe.Add(ref start, offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Real More(Real a, Real b, Real sum) => Vector512.MultiplyAddEstimate(a, b, sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Real Less(Real a, Real b, Real sum) => Vector512.MultiplyAddEstimate(-a, b, sum);

    /// <summary>The usual case of <see cref="FinishTile"/>: three pivots, whose own tile is already done.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DivideTile(Span<ComplexVector> entries, int firstRow, int column)
    {
        var first = entries[starts[column] + column];
        var second = entries.Slice(starts[column + 1] + column, 2);
        var third = entries.Slice(starts[column + 2] + column, Tile);
        foreach (var start in starts.AsSpan(firstRow, Tile))
        {
            var row = entries.Slice(start + column, Tile);
            var a = row[0] * first;
            var b = ComplexVector.MultiplyAdd(-a, second[0], row[1]) * second[1];
            row[2] = ComplexVector.MultiplyAdd(-b, third[1], ComplexVector.MultiplyAdd(-a, third[0], row[2])) * third[2];
            row[1] = b;
            row[0] = a;
        }
    }

    /// <summary>Eliminates the pivots that lie within a tile's own columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FinishTile(Span<ComplexVector> entries, int firstRow, int firstColumn, int pivots)
    {
        for (var j = firstColumn; j < firstColumn + Tile; j++)
        {
            var pivotRow = starts[j];
            for (var i = Math.Max(firstRow, j); i < firstRow + Tile; i++)
            {
                var row = starts[i];
                var value = entries[row + j];
                for (var k = firstColumn; k < Math.Min(j, pivots); k++)
                {
                    value -= entries[row + k] * entries[pivotRow + k];
                }

                if (j < pivots)
                {
                    value = i == j ? ComplexVector.Sqrt(value).Reciprocal() : value * entries[pivotRow + j];
                }

                entries[row + j] = value;
            }
        }
    }
}
