using EmCluster.Numerics;

namespace EmCluster.Lateral.Elements.Meshing;

/// <summary>
/// A stretch of a cut between two vertices that the cells of both its sides have for corners. Fields are one polynomial along it, so
/// they are continuous however many small cells lie beside a large one.
/// </summary>
internal sealed class Edge(Cut cut, Vertex start, Vertex end, int number)
{
    public Cut Cut => cut;

    /// <summary>Its left or upper end.</summary>
    public Vertex Start => start;

    public Vertex End => end;

    public int Number => number;

    /// <summary>The cells on its left or above it.</summary>
    public List<Cell> Before { get; } = [];

    /// <summary>The cells on its right or below it.</summary>
    public List<Cell> After { get; } = [];

    public int Degree { get; set; }

    /// <summary>Where a vertex is along it, from 0 to 1.</summary>
    public double ShareAt(Vertex vertex) =>
        (cut.PositionOf(vertex) - cut.PositionOf(start)) / (cut.PositionOf(end) - cut.PositionOf(start));

    /// <summary>
    /// The edges of some cells, and for each cell those of its top, bottom, left and right; a side of no height has none. The cells are
    /// numbered, and their corners told whether they hang.
    /// </summary>
    public static (List<Edge> All, Edge?[] OfSides) Find(List<Cell> cells)
    {
        var sidesOfCut = new OrderedDictionary<Cut, List<Side>>();
        foreach (var (number, cell) in cells.Index())
        {
            cell.Number = number;
            for (var side = 0; side < 4; side++)
            {
                var (cut, from, to) = SideOf(cell, side);
                if (from != to)
                {
                    sidesOfCut.TryAdd(cut, []);
                    sidesOfCut[cut].Add(new(cell, side, from, to));
                }
            }
        }

        var all = new List<Edge>();
        var ofSides = new Edge?[4 * cells.Count];
        foreach (var (cut, sides) in sidesOfCut)
        {
            var first = all.Count;
            var breaks = CommonVertices(cut, sides);
            for (var i = 1; i < breaks.Count; i++)
            {
                all.Add(new(cut, breaks[i - 1], breaks[i], all.Count));
            }

            double[] positions = [.. breaks.Select(cut.PositionOf)];
            foreach (var side in sides)
            {
                var edge = all[first + Knots.Before(positions, cut.PositionOf(side.From))];
                ofSides[4 * side.Cell.Number + side.Number] = edge;
                (side.IsBefore ? edge.Before : edge.After).Add(side.Cell);
                if (side.From.Owner == cut)
                {
                    side.From.HangsOn = side.From == edge.Start ? null : edge;
                }
            }
        }

        return (all, ofSides);
    }

    /// <summary>A cell's top, bottom, left or right side.</summary>
    public static (Cut Cut, Vertex From, Vertex To) SideOf(Cell cell, int side) => side switch
    {
        0 => (cell.Top, cell.TopLeft, cell.TopRight),
        1 => (cell.Bottom, cell.BottomLeft, cell.BottomRight),
        2 => (cell.Left, cell.TopLeft, cell.BottomLeft),
        _ => (cell.Right, cell.TopRight, cell.BottomRight),
    };

    private static List<Vertex> CommonVertices(Cut cut, List<Side> sides)
    {
        var before = sides.Where(side => side.IsBefore).Select(side => side.From).ToList();
        var after = sides.Where(side => !side.IsBefore).Select(side => side.From).ToList();
        var starts = before.Count == 0 ? after : after.Count == 0 ? before : before.Intersect(after);
        return [.. starts.OrderBy(cut.PositionOf), sides.MaxBy(side => cut.PositionOf(side.To)).To];
    }

    private readonly record struct Side(Cell Cell, int Number, Vertex From, Vertex To)
    {
        /// <summary>A cell lies before the cuts of its bottom and its right side.</summary>
        public bool IsBefore => Number % 2 == 1;
    }
}
