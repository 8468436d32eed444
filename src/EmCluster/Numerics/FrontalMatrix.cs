using System.Runtime.CompilerServices;

namespace EmCluster.Numerics;

/// <summary>
/// The lower triangles of eight complex-symmetric matrices of one size, a matrix in each lane, with a border of further
/// rows below them. No pivoting is done, which is stable where the real and imaginary parts are both semi-definite
/// (Higham 1998, Math. Comp. 67, 1591).
/// </summary>
internal sealed class FrontalMatrix : IDisposable
{
    private const int Tile = TileProduct.Size;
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
            // If renting fails, the old storage must not be returned a second time.
            using var outgrown = storage;
            storage = default;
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
                    TileProduct.Subtract(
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
