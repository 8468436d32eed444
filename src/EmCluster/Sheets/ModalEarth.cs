using System.Numerics;
using System.Runtime.CompilerServices;
using EmCluster.Layered;
using EmCluster.Numerics;

namespace EmCluster.Sheets;

/// <summary>
/// The air, the layers and a uniform reference sheet τ, λ, mode by mode. With φ = λJz the drop in potential through the
/// resistive skin, Y the layers' TM admittance, and currents j along the sheet and q through it,
/// (τ + Y) Eu + kY φ = ju, kY Eu + (1/λ + k²Y) φ = q, and (τ + Yte) Ev = jv.
/// Fields are held as √τ E and φ/√λ, and currents as j/√τ and q√λ, so that the response has no unit and stays finite at λ = 0.
/// </summary>
internal sealed class ModalEarth
{
    /// <summary>Where the planes of <see cref="FieldsAt"/> live: Ex, Ey, Ez, Hx, Hy, Hz.</summary>
    public static readonly Placement[] FieldPlacements =
        [Placement.AlongX, Placement.AlongY, Placement.Corner, Placement.AlongY, Placement.AlongX, Placement.Face];

    private readonly SheetMesh mesh;
    private readonly LayerStack layers;
    private readonly SheetValue reference;
    private readonly TransmissionLine surface;
    private readonly (ComplexVector Te, ComplexVector Tm, ComplexVector Across, ComplexVector Through)[] responses;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ModalEarth(SheetMesh mesh, LayerStack layers, SheetValue reference)
    {
        (this.mesh, this.layers, this.reference, surface) = (mesh, layers, reference, new(layers, 0, 0));
        responses = new (ComplexVector, ComplexVector, ComplexVector, ComplexVector)[mesh.Plane];
        var (conductance, resistance) = reference;
        for (var i = 0; i < responses.Length; i++)
        {
            var k = mesh.WavesAt(i).K;
            surface.Respond(k * k, out var te, out var tm);
            var beneath = (tm.Vi + k * k * resistance).Reciprocal();
            var impedance = (beneath + (Complex)conductance).Reciprocal();
            var leak = beneath * (k * Math.Sqrt(resistance));
            responses[i] = (
                (te.Vi.Reciprocal() + (Complex)conductance).Reciprocal() * conductance,
                impedance * conductance,
                leak * impedance * -Math.Sqrt(conductance),
                tm.Vi * beneath + leak * leak * impedance);
        }
    }

    /// <summary>Turns the modes of currents into those of the fields. There is no third plane where the resistance is uniform.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Respond(ComplexVector[] modes)
    {
        var (plane, leaks) = (mesh.Plane, modes.Length > 2 * mesh.Plane);
        for (var i = 0; i < plane; i++)
        {
            ref readonly var response = ref responses[i];
            var waves = mesh.WavesAt(i);
            var (u, v) = waves.Split(modes[i], modes[plane + i]);
            var q = leaks ? modes[2 * plane + i] : default;
            (modes[i], modes[plane + i]) = waves.Join(response.Tm * u + response.Across * q, response.Te * v);
            if (leaks)
            {
                modes[2 * plane + i] = response.Across * u + response.Through * q;
            }
        }
    }

    /// <summary>The six components at a depth, on the nodes, from the modes of the sheet's three fields.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FieldsAt(double z, ComplexVector[] modes, ComplexVector[] fields)
    {
        var (line, plane) = (new TransmissionLine(layers, 0, z), mesh.Plane);
        var (toE, toDrop) = (1 / Math.Sqrt(reference.Conductance), z > 0 ? Math.Sqrt(reference.Resistance) : 0);
        ComplexVector toEz = -1 / line.AtReceiver.EtaVertical, toHz = -1 / line.AtReceiver.Zeta;
        for (var i = 0; i < plane; i++)
        {
            var waves = mesh.WavesAt(i);
            surface.Respond(waves.K * waves.K, out var teAtSheet, out var tmAtSheet);
            line.Respond(waves.K * waves.K, out var te, out var tm);
            var (u, v) = waves.Split(modes[i] * toE, modes[plane + i] * toE);
            (u, v) = ((u + modes[2 * plane + i] * (waves.K * toDrop)) / tmAtSheet.Vi, v / teAtSheet.Vi);
            var (e, current) = (waves.Join(u * tm.Vi, v * te.Vi), waves.Join(u * tm.Ii, v * te.Ii));
            (fields[i], fields[plane + i], fields[2 * plane + i]) = (e.X, e.Y, u * tm.Ii * toEz * waves.K);
            (fields[3 * plane + i], fields[4 * plane + i], fields[5 * plane + i]) = (-current.Y, current.X, v * te.Vi * toHz * waves.K);
        }

        foreach (var (component, placement) in FieldPlacements.Index())
        {
            mesh.ToNodes(placement, mesh.PlaneOf(fields, component));
        }
    }
}
