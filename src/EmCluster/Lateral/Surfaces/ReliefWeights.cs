using System.Runtime.CompilerServices;
using EmCluster.Earth;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Surfaces;

/// <summary>
/// Weights at a box's nodes that integrate the height times any of the rule's polynomials exactly, however rough the height is.
/// A grid costs one pass over the box's cells. What depends on one axis is kept, so an instance belongs to one thread.
/// </summary>
internal sealed class ReliefWeights(Undulation relief, BoxRule rule)
{
    private readonly Dictionary<(double From, double Size), Side> sidesX = [];
    private readonly Dictionary<(double From, double Size), Side> sidesY = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(Box box, Span<double> weights)
    {
        var (x, y) = (SideOf(box.X, box.Size, isX: true), SideOf(box.Y, box.Size, isX: false));
        weights.Clear();
        for (var i = 0; i < x.Products.Length; i++)
        {
            AddOuterProduct(x.Products[i], y.Products[i], weights);
        }

        var n = rule.Order;
        Span<double> row = stackalloc double[n];
        for (var g = 0; g < x.Grids.Length; g++)
        {
            var (grid, columns, rows) = (relief.Grids[g], x.Grids[g], y.Grids[g]);
            for (var j = 0; j < rows.Count && columns.Count > 0; j++)
            {
                row.Clear();
                for (var i = 0; i < columns.Count; i++)
                {
                    AddMultiple(grid.HeightOnLines(columns.First + i, rows.First + j), columns.Weights.AsSpan(i * n, n), row);
                }

                AddOuterProduct(row, rows.Weights.AsSpan(j * n, n), weights);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddMultiple(double factor, ReadOnlySpan<double> values, Span<double> sums)
    {
        for (var i = 0; i < values.Length; i++)
        {
            sums[i] += factor * values[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddOuterProduct(ReadOnlySpan<double> alongX, ReadOnlySpan<double> alongY, Span<double> weights)
    {
        for (var j = 0; j < alongY.Length; j++)
        {
            AddMultiple(alongY[j], alongX, weights.Slice(j * alongX.Length, alongX.Length));
        }
    }

    private Side SideOf(double from, double size, bool isX)
    {
        var known = isX ? sidesX : sidesY;
        return known.TryGetValue((from, size), out var side) ? side : known[(from, size)] = Measure(from, size, isX);
    }

    private Side Measure(double from, double size, bool isX) => new(
        Array.ConvertAll(relief.Products, product => (isX ? product.X : product.Y)?.ProductWeights(rule.Gauss, from, from + size)
            ?? Array.ConvertAll(rule.Gauss.Weights.ToArray(), weight => weight * size / 2)),
        Array.ConvertAll(relief.Grids, (GridRelief grid) => HatsOf(isX ? grid.LinesX : grid.LinesY, from, size)));

    /// <summary>The integral over a range of each grid line's hat function times each node's polynomial.</summary>
    private Hats HatsOf(ReadOnlySpan<double> lines, double from, double size)
    {
        var (first, last) = (Math.Max(Knots.Before(lines, from), 0), Math.Min(Knots.Before(lines, from + size) + 1, lines.Length - 1));
        var (n, count, gauss) = (rule.Order, last > first ? last - first + 1 : 0, GaussRule.Of(rule.Order / 2 + 1));
        var weights = new double[count * n];
        Span<double> basis = stackalloc double[n];
        for (var cell = first; cell < last; cell++)
        {
            var start = Math.Max(lines[cell] - from, 0);
            var half = (Math.Min(lines[cell + 1] - from, size) - start) / 2;
            for (var q = 0; q < gauss.Count; q++)
            {
                var offset = start + half * (1 + gauss.Nodes[q]);
                var share = (from - lines[cell] + offset) / (lines[cell + 1] - lines[cell]);
                rule.Basis(2 * offset / size - 1, basis);
                AddMultiple(half * gauss.Weights[q] * (1 - share), basis, weights.AsSpan((cell - first) * n, n));
                AddMultiple(half * gauss.Weights[q] * share, basis, weights.AsSpan((cell - first + 1) * n, n));
            }
        }

        return new(first, count, weights);
    }

    private sealed record Side(double[][] Products, Hats[] Grids);

    private readonly record struct Hats(int First, int Count, double[] Weights);
}
