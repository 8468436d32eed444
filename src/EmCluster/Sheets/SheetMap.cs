using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using EmCluster.Earth;
using EmCluster.Numerics;

namespace EmCluster.Sheets;

/// <summary>The sheet at one place: τ in S over λ in Ω·m².</summary>
internal readonly record struct SheetValue(double Conductance, double Resistance)
{
    /// <summary>√(τλ), in m: how far current trapped in the sheet runs before it has leaked out (the report's eq. 1.32).</summary>
    public double AdjustmentDistance => Math.Sqrt(Conductance * Resistance);
}

/// <summary>A line along which the sheet jumps: at one value of x (or y), over a range of the other.</summary>
internal readonly record struct SheetEdge(bool AcrossX, double At, double From, double To)
{
    /// <summary>The distance from a place; one whose y is NaN stands for the whole line along y.</summary>
    public double DistanceFrom(Point place)
    {
        var (across, along) = AcrossX ? (Gap(place.X, At, At), Gap(place.Y, From, To)) : (Gap(place.Y, At, At), Gap(place.X, From, To));
        return Math.Sqrt(across * across + along * along + place.Z * place.Z);
    }

    private static double Gap(double t, double from, double to) => t < from ? from - t : t > to ? t - to : 0;
}

/// <summary>A sheet with its patches painted in: uniform cells between lines of x and of y, the outer ones endless.</summary>
internal sealed class SheetMap
{
    public const int MostCells = 5_000_000;

    /// <summary>Nearer than this, in m, a point is on an edge.</summary>
    public const double Touching = 1e-3;

    /// <summary>Lines nearer than this, in m, differ by rounding alone.</summary>
    private const double SameLine = 1e-6;

    private static readonly ConditionalWeakTable<ThinSheet, SheetMap> Maps = [];

    private readonly SheetValue[] cells;

    private SheetMap(ThinSheet sheet)
    {
        (X, Y) = (Lines(sheet, patch => patch.EdgesX), Lines(sheet, patch => patch.EdgesY));
        cells = new SheetValue[(X.Length - 1) * (Y.Length - 1)];
        Array.Fill(cells, new(sheet.Conductance, sheet.Resistance));
        foreach (var patch in sheet.Patches)
        {
            Paint(patch);
        }

        Edges = [.. FindEdges(acrossX: true), .. FindEdges(acrossX: false)];
        Least = new(cells.Min(cell => cell.Conductance), cells.Min(cell => cell.Resistance));
        Greatest = new(cells.Max(cell => cell.Conductance), cells.Max(cell => cell.Resistance));
        var adjustments = cells.Select(cell => cell.AdjustmentDistance).Where(distance => distance > 0).DefaultIfEmpty();
        Adjustment = (adjustments.Min(), adjustments.Max());
    }

    /// <summary>The lines between cells, from −∞ to ∞.</summary>
    public double[] X { get; }

    public double[] Y { get; }

    public IReadOnlyList<SheetValue> Cells => cells;

    public SheetEdge[] Edges { get; }

    /// <summary>The least conductance and the least resistance, wherever each is.</summary>
    public SheetValue Least { get; }

    public SheetValue Greatest { get; }

    /// <summary>The range of the adjustment distances that are not zero; zeros if all are.</summary>
    public (double Least, double Greatest) Adjustment { get; }

    public SheetValue this[int column, int row] => cells[row * (X.Length - 1) + column];

    public static SheetMap Of(ThinSheet sheet) => Maps.GetValue(sheet, static sheet => new(sheet));

    public static long CountCells(ThinSheet sheet) =>
        (Lines(sheet, patch => patch.EdgesX).Length - 1L) * (Lines(sheet, patch => patch.EdgesY).Length - 1);

    /// <summary>The interval between ascending lines that holds a place; the nearest if none does.</summary>
    public static int Interval(ReadOnlySpan<double> lines, double place)
    {
        var found = lines.BinarySearch(place);
        return Math.Clamp(found >= 0 ? found : ~found - 1, 0, lines.Length - 2);
    }

    public SheetValue At(double x, double y) => this[Interval(X, x), Interval(Y, y)];

    public bool IsOnEdge(Point place)
    {
        return Math.Abs(place.Z) < Touching
            && (Beside(-1, -1) != Beside(-1, 1) || Beside(1, -1) != Beside(1, 1) || Beside(-1, 1) != Beside(1, 1));

        SheetValue Beside(int x, int y) => At(place.X + x * Touching, place.Y + y * Touching);
    }

    /// <summary>The distance from a place to the nearest edge.</summary>
    public double Clearance(Point place)
    {
        var least = double.PositiveInfinity;
        foreach (var edge in Edges)
        {
            least = Math.Min(least, edge.DistanceFrom(place));
        }

        return least;
    }

    private static double[] Lines(ThinSheet sheet, Func<SheetPatch, ImmutableArray<double>> edges)
    {
        List<double> lines = [double.NegativeInfinity];
        foreach (var line in sheet.Patches.SelectMany(patch => edges(patch)).Append(double.PositiveInfinity).Order())
        {
            if (line > lines[^1] + SameLine)
            {
                lines.Add(line);
            }
        }

        return [.. lines];
    }

    /// <summary>Each interval of the map that a patch covers, with the patch's own interval there.</summary>
    private static (int Map, int Patch)[] Covered(double[] lines, ImmutableArray<double> edges) =>
    [
        .. from index in Enumerable.Range(0, lines.Length - 1)
           let inside = lines[index] + SameLine
           where inside >= edges[0] && inside < edges[^1]
           select (index, Interval(edges.AsSpan(), inside)),
    ];

    private void Paint(SheetPatch patch)
    {
        var columns = Covered(X, patch.EdgesX);
        foreach (var row in Covered(Y, patch.EdgesY))
        {
            foreach (var column in columns)
            {
                ref var cell = ref cells[row.Map * (X.Length - 1) + column.Map];
                var own = row.Patch * (patch.EdgesX.Length - 1) + column.Patch;
                cell = new(Over(patch.Conductance[own], cell.Conductance), Over(patch.Resistance[own], cell.Resistance));
            }
        }

        static double Over(double value, double beneath) => double.IsNaN(value) ? beneath : value;
    }

    private IEnumerable<SheetEdge> FindEdges(bool acrossX)
    {
        var (across, along) = acrossX ? (X, Y) : (Y, X);
        for (var line = 1; line < across.Length - 1; line++)
        {
            for (var (start, end) = (0, 0); end < along.Length; end++)
            {
                if (end == along.Length - 1 || (acrossX ? this[line - 1, end] == this[line, end] : this[end, line - 1] == this[end, line]))
                {
                    if (end > start)
                    {
                        yield return new(acrossX, across[line], along[start], along[end]);
                    }

                    start = end + 1;
                }
            }
        }
    }
}
