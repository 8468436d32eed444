using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace EmCluster.Gds;

/// <summary>A wide matrix, stored in panels of 32 columns so that a product with all its columns reads memory once, in order.</summary>
internal sealed class PanelMatrix
{
    public const int Width = 32;

    private readonly double[] store;
    private readonly int start;

    public PanelMatrix(int rows, int columns)
    {
        (Rows, Columns, Likely) = (rows, columns, columns);

        // Loads that straddle two cache lines would halve the speed of pricing.
        store = GC.AllocateArray<double>(rows * PaddedColumns + 8, pinned: true);
        start = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(store, 0) & 63) / sizeof(double);
    }

    public int Rows { get; }

    public int Columns { get; }

    public int PaddedColumns => (Columns + Width - 1) / Width * Width;

    /// <summary>
    /// How many leading columns a search for the best fit tries before the rest. It changes the speed, never the optimum.
    /// </summary>
    public int Likely { get; init; }

    public ref double this[int row, int column] => ref From(column)[row * Width];

    /// <summary>The store from a column's first entry on; its others follow <see cref="Width"/> apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> From(int column) => store.AsSpan(start + column / Width * Rows * Width + column % Width);

    /// <summary>Four vectors for each row, of the panel that starts at a column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Vector512<double>> Panel(int column) => Lanes.Of(store.AsSpan(start + column * Rows, Rows * Width));
}
