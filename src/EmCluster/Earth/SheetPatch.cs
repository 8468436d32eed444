using System.Collections.Immutable;
using EmCluster.Numerics;

namespace EmCluster.Earth;

/// <summary>A rectangle, or a grid of rectangles, in which a thin sheet has another conductance or resistance.</summary>
public sealed record SheetPatch
{
    private SheetPatch(double[] edgesX, double[] edgesY, IEnumerable<double>? conductance, IEnumerable<double>? resistance)
    {
        Require.That(Ascends(edgesX), "x", "The values of x must ascend.");
        Require.That(Ascends(edgesY), "y", "The values of y must ascend.");
        (EdgesX, EdgesY) = ([.. edgesX], [.. edgesY]);
        (Conductance, Resistance) = (Cells(conductance, nameof(conductance)), Cells(resistance, nameof(resistance)));
    }

    /// <summary>The real thickness, in m, of the conductive skin here; null for that of the sheet.</summary>
    public double? Thickness { get; init => field = value is { } given ? Require.PositiveFinite(given, nameof(Thickness)) : null; }

    internal ImmutableArray<double> EdgesX { get; }

    internal ImmutableArray<double> EdgesY { get; }

    /// <summary>A row of cells per y; NaN where what lies beneath is kept.</summary>
    internal ImmutableArray<double> Conductance { get; }

    internal ImmutableArray<double> Resistance { get; }

    /// <summary>A rectangle, in m; an infinite end is open. Of conductance (S) and resistance (Ω·m²), one left out is kept.</summary>
    public static SheetPatch Rectangle(
        (double From, double To) x, (double From, double To)? y = null, double? conductance = null, double? resistance = null) => new(
        [x.From, x.To],
        [y?.From ?? double.NegativeInfinity, y?.To ?? double.PositiveInfinity],
        [conductance ?? double.NaN],
        [resistance ?? double.NaN]);

    /// <summary>
    /// Uniform cells centred on each <paramref name="x"/> and <paramref name="y"/>, in m. The values, in S and Ω·m², are a row
    /// per y with x running fastest; NaN keeps what lies beneath.
    /// </summary>
    public static SheetPatch Grid(
        IEnumerable<double> x, IEnumerable<double> y, IEnumerable<double>? conductance, IEnumerable<double>? resistance = null) =>
        new(EdgesAround([.. x], nameof(x)), EdgesAround([.. y], nameof(y)), conductance, resistance);

    private static bool Ascends(double[] values) => values.Zip(values.Skip(1)).All(pair => pair.First < pair.Second);

    private static double[] EdgesAround(double[] centres, string name)
    {
        Require.That(centres.Length >= 2 && centres.All(double.IsFinite) && Ascends(centres), name, "Give two or more values that ascend.");
        return
        [
            centres[0] - (centres[1] - centres[0]) / 2,
            .. centres.Zip(centres.Skip(1), (a, b) => (a + b) / 2),
            centres[^1] + (centres[^1] - centres[^2]) / 2,
        ];
    }

    private ImmutableArray<double> Cells(IEnumerable<double>? values, string name)
    {
        var count = (EdgesX.Length - 1) * (EdgesY.Length - 1);
        ImmutableArray<double> cells = [.. values ?? Enumerable.Repeat(double.NaN, count)];
        Require.That(cells.Length == count, name, "There must be one value for each cell.");
        Require.That(!cells.Any(value => value < 0 || double.IsInfinity(value)), name, "No value may be negative or infinite.");
        return cells;
    }
}
