using EmCluster.Earth;
using EmCluster.Inversion.Forward;
using EmCluster.Inversion.Interfaces;
using EmCluster.Numerics;

namespace EmCluster.Inversion.Sections;

/// <summary>
/// Cells that hang from the ground, which is straight across each column. The outer columns and the last row have no end. A model is
/// ln ρ of each cell, down each column in turn.
/// </summary>
/// <param name="Edges">The x between columns; at least two.</param>
/// <param name="Heights">Of the ground at each edge.</param>
/// <param name="Tops">The depth of each row's top; at least two.</param>
internal sealed record SectionGrid(double[] Edges, double[] Heights, double[] Tops)
{
    public int Columns => Edges.Length + 1;

    public int Rows => Tops.Length;

    public int Count => Columns * Rows;

    public Ground Ground { get; } = new(Heights.Any(height => height != 0) ? [Corners(Edges, Heights)] : [], 0);

    public int IndexOf(int column, int row) => column * Rows + row;

    public int ColumnAt(double x) => Knots.Before(Edges, x) + 1;

    /// <summary>The sides of a column. An outer one counts as wide as its neighbour.</summary>
    public (double From, double To) Sides(int column) =>
        column == 0 ? (2 * Edges[0] - Edges[1], Edges[0])
        : column == Edges.Length ? (Edges[^1], 2 * Edges[^1] - Edges[^2])
        : (Edges[column - 1], Edges[column]);

    public double Width(int column) => Sides(column).To - Sides(column).From;

    public double Middle(int column) => Sides(column).From + Width(column) / 2;

    /// <summary>The last row counts as thick as the one above it.</summary>
    public double Thickness(int row) => row + 1 < Rows ? Tops[row + 1] - Tops[row] : Thickness(row - 1);

    /// <summary>Of a row's middle.</summary>
    public double Depth(int row) => Tops[row] + Thickness(row) / 2;

    public (double X, double Z) Centre(int column, int row) => (Middle(column), Depth(row) - Ground.HeightAt(Middle(column)));

    /// <summary>A value for each cell, from its column and row.</summary>
    public T[] Fill<T>(Func<int, int, T> value) => [.. Enumerable.Range(0, Count).Select(cell => value(cell / Rows, cell % Rows))];

    public Strata Column(double[] model, int column) => new(
        Array.ConvertAll(model[IndexOf(column, 0)..IndexOf(column + 1, 0)], Math.Exp),
        [.. Enumerable.Range(0, Rows - 1).Select(Thickness)]);

    /// <summary>The earth in the strike's axes. The cells hide its one layer, which has their mean resistivity.</summary>
    public EarthModel Earth(double[] model) => new(new Layer(Math.Exp(model.Average())))
    {
        Relief = [.. Ground.Shapes],
        Cells =
        [
            .. Fill((column, row) => new EarthCell(
                column > 0 ? Edges[column - 1] : double.NegativeInfinity,
                column < Edges.Length ? Edges[column] : double.PositiveInfinity,
                Tops[row],
                row + 1 < Rows ? Tops[row + 1] : double.PositiveInfinity,
                Math.Exp(model[IndexOf(column, row)]))),
        ],
    };

    /// <summary>The model that has an earth's resistivity at the centre of each cell, at the same depth below its own ground.</summary>
    public double[] Sample(EarthModel earth) => [.. Enumerable.Range(0, Columns).SelectMany(column => Sample(earth, Middle(column)))];

    /// <summary>The ground without the points at which it does not bend.</summary>
    private static PolylineRelief Corners(double[] edges, double[] heights)
    {
        bool IsLevel(int i) => heights[Math.Max(i - 1, 0)] == heights[i] && heights[Math.Min(i + 1, edges.Length - 1)] == heights[i];
        var kept = Enumerable.Range(0, edges.Length).Where(i => !IsLevel(i)).DefaultIfEmpty().ToList();
        return new(0, kept.Select(i => edges[i]), kept.Select(i => heights[i]));
    }

    private IEnumerable<double> Sample(EarthModel earth, double x)
    {
        var at = x * earth.AcrossStrike;
        double[] interfaces = [.. earth.Layers.Select((_, number) => earth.InterfaceZ(number, at.X, at.Y))];
        var cells = earth.Cells.Where(cell => x >= cell.FromX && x < cell.ToX).ToList();
        return
            from depth in Enumerable.Range(0, Rows).Select(Depth)
            let z = interfaces[0] + depth
            select Math.Log(earth.Blocks.LastOrDefault(block => block.Contains(x, z))?.Resistivity
                ?? cells.Find(cell => cell.Contains(x, depth))?.Resistivity
                ?? earth.Layers[Array.FindLastIndex(interfaces, top => top <= z)].Resistivity);
    }
}
