namespace EmCluster.Lateral.Elements.Meshing;

/// <summary>A corner of cells. It lies inside one cut, and may be the end of others.</summary>
internal sealed class Vertex(double x, double z, Cut? owner)
{
    public double X => x;

    public double Z => z;

    /// <summary>The cut that it lies inside; null for a corner of the whole mesh.</summary>
    public Cut? Owner => owner;

    /// <summary>Whether a boundary between regions passes or ends here.</summary>
    public bool IsOnBoundary { get; init; }

    /// <summary>The edge on which it hangs, if the cells of only one side of its cut have it for a corner.</summary>
    public Edge? HangsOn { get; set; }

    /// <summary>Its place among the mesh's vertices that do not hang.</summary>
    public int Number { get; set; }
}

/// <summary>A line along which a cell was parted, or a side of the whole mesh.</summary>
internal abstract class Cut
{
    /// <summary>What orders the vertices along it.</summary>
    public abstract double PositionOf(Vertex vertex);
}

/// <summary>An upright cut.</summary>
internal sealed class Wall(double x) : Cut
{
    private readonly List<Vertex> vertices = [];

    public double X => x;

    public override double PositionOf(Vertex vertex) => vertex.Z;

    /// <summary>The vertices strictly between two others.</summary>
    public List<Vertex> Between(Vertex top, Vertex bottom) => vertices.FindAll(vertex => vertex.Z > top.Z && vertex.Z < bottom.Z);

    /// <summary>The vertex within <paramref name="near"/> of a z, which is made if there is none.</summary>
    public Vertex VertexAt(double z, double near, bool isOnBoundary = false)
    {
        var vertex = vertices.Find(known => Math.Abs(known.Z - z) <= near);
        if (vertex is null)
        {
            vertices.Add(vertex = new(x, z, this) { IsOnBoundary = isOnBoundary });
        }

        return vertex;
    }
}

/// <summary>A cut along a curve.</summary>
internal sealed class Floor(Curve curve, bool isBoundary) : Cut
{
    private readonly Dictionary<double, Vertex> vertices = [];

    public Curve Curve => curve;

    /// <summary>Whether it parts two regions.</summary>
    public bool IsBoundary => isBoundary;

    public override double PositionOf(Vertex vertex) => vertex.X;

    public Vertex VertexAt(double x) => vertices.GetValueOrDefault(x) ?? (vertices[x] = new(x, curve.Z(x), this));
}

/// <summary>
/// A cell with upright sides, one of which may have no height, between two curves. Parting cells in two again and again makes a tree,
/// whose leaves are the elements.
/// </summary>
internal sealed class Cell
{
    /// <summary>Makes a cell from its corners: top left, top right, bottom left and bottom right.</summary>
    public Cell(Wall left, Wall right, Floor top, Floor bottom, Vertex[] corners)
    {
        Left = left;
        Right = right;
        Top = top;
        Bottom = bottom;
        Corners = corners;
        TopRange = top.Curve.Range(left.X, right.X);
        BottomRange = bottom.Curve.Range(left.X, right.X);
        var (upper, lower) = (top.Curve.Z(MiddleX), bottom.Curve.Z(MiddleX));
        MiddleZ = (upper + lower) / 2;
        Height = Math.Max(lower - upper, Math.Max(BottomLeft.Z - TopLeft.Z, BottomRight.Z - TopRight.Z));
    }

    public Wall Left { get; }

    public Wall Right { get; }

    public Floor Top { get; }

    public Floor Bottom { get; }

    public Vertex[] Corners { get; }

    public Vertex TopLeft => Corners[0];

    public Vertex TopRight => Corners[1];

    public Vertex BottomLeft => Corners[2];

    public Vertex BottomRight => Corners[3];

    public (double Least, double Most) TopRange { get; }

    public (double Least, double Most) BottomRange { get; }

    public double Highest => TopRange.Least;

    public double Lowest => BottomRange.Most;

    public double Width => Right.X - Left.X;

    /// <summary>The greater of the differences in z between the ends of its top and between those of its bottom.</summary>
    public double Drop => Math.Max(Math.Abs(TopRight.Z - TopLeft.Z), Math.Abs(BottomRight.Z - BottomLeft.Z));

    /// <summary>About its greatest thickness.</summary>
    public double Height { get; }

    public double MiddleX => (Left.X + Right.X) / 2;

    public double MiddleZ { get; }

    public bool IsAir { get; set; }

    /// <summary>Whether there are absorbing layers, and it lies inside them.</summary>
    public bool IsInCore { get; set; }

    /// <summary>The left and the right part, or the upper and the lower; none for a leaf.</summary>
    public Cell[] Parts { get; private set; } = [];

    /// <summary>A leaf's place among the elements.</summary>
    public int Number { get; set; }

    /// <summary>The degrees that a leaf needs across the strike and down.</summary>
    public (int Across, int Down) Degree { get; set; }

    /// <summary>Where a place is on a line from 0 at the cell's top to its <see cref="Height"/> at its bottom.</summary>
    public double PositionOf(double x, double z)
    {
        var (top, bottom) = (Top.Curve.Z(x), Bottom.Curve.Z(x));
        return z <= top ? z - top : z >= bottom ? Height + z - bottom : Height * (z - top) / (bottom - top);
    }

    public void PartAt(Wall wall)
    {
        var (upper, lower) = (Top.VertexAt(wall.X), Bottom.VertexAt(wall.X));
        Adopt(
            new(Left, wall, Top, Bottom, [TopLeft, upper, BottomLeft, lower]),
            new(wall, Right, Top, Bottom, [upper, TopRight, lower, BottomRight]));
    }

    public void PartAlong(Floor floor, Vertex left, Vertex right) => Adopt(
        new(Left, Right, Top, floor, [TopLeft, TopRight, left, right]),
        new(Left, Right, floor, Bottom, [left, right, BottomLeft, BottomRight]));

    /// <summary>The leaves under it, from the top left on.</summary>
    public List<Cell> Leaves()
    {
        var leaves = new List<Cell>();
        var pending = new Stack<Cell>([this]);
        while (pending.TryPop(out var cell))
        {
            if (cell.Parts is [var first, var second])
            {
                pending.Push(second);
                pending.Push(first);
            }
            else
            {
                leaves.Add(cell);
            }
        }

        return leaves;
    }

    private void Adopt(params Cell[] parts)
    {
        Parts = parts;
        foreach (var part in parts)
        {
            part.IsAir = IsAir;
            part.Degree = Degree;
        }
    }
}
