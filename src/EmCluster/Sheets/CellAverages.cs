using System.Runtime.CompilerServices;

namespace EmCluster.Sheets;

/// <summary>
/// What the sheet amounts to in the rectangle round each node of a mesh. A rectangle that holds several of the map's cells
/// conducts differently along x and along y: this is the report's tensor average.
/// </summary>
internal static class CellAverages
{
    /// <summary>Calls <paramref name="take"/> with each node's index and its conductance along x or y, or else its resistance.</summary>
    public static void Visit(SheetMap map, SheetMesh mesh, Placement placement, Action<int, double> take)
    {
        var (x, y) = mesh.NodesOf(placement);
        var (columns, rows) = (Overlaps(map.X, x.Bounds), Overlaps(map.Y, y.Bounds));
        for (var j = 0; j < rows.Length; j++)
        {
            for (var i = 0; i < columns.Length; i++)
            {
                take(mesh.Index(i, j), Average(map, columns[i], rows[j], placement));
            }
        }
    }

    private static Overlap[] Overlaps(double[] lines, double[] bounds) => [.. bounds.Zip(bounds.Skip(1), (from, to) =>
    {
        var (first, last) = (SheetMap.Interval(lines, from), SheetMap.Interval(lines, Math.BitDecrement(to)));
        var cells = Enumerable.Range(first, last - first + 1);
        return new Overlap(first, [.. cells.Select(i => (Math.Min(to, lines[i + 1]) - Math.Max(from, lines[i])) / (to - from))]);
    })];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Average(SheetMap map, Overlap x, Overlap y, Placement placement)
    {
        var (first, isUniform, leakage) = (map[x.First, y.First], true, 0.0);
        for (var j = 0; j < y.Shares.Length; j++)
        {
            for (var i = 0; i < x.Shares.Length; i++)
            {
                var cell = map[x.First + i, y.First + j];
                isUniform &= cell == first;
                leakage += x.Shares[i] * y.Shares[j] / cell.Resistance;
            }
        }

        return placement == Placement.Corner ? (isUniform ? first.Resistance : 1 / leakage)
            : isUniform ? first.Conductance
            : placement == Placement.AlongX ? Conductance(map, x, y, alongX: true)
            : Conductance(map, y, x, alongX: false);
    }

    /// <summary>
    /// The geometric mean of the two bounds of Cardwell and Parsons (1945): strands in series laid side by side, and slices in
    /// parallel laid end to end. They meet where the cells are stripes.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Conductance(SheetMap map, Overlap along, Overlap across, bool alongX)
    {
        Span<double> slices = stackalloc double[along.Shares.Length];
        var strands = 0.0;
        for (var j = 0; j < across.Shares.Length; j++)
        {
            var series = 0.0;
            for (var i = 0; i < slices.Length; i++)
            {
                var conductance = (alongX ? map[along.First + i, across.First + j] : map[across.First + j, along.First + i]).Conductance;
                series += along.Shares[i] / conductance;
                slices[i] += across.Shares[j] * conductance;
            }

            strands += across.Shares[j] / series;
        }

        var endToEnd = 0.0;
        for (var i = 0; i < slices.Length; i++)
        {
            endToEnd += along.Shares[i] / slices[i];
        }

        return Math.Sqrt(strands / endToEnd);
    }

    /// <summary>The map's cells that an interval meets, and the share of it in each.</summary>
    private readonly record struct Overlap(int First, double[] Shares);
}
