using EmCluster.Lateral.Elements.Meshing;

namespace EmCluster.Lateral.Elements.Assembly;

/// <summary>A place in an element, whose coordinates ξ (across) and η (down) run from 0 to 1.</summary>
/// <param name="Element">The element's number.</param>
/// <param name="Xi">ξ.</param>
/// <param name="Eta">η.</param>
/// <param name="Height">∂z/∂η.</param>
/// <param name="Slope">∂z/∂x at constant η.</param>
internal readonly record struct ElementPoint(int Element, double Xi, double Eta, double Height, double Slope);

/// <summary>
/// The shapes of a mesh's elements. Each floor's edge is a polynomial of the edge's degree, on which the vertices that hang lie too, so
/// the elements fit without gaps and hold every linear field.
/// </summary>
internal sealed class MappedMesh
{
    private readonly double[]?[] outlines;

    /// <summary>Maps a mesh; that of a Taylor series is bent by a factor on the relief.</summary>
    public MappedMesh(Mesh mesh, double factor)
    {
        Mesh = mesh;
        Factor = factor;
        outlines = new double[mesh.Edges.Count][];
        foreach (var edge in mesh.Edges.Where(edge => edge.Cut is Floor))
        {
            OutlineOf(edge);
        }
    }

    public Mesh Mesh { get; }

    public double Factor { get; }

    /// <summary>An element's upright line at some ξ: where it starts, its length, and the slopes of the element's top and bottom.</summary>
    public (double Top, double Height, double TopSlope, double BottomSlope) Column(Element element, double xi)
    {
        var x = element.Cell.Left.X + xi * element.Cell.Width;
        var top = Along(element.Edges[0]!, x);
        var bottom = Along(element.Edges[1]!, x);

        // An outline can overshoot where a layer pinches out.
        return (top.Z, Math.Max(bottom.Z - top.Z, Mesh.Section.Sliver / 1000), top.Slope, bottom.Slope);
    }

    /// <summary>The place at x in an element: at a given z, which may lie a little outside it, or else at a given η.</summary>
    public ElementPoint PointIn(Element element, double x, double? z, double eta = 0)
    {
        // The tip of a wedge has no height, so a place there is moved a little into it.
        const double Tip = 1e-6;
        var cell = element.Cell;
        var xi = Math.Clamp((x - cell.Left.X) / cell.Width, element.Edges[2] is null ? Tip : 0, element.Edges[3] is null ? 1 - Tip : 1);
        var column = Column(element, xi);
        eta = (z - column.Top) / column.Height ?? eta;
        return new(cell.Number, xi, eta, column.Height, double.Lerp(column.TopSlope, column.BottomSlope, eta));
    }

    private (double Z, double Slope) Along(Edge edge, double x)
    {
        var length = edge.End.X - edge.Start.X;
        var (z, slope) = Polynomials.Sum(OutlineOf(edge), (x - edge.Start.X) / length);
        return (z, slope / length);
    }

    private double[] OutlineOf(Edge edge)
    {
        if (outlines[edge.Number] is { } known)
        {
            return known;
        }

        var curve = ((Floor)edge.Cut).Curve;
        double Z(double t)
        {
            var x = double.Lerp(edge.Start.X, edge.End.X, t);
            return Bent(x, curve.Z(x));
        }

        var isStraight = !Mesh.Section.IsSeries && curve.IsStraightBetween(edge.Start.X, edge.End.X);
        var outline = isStraight ? new double[2] : Polynomials.Fit(Z, edge.Degree);
        outline[0] = ZOf(edge.Start);
        outline[1] = ZOf(edge.End);
        return outlines[edge.Number] = outline;
    }

    private double ZOf(Vertex vertex) => vertex.HangsOn switch
    {
        null => Bent(vertex.X, vertex.Z),
        { Cut: Wall } edge => double.Lerp(ZOf(edge.Start), ZOf(edge.End), edge.ShareAt(vertex)),
        var edge => Along(edge, vertex.X).Z,
    };

    private double Bent(double x, double z) =>
        Mesh.Section.IsSeries ? z - Factor * Mesh.Section.Lift(x, z, (Mesh.Whole.TopLeft.Z, Mesh.Whole.BottomLeft.Z)) : z;
}
