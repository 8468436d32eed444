using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Strips;

/// <summary>An emitter at a place in the section across the strike.</summary>
internal readonly record struct StrandElement(Emitter Emitter, double X, double Z, double Strength);

/// <summary>
/// A part of a source that is the same elements in the section at each of some places along the strike. Its spectrum is then
/// smooth in ky, and the places enter only the last transform. All of its elements have one symmetry in y.
/// </summary>
internal sealed record Strand(StrandElement[] Elements, (double Y, double Weight)[] Places)
{
    public bool IsOddInY => Elements[0].Emitter.IsOddInY();

    /// <summary>A source's strands in strike axes; none for a plane wave.</summary>
    /// <param name="source">The source.</param>
    /// <param name="across">The unit vector across the strike.</param>
    /// <param name="nodesOf">Quadrature nodes for a stretch of wire that is given in strike axes.</param>
    public static List<Strand> Of(FlatSource source, Point across, Func<Stretch, List<LineNode>> nodesOf)
    {
        var (strands, singles) = (new List<Strand>(), new List<(double Y, StrandElement Element)>());
        void Add(Point at, Point moment, Emitter x, Emitter y, Emitter z) =>
            singles.AddRange(
                [(at.Y, new(x, at.X, at.Z, moment.X)), (at.Y, new(y, at.X, at.Z, moment.Y)), (at.Y, new(z, at.X, at.Z, moment.Z))]);

        if (source.Source is Dipole dipole)
        {
            var first = dipole is ElectricDipole ? Emitter.Px : Emitter.Mx;
            Add(dipole.Location.OnFlatEarth.InFrame(across), dipole.MomentVector.InFrame(across), first, first + 1, first + 2);
        }
        else
        {
            singles.AddRange(
                from element in source.Elements
                let at = element.At.InFrame(across)
                select (at.Y, source.IsEndless
                    ? new StrandElement(Emitter.WireY, at.X, at.Z, element.My * across.X)
                    : new StrandElement(Emitter.Electrode, at.X, at.Z, element.Mx)));
        }

        foreach (var stretch in source.Stretches.Select(
            stretch => stretch with { Start = stretch.Start.InFrame(across), End = stretch.End.InFrame(across) }))
        {
            var (nodes, moment) = (nodesOf(stretch), stretch.Current * (stretch.End - stretch.Start));
            if (moment is { X: 0, Z: 0 })
            {
                strands.Add(
                    new([new(Emitter.WireY, stretch.Start.X, stretch.Start.Z, moment.Y)],
                        [.. nodes.Select(node => (node.At.Y, node.Share))]));
                continue;
            }

            nodes.ForEach(node => Add(node.At, node.Share * moment, Emitter.WireX, Emitter.WireY, Emitter.RisingWire));
        }

        strands.AddRange(
            from single in singles
            where single.Element.Strength != 0
            group single.Element by (single.Y, single.Element.Emitter.IsOddInY()) into alike
            select new Strand([.. alike], [(alike.Key.Y, 1)]));
        return strands;
    }
}
