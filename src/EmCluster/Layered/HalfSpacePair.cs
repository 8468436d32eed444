using System.Numerics;
using EmCluster.Numerics;
using EmCluster.Surveys;
using static EmCluster.Layered.HalfSpaceKernels;

namespace EmCluster.Layered;

/// <summary>A source and a receiver on a half-space, with the quadrature of their wires, which serves every γ.</summary>
internal sealed class HalfSpacePair
{
    private readonly Source source;
    private readonly Point centre;
    private readonly List<(Point Place, double Share)> receiverNodes;
    private readonly List<Element> forE = [];
    private readonly List<Element> forH = [];

    public HalfSpacePair(Source source, Receiver receiver)
    {
        Require.That(HalfSpace.Covers(source, receiver), nameof(source), "There is no closed form for this source and receiver.");
        (this.source, centre) = (source, receiver.Location.OnFlatEarth);
        receiverNodes = Along(centre - receiver.HalfWire, centre + receiver.HalfWire, point => HalfSpace.Distance(source, point));
        receiverNodes.ForEach(node => AddElements(forE, node.Place, node.Share));
        AddElements(forH, centre, 1);
    }

    /// <summary>Each current element's induction, plus what belongs to the source as a whole.</summary>
    public Field FieldOver(double resistivity, Complex gamma)
    {
        var (e, h) = (default(FieldVector), OwnH(gamma));
        foreach (var (place, share) in receiverNodes)
        {
            e += share * OwnE(place, gamma);
        }

        foreach (var (moment, _, r) in forE)
        {
            e += FieldVector.Along(moment, -gamma * gamma * Remainder(gamma * r, 1, 0) / (Math.Tau * r));
        }

        foreach (var (moment, offset, r) in forH)
        {
            h += FieldVector.Along(Turned(moment), I1K1(gamma * r / 2).Slope / (Math.Tau * r * r))
                + FieldVector.Along(moment.Cross(offset), Remainder(gamma * r, 3, 1) * Spread(offset));
        }

        return new(resistivity * e, h);
    }

    private static Point Turned(Point level) => new(-level.Y, level.X, 0);

    /// <summary>1/2πr³.</summary>
    private static double Spread(Point offset) => 1 / (Math.Tau * offset.Dot(offset) * offset.Length);

    /// <summary>Gauss nodes for the mean along a segment, on panels that are short beside their distance from the singularity.</summary>
    private static List<(Point Place, double Share)> Along(Point start, Point end, Func<Point, double> clearance)
    {
        var nodes = new List<(Point, double)>();
        Panel(0.5, 0.5);
        return nodes;

        void Panel(double middle, double half)
        {
            var distance = clearance(start + middle * (end - start));
            Require.That(distance > 0 && half > 1e-12, "receiver", "The receiver is on the source.");
            var length = 2 * half * (end - start).Length / distance;
            if (length > 0.5)
            {
                Panel(middle - half / 2, half / 2);
                Panel(middle + half / 2, half / 2);
                return;
            }

            var rule = GaussRule.Of(length switch { 0 => 1, < 0.03 => 3, < 0.15 => 4, _ => 6 });
            for (var i = 0; i < rule.Count; i++)
            {
                nodes.Add((start + (middle + half * rule.Nodes[i]) * (end - start), half * rule.Weights[i]));
            }
        }
    }

    /// <summary>E over the resistivity; for a grounded source, that of its electrodes, which is the same at every frequency.</summary>
    private FieldVector OwnE(Point at, Complex gamma)
    {
        switch (source)
        {
            case GroundedWire wire:
                var (first, last) = (at - wire.Points[0].OnFlatEarth, at - wire.Points[^1].OnFlatEarth);
                return FieldVector.Along(Spread(last) * last - Spread(first) * first, wire.Current);
            case ElectricDipole dipole:
                var (moment, offset) = (dipole.MomentVector, at - dipole.Location.OnFlatEarth);
                return FieldVector.Along(3 * moment.Dot(offset) / offset.Dot(offset) * offset - moment, Spread(offset));
            case MagneticDipole coil:
                var arm = at - coil.Location.OnFlatEarth;
                return FieldVector.Along(coil.MomentVector.Cross(arm), -gamma * gamma * Remainder(gamma * arm.Length, 3, 1) * Spread(arm));
            default:
                return source is PlaneWave wave ? FieldVector.Along(Point.Direction(wave.Azimuth), gamma) : default;
        }
    }

    private FieldVector OwnH(Complex gamma)
    {
        switch (source)
        {
            case GroundedWire wire:
                return wire.Current * (Electrode(centre - wire.Points[^1].OnFlatEarth) - Electrode(centre - wire.Points[0].OnFlatEarth));
            case ElectricDipole dipole:
                // The two electrodes' terms become a derivative along the moment.
                var (moment, offset) = (dipole.MomentVector, centre - dipole.Location.OnFlatEarth);
                var (r2, (product, slope)) = (offset.Dot(offset), I1K1(gamma * offset.Length / 2));
                return FieldVector.Along(Turned(moment), -product / (Math.Tau * r2))
                    + FieldVector.Along(Turned(offset), moment.Dot(offset) * (2 * product - slope) / (Math.Tau * r2 * r2));
            case MagneticDipole coil:
                var arm = centre - coil.Location.OnFlatEarth;
                var x = gamma * arm.Length;
                var radial = FieldVector.Along(arm, x * x * I1K1LessI2K2(x / 2) / (2 * arm.Length));
                return coil.MomentVector.Z * Spread(arm) * (radial with { Z = -Remainder(x, 9, 4 + x) });
            default:
                return source is PlaneWave wave ? FieldVector.Along(Turned(Point.Direction(wave.Azimuth)), 1) : default;
        }

        FieldVector Electrode(Point offset) =>
            FieldVector.Along(Turned(offset), I1K1(gamma * offset.Length / 2).Value / (Math.Tau * offset.Dot(offset)));
    }

    private void AddElements(List<Element> elements, Point at, double weight)
    {
        if (source is ElectricDipole dipole)
        {
            Add(dipole.MomentVector, dipole.Location.OnFlatEarth);
        }
        else if (source is Cable cable)
        {
            foreach (var segment in cable.Segments)
            {
                var (start, end) = (segment.Start.OnFlatEarth, segment.End.OnFlatEarth);
                Along(start, end, point => (at - point).Length)
                    .ForEach(node => Add(cable.Current * node.Share * (end - start), node.Place));
            }
        }

        void Add(Point moment, Point place) => elements.Add(new(weight * moment, at - place, (at - place).Length));
    }

    /// <summary>A current element, with the way from it to the receiver.</summary>
    private sealed record Element(Point Moment, Point Offset, double Distance);
}
