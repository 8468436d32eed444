using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Layered;
using EmCluster.Numerics;

namespace EmCluster.Sheets;

/// <summary>
/// The generalized thin sheet (the report's eq. 1.26) in the contraction form of Singer (1995). With u the sheet's fields and
/// c its currents, both scaled by a reference sheet, the unknown is v = u − c. The sheet reflects v = R (u + c) node by node,
/// and the earth answers u = G v mode by mode, so v − R (2G − 1) v = what the source drives. Neither R nor 2G − 1 can
/// amplify, and the condition number is the square root of the contrast.
/// </summary>
internal sealed class SheetEquation
{
    private readonly SheetMesh mesh;
    private readonly SheetValue reference;
    private readonly double[] reflections;

    public SheetEquation(SheetMap map, SheetMesh mesh, LayerStack layers)
    {
        (this.mesh, reference) = (mesh, Reference(map, layers, mesh.GreatestWavenumber));
        Earth = new(mesh, layers, reference);
        Condition = 1 + map.Greatest.Conductance / reference.Conductance
            + (reference.Resistance > 0 ? map.Greatest.Resistance / reference.Resistance : 0);
        Placements = map.Least.Resistance == map.Greatest.Resistance
            ? [Placement.AlongX, Placement.AlongY]
            : [Placement.AlongX, Placement.AlongY, Placement.Corner];
        reflections = new double[Placements.Length * NodesInPlane];
        foreach (var placement in Placements)
        {
            CellAverages.Visit(map, mesh, placement, (node, value) => reflections[At(placement, node)] = Reflection(placement, value));
        }
    }

    public ModalEarth Earth { get; }

    /// <summary>About the most by which a relative error can exceed the relative residual.</summary>
    public double Condition { get; }

    /// <summary>The planes of the unknown. A uniform resistance is all in the reference, and needs none.</summary>
    public Placement[] Placements { get; }

    private int NodesInPlane => mesh.Plane * ComplexVector.Lanes;

    public ComplexVector[] NewVector() => new ComplexVector[Placements.Length * mesh.Plane];

    /// <summary>Writes v − R (2G − 1) v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(ComplexVector[] v, ComplexVector[] result)
    {
        v.CopyTo(result, 0);
        Respond(result);
        for (var i = 0; i < v.Length; i++)
        {
            result[i] = v[i] - (result[i] + result[i] - v[i]) * Vector512.Create(reflections, i * ComplexVector.Lanes);
        }
    }

    /// <summary>The nodes at which the sheet is not a uniform background.</summary>
    public IEnumerable<int> Contrasting(Placement placement, SheetValue background)
    {
        var ((x, y), uniform) = (mesh.NodesOf(placement), Reflection(placement, background));
        return Enumerable.Range(0, x.Count * y.Count).Select(i => mesh.Index(i % x.Count, i / x.Count))
            .Where(node => reflections[At(placement, node)] != uniform);
    }

    /// <summary>Adds to a right-hand side what a background's Ex, Ey or Jz scatters at one node: (R − R₀)(u₀ + c₀).</summary>
    public void Scatter(ComplexVector[] right, Placement placement, int node, SheetValue background, Complex incident)
    {
        var (own, common) = (Part(placement, background), Part(placement, reference));
        var contrast = reflections[At(placement, node)] - Reflection(placement, background);
        SheetMesh.Add(right, At(placement, node), contrast * (own + common) / Math.Sqrt(common) * incident);
    }

    /// <summary>Adds a current along the sheet, in A/m, at one node of a vector of impressed currents.</summary>
    public void Impress(ComplexVector[] currents, Placement placement, int node, double current) =>
        SheetMesh.Add(currents, At(placement, node), current / Math.Sqrt(reference.Conductance));

    /// <summary>The right-hand side for impressed currents j, −2 R G j. The fields are then G (v − j).</summary>
    public ComplexVector[] Driven(ComplexVector[] currents)
    {
        ComplexVector[] right = [.. currents];
        Respond(right);
        for (var i = 0; i < right.Length; i++)
        {
            right[i] *= Vector512.Create(reflections, i * ComplexVector.Lanes) * -2;
        }

        return right;
    }

    /// <summary>Writes the modes of the sheet's three fields, G (v − j).</summary>
    public void Modes(ComplexVector[] v, ComplexVector[]? currents, ComplexVector[] modes)
    {
        Array.Clear(modes);
        for (var i = 0; i < v.Length; i++)
        {
            modes[i] = currents is null ? v[i] : v[i] - currents[i];
        }

        ToModes(modes);
        Earth.Respond(modes);
    }

    /// <summary>The geometric means of the extremes, each with what the earth itself adds at the mesh's finest scale.</summary>
    private static SheetValue Reference(SheetMap map, LayerStack layers, double k)
    {
        new TransmissionLine(layers, 0, 0).Respond(Vector512.Create(k * k), out _, out var tm);
        var impedance = tm.Vi[0].Magnitude;
        var (least, greatest, beneath) = (map.Least.Resistance, map.Greatest.Resistance, impedance / (k * k));
        return new(
            Math.Sqrt(map.Cells.Min(Conductance) * map.Cells.Max(Conductance)),
            least == greatest ? least : Math.Sqrt((least + beneath) * (greatest + beneath)));

        double Conductance(SheetValue cell) => cell.Conductance + 1 / (impedance + cell.Resistance * k * k);
    }

    private static double Part(Placement placement, SheetValue value) =>
        placement == Placement.Corner ? value.Resistance : value.Conductance;

    private int At(Placement placement, int node) => (int)placement * NodesInPlane + node;

    private double Reflection(Placement placement, SheetValue value) => Reflection(placement, Part(placement, value));

    private double Reflection(Placement placement, double value) =>
        (placement == Placement.Corner ? value - reference.Resistance : reference.Conductance - value)
        / (Part(placement, reference) + value);

    private void ToModes(ComplexVector[] vector)
    {
        foreach (var placement in Placements)
        {
            mesh.ToModes(placement, mesh.PlaneOf(vector, (int)placement));
        }
    }

    private void Respond(ComplexVector[] vector)
    {
        ToModes(vector);
        Earth.Respond(vector);
        foreach (var placement in Placements)
        {
            mesh.ToNodes(placement, mesh.PlaneOf(vector, (int)placement));
        }
    }
}
