using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Numerics;
using Real = System.Runtime.Intrinsics.Vector512<double>;

namespace EmCluster.Sheets;

/// <summary>Where a quantity lives on the staggered mesh. The sheet's unknowns are the first three, in this order.</summary>
internal enum Placement
{
    /// <summary>Ex and Hy: free to jump along x.</summary>
    AlongX,

    /// <summary>Ey and Hx: free to jump along y.</summary>
    AlongY,

    /// <summary>Potentials and Jz: continuous.</summary>
    Corner,

    /// <summary>Hz: free to jump both ways.</summary>
    Face,
}

/// <summary>The horizontal wavenumbers of eight modes: their size, and their direction u.</summary>
internal readonly record struct Waves(Real K, Real Cos, Real Sin)
{
    /// <summary>From x and y to u (TM) and v = z × u (TE).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (ComplexVector U, ComplexVector V) Split(ComplexVector x, ComplexVector y) => (x * Cos + y * Sin, y * Cos - x * Sin);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (ComplexVector X, ComplexVector Y) Join(ComplexVector u, ComplexVector v) => (u * Cos - v * Sin, u * Sin + v * Cos);
}

/// <summary>Spectral edge elements on a graded tensor mesh, for one thread. A plane of values, or of modes, is a row per y.</summary>
internal sealed class SheetMesh(MeshAxis x, MeshAxis y)
{
    private const int Lanes = ComplexVector.Lanes;

    // It gives the constant mode a direction.
    private const double TraceOfWavenumber = 1e-16;

    private readonly ComplexVector[] turned = new ComplexVector[x.Size * y.Size / Lanes];

    /// <summary>The number of vectors in a plane.</summary>
    public int Plane => turned.Length;

    public double GreatestWavenumber => double.Hypot(x.Wavenumbers[0], y.Wavenumbers[0]);

    public static Complex Get(ReadOnlySpan<ComplexVector> plane, int index) => plane[index / Lanes][index % Lanes];

    public static void Add(Span<ComplexVector> plane, int index, Complex value) =>
        plane[index / Lanes] = plane[index / Lanes].With(index % Lanes, Get(plane, index) + value);

    public int Index(int column, int row) => row * x.Size + column;

    public Span<ComplexVector> PlaneOf(ComplexVector[] planes, int plane) => planes.AsSpan(plane * Plane, Plane);

    public (NodeSet X, NodeSet Y) NodesOf(Placement placement) => (BasisX(placement).Nodes, BasisY(placement).Nodes);

    public Point PlaceOf(Placement placement, int index) =>
        new(BasisX(placement).Nodes.Positions[index % x.Size], BasisY(placement).Nodes.Positions[index / x.Size], 0);

    public double AreaOf(Placement placement, int index) =>
        BasisX(placement).Nodes.Weights[index % x.Size] * BasisY(placement).Nodes.Weights[index / x.Size];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Waves WavesAt(int vector)
    {
        var (row, column) = Math.DivRem(vector * Lanes, x.Size);
        var kx = Vector512.MaxNative(Vector512.Create(x.Wavenumbers, column), Vector512.Create(TraceOfWavenumber));
        var ky = Vector512.Create(y.Wavenumbers[row]);
        var k = Vector512.Sqrt(kx * kx + ky * ky);
        return new(k, kx / k, ky / k);
    }

    public void ToModes(Placement placement, Span<ComplexVector> plane)
    {
        BasisY(placement).ToModes.ApplyAndTranspose(plane, turned);
        BasisX(placement).ToModes.ApplyAndTranspose(turned, plane);
    }

    public void ToNodes(Placement placement, Span<ComplexVector> plane)
    {
        BasisY(placement).ToNodes.ApplyAndTranspose(plane, turned);
        BasisX(placement).ToNodes.ApplyAndTranspose(turned, plane);
    }

    /// <summary>The weights on the nodes that give the mean along a segment, exactly; or the value, if its ends are one place.</summary>
    public IEnumerable<(int Index, double Weight)> Mean(Placement placement, Point start, Point end)
    {
        foreach (var (place, share) in start == end ? [new(start, 1)] : Quadrature(start, end))
        {
            var columns = BasisX(placement).Nodes.Basis(place.X);
            foreach (var row in BasisY(placement).Nodes.Basis(place.Y))
            {
                foreach (var column in columns)
                {
                    yield return (Index(column.Node, row.Node), share * column.Weight * row.Weight);
                }
            }
        }
    }

    private static IEnumerable<double> Crossings(MeshAxis axis, double from, double to) =>
        axis.Elements.Select(element => (element.To - from) / (to - from)).Where(share => share is > 0 and < 1);

    private IEnumerable<LineNode> Quadrature(Point start, Point end)
    {
        double[] cuts = [0, .. Crossings(x, start.X, end.X).Concat(Crossings(y, start.Y, end.Y)).Order(), 1];
        var rule = GaussRule.Of(1 + x.Elements.Concat(y.Elements).Max(element => element.Degree));
        return from cut in cuts.Zip(cuts.Skip(1))
               from i in Enumerable.Range(0, rule.Count)
               let along = double.Lerp(cut.First, cut.Second, (rule.Nodes[i] + 1) / 2)
               select new LineNode(start + along * (end - start), (cut.Second - cut.First) * rule.Weights[i] / 2);
    }

    private AxisBasis BasisX(Placement placement) => placement is Placement.AlongX or Placement.Face ? x.Broken : x.Continuous;

    private AxisBasis BasisY(Placement placement) => placement is Placement.AlongY or Placement.Face ? y.Broken : y.Continuous;
}
