using System.Numerics;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Sheets;

/// <summary>Reads a mesh's fields at receivers.</summary>
internal sealed class SheetReadout(SheetMesh mesh, ModalEarth earth, Receiver[] receivers)
{
    private readonly ComplexVector[] fields = new ComplexVector[ModalEarth.FieldPlacements.Length * mesh.Plane];

    /// <summary>The weights on the nodes for one of Ex, Ey, Ez, Hx, Hy, Hz. The first two are means along the receiver's wire.</summary>
    public IEnumerable<(int Index, double Weight)> Weights(Receiver receiver, int component)
    {
        var (centre, half) = (receiver.Location.OnFlatEarth, component < 2 ? receiver.HalfWire : default);
        return mesh.Mean(ModalEarth.FieldPlacements[component], centre - half, centre + half);
    }

    /// <summary>Each receiver's field, from the modes of the sheet's.</summary>
    public Field[] Read(ComplexVector[] modes, CancellationToken cancel)
    {
        var read = new Field[receivers.Length];
        foreach (var level in receivers.Index().GroupBy(entry => entry.Item.Location.OnFlatEarth.Z))
        {
            cancel.ThrowIfCancellationRequested();
            earth.FieldsAt(level.Key, modes, fields);
            foreach (var (i, at) in level)
            {
                read[i] = new(new(Read(at, 0), Read(at, 1), Read(at, 2)), new(Read(at, 3), Read(at, 4), Read(at, 5)));
            }
        }

        return read;
    }

    private Complex Read(Receiver receiver, int component)
    {
        var sum = Complex.Zero;
        foreach (var (index, weight) in Weights(receiver, component))
        {
            sum += weight * SheetMesh.Get(mesh.PlaneOf(fields, component), index);
        }

        return sum;
    }
}
