namespace EmCluster.Lateral.Elements.Meshing;

/// <summary>A cell of a finished mesh.</summary>
/// <param name="Cell">The cell.</param>
/// <param name="Region">The region that it lies in.</param>
/// <param name="Edges">Those that hold its top, bottom, left and right side; null for a side of no height.</param>
/// <param name="Across">The degree of its polynomials across the strike.</param>
/// <param name="Down">Their degree downwards.</param>
internal sealed record Element(Cell Cell, int Region, Edge?[] Edges, int Across, int Down);

/// <summary>Elements that each lie in one region of a section, with the edges and vertices that join them.</summary>
internal sealed class Mesh
{
    public Mesh(Section section, Slabs slabs, Cell whole, Core? core)
    {
        Section = section;
        Whole = whole;
        Core = core;
        var cells = whole.Leaves();
        (Edges, var ofSides) = Edge.Find(cells);
        foreach (var edge in Edges)
        {
            edge.Degree = edge.Before.Concat(edge.After).Max(cell => edge.Cut is Wall ? cell.Degree.Down : cell.Degree.Across);
        }

        // An element has at least the degree of its edges, so that a small one never lowers that of a large one beside it.
        Elements = new Element[cells.Count];
        foreach (var cell in cells)
        {
            var edges = ofSides[(4 * cell.Number)..(4 * cell.Number + 4)];
            var region = cell.IsAir ? Section.Air : RegionOf(cell, slabs);
            var across = Math.Max(edges[0]!.Degree, edges[1]!.Degree);
            var down = Math.Max(cell.Degree.Down, Math.Max(edges[2]?.Degree ?? 0, edges[3]?.Degree ?? 0));
            Elements[cell.Number] = new(cell, region, edges, across, down);
        }

        Vertices = [.. cells.SelectMany(cell => cell.Corners).Distinct().Where(vertex => vertex.HangsOn is null)];
        foreach (var (number, vertex) in Vertices.Index())
        {
            vertex.Number = number;
        }
    }

    public Section Section { get; }

    /// <summary>The root of the tree of cells. Its first part is the air.</summary>
    public Cell Whole { get; }

    public Core? Core { get; }

    public Element[] Elements { get; }

    public List<Edge> Edges { get; }

    /// <summary>Those that do not hang.</summary>
    public Vertex[] Vertices { get; }

    /// <summary>
    /// The element that holds a place. A place on a floor belongs to the cell below, and one on a wall to that on the right.
    /// </summary>
    /// <param name="inAir">On which side of the ground to look.</param>
    /// <param name="x">The place's x.</param>
    /// <param name="z">Its z; null for the element that touches the ground.</param>
    public Element At(bool inAir, double x, double? z)
    {
        var cell = Whole.Parts[inAir ? 0 : 1];
        while (cell.Parts is [var first, var second])
        {
            var isInSecond = first.Right != cell.Right ? x >= first.Right.X
                : z is { } depth ? depth >= first.Bottom.Curve.Z(x) - Section.Sliver / 1000
                : inAir;
            cell = isInSecond ? second : first;
        }

        return Elements[cell.Number];
    }

    private static int RegionOf(Cell cell, Slabs slabs)
    {
        var stack = slabs.StackAt(cell.MiddleX);
        return stack[Math.Max(0, Slabs.StratumAt(stack, cell.MiddleX, cell.MiddleZ))].Region;
    }
}
