using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EmCluster.Numerics;

namespace EmCluster.Sheets;

/// <summary>A real square matrix, padded with zeros to whole vectors, that is applied down the columns of a complex plane.</summary>
internal sealed class AxisTransform
{
    private const int Lanes = ComplexVector.Lanes;
    private const int ColumnsInCache = 3;

    // Eight rows at a time, column by column.
    private readonly double[] panels;
    private readonly int size;

    public AxisTransform(int count, Func<int, int, double> entry)
    {
        size = Padded(count);
        panels = new double[size * size];
        for (var row = 0; row < count; row++)
        {
            for (var column = 0; column < count; column++)
            {
                panels[(row / Lanes * size + column) * Lanes + row % Lanes] = entry(row, column);
            }
        }
    }

    public static int Padded(int count) => (count + Lanes - 1) / Lanes * Lanes;

    /// <summary>Writes the transpose of matrix × plane, so that a second call works along the other axis and turns it back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ApplyAndTranspose(ReadOnlySpan<ComplexVector> plane, Span<ComplexVector> result)
    {
        var (width, height) = (plane.Length / size, size / Lanes);
        var columns = ArrayPool<ComplexVector>.Shared.Rent(ColumnsInCache * size);
        Span<ComplexVector> tile = stackalloc ComplexVector[Lanes];
        for (var first = 0; first < width; first += ColumnsInCache)
        {
            var count = Math.Min(ColumnsInCache, width - first);
            for (var k = 0; k < size; k++)
            {
                for (var j = 0; j < count; j++)
                {
                    columns[j * size + k] = plane[k * width + first + j];
                }
            }

            for (var i = 0; i < height; i++)
            {
                for (var j = 0; j < count; j++)
                {
                    Multiply(panels.AsSpan(i * size * Lanes, size * Lanes), columns.AsSpan(j * size, size), tile);
                    Transpose(tile, result[((first + j) * Lanes * height + i)..], height);
                }
            }
        }

        ArrayPool<ComplexVector>.Shared.Return(columns);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Transpose(ReadOnlySpan<ComplexVector> tile, Span<ComplexVector> result, int stride)
    {
        var from = MemoryMarshal.Cast<ComplexVector, double>(tile);
        for (var lane = 0; lane < Lanes; lane++)
        {
            var to = MemoryMarshal.Cast<ComplexVector, double>(result.Slice(lane * stride, 1));
            for (var row = 0; row < Lanes; row++)
            {
                (to[row], to[Lanes + row]) = (from[row * 2 * Lanes + lane], from[(row * 2 + 1) * Lanes + lane]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply(ReadOnlySpan<double> panel, ReadOnlySpan<ComplexVector> column, Span<ComplexVector> tile)
    {
        ComplexVector s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default, s6 = default, s7 = default;
        for (var k = 0; k < column.Length; k++)
        {
            var value = column[k];
            var entries = panel.Slice(k * Lanes, Lanes);
            s0 = ComplexVector.MultiplyAdd(value, Vector512.Create(entries[0]), s0);
            s1 = ComplexVector.MultiplyAdd(value, Vector512.Create(entries[1]), s1);
            s2 = ComplexVector.MultiplyAdd(value, Vector512.Create(entries[2]), s2);
            s3 = ComplexVector.MultiplyAdd(value, Vector512.Create(entries[3]), s3);
            s4 = ComplexVector.MultiplyAdd(value, Vector512.Create(entries[4]), s4);
            s5 = ComplexVector.MultiplyAdd(value, Vector512.Create(entries[5]), s5);
            s6 = ComplexVector.MultiplyAdd(value, Vector512.Create(entries[6]), s6);
            s7 = ComplexVector.MultiplyAdd(value, Vector512.Create(entries[7]), s7);
        }

        (tile[0], tile[1], tile[2], tile[3], tile[4], tile[5], tile[6], tile[7]) = (s0, s1, s2, s3, s4, s5, s6, s7);
    }
}
