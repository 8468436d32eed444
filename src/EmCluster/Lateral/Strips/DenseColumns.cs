using System.Runtime.CompilerServices;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Strips;

/// <summary>
/// Receivers at one depth that lie closer across the strike than the scattered field can change. It is computed on an even grid
/// and interpolated to them, so further receivers cost little.
/// </summary>
internal sealed class DenseColumns : IDisposable
{
    private readonly double from;
    private readonly double step;
    private readonly int entries;
    private readonly Rented<ComplexVector> nodes;

    private DenseColumns(double from, double step, int count, int entries) =>
        (this.from, this.step, this.entries, Count, nodes) = (from, step, entries, count, new(count * entries));

    public int Count { get; }

    /// <summary>Null if the grid, of that spacing and so many entries at a node, would have more nodes than there are columns.</summary>
    public static DenseColumns? Covering(ReadOnlySpan<Column> ascending, double step, int entries)
    {
        var count = Math.Floor((ascending[^1].X - ascending[0].X) / step) + Stencil.Size;
        return count < ascending.Length ? new(ascending[0].X, step, (int)count, entries) : null;
    }

    public double PlaceOf(int node) => from + (node - Stencil.Lead) * step;

    public Span<ComplexVector> At(int node) => nodes.Span.Slice(node * entries, entries);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Interpolate(double x, Span<ComplexVector> values)
    {
        var (first, weights) = Stencil.Around((x - from) / step);
        values.Clear();
        Stencil.Gather(nodes.Span[((first + Stencil.Lead) * entries)..], weights, values);
    }

    public void Dispose() => nodes.Dispose();
}
