using System.Runtime.CompilerServices;

namespace EmCluster.Numerics;

/// <summary>
/// The lower triangles of eight complex-symmetric matrices of one size, a matrix in each lane, with a border of further
/// rows below them. No pivoting is done, which is stable where the real and imaginary parts are both semi-definite
/// (Higham 1998, Math. Comp. 67, 1591).
/// </summary>
/// <remarks>The caller writes the lower triangle and the border. Rows are padded to whole tiles, and the padding never counts.</remarks>
internal readonly ref struct FrontalMatrix
{
    private const int Tile = TileProduct.Size;
    private const int PanelRows = 8 * Tile;

    private readonly Span<ComplexVector> entries;
    private readonly int size;
    private readonly int rows;

    /// <summary>Lays the matrices out at the start of some storage.</summary>
    public FrontalMatrix(Span<ComplexVector> storage, int unknowns, int border)
    {
        size = WholeTiles(unknowns);
        rows = size + WholeTiles(border);
        entries = storage[..Start(rows)];
    }

    /// <summary>The rows of the border, one after another.</summary>
    public Span<ComplexVector> Border => entries[Start(size)..];

    /// <summary>The storage that matrices of some size take.</summary>
    public static long Length(int unknowns, int border) =>
        (long)WholeTiles(unknowns) * (WholeTiles(unknowns) + Tile) / 2 + (long)WholeTiles(unknowns) * WholeTiles(border);

    public static int WholeTiles(int count) => (count + Tile - 1) / Tile * Tile;

    /// <summary>Row <paramref name="i"/>, of which the entries up to the diagonal count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<ComplexVector> Row(int i) => entries.Slice(Start(i), Math.Min(WholeTiles(i + 1), size));

    public Span<ComplexVector> BorderRow(int i) => Row(size + i);

    /// <summary>
    /// Eliminates the first unknowns by Cholesky's method, without conjugates. Their columns then hold L, with the reciprocal
    /// of its diagonal, and L⁻¹b for each border row b; the other columns hold the Schur complement.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Eliminate(int pivots)
    {
        for (var panel = 0; panel < rows && pivots > 0; panel += PanelRows)
        {
            var end = Math.Min(panel + PanelRows, rows);
            for (var j = 0; j < Math.Min(end, size); j += Tile)
            {
                var above = entries[Start(j)..];
                for (var i = Math.Max(panel, j); i < end; i += Tile)
                {
                    var tile = entries[Start(i)..];
                    var stride = Math.Min(i + Tile, size);
                    TileProduct.Subtract(ref tile[0], stride, ref above[0], j + Tile, Math.Min(j, pivots), j);
                    if (i > j && j + Tile <= pivots)
                    {
                        TileProduct.Divide(tile[j..], stride, above[j..], j + Tile);
                    }
                    else if (j < pivots)
                    {
                        FinishTile(i, j, pivots);
                    }
                }
            }
        }
    }

    /// <summary>The product of two border rows over the eliminated columns: their share of aᵀA⁻¹b.</summary>
    public ComplexVector BorderProduct(int first, int second, int pivots) =>
        ComplexVector.Dot(BorderRow(first)[..pivots], BorderRow(second));

    /// <summary>The three rows of a tile are as long as the last of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Start(int row)
    {
        var first = Math.Min(row / Tile * Tile, size);
        return first * (first + Tile) / 2 + (row - first) * Math.Min(first + Tile, size);
    }

    /// <summary>Eliminates the pivots that lie within a tile's own columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FinishTile(int firstRow, int firstColumn, int pivots)
    {
        for (var j = firstColumn; j < firstColumn + Tile; j++)
        {
            var pivotRow = Start(j);
            for (var i = Math.Max(firstRow, j); i < firstRow + Tile; i++)
            {
                var row = Start(i);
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
