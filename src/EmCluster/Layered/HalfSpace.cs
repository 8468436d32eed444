using System.Numerics;
using EmCluster.Earth;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Layered;

/// <summary>
/// The closed-form, quasi-static fields on the surface of a uniform earth: Wait (1961), as in Boerner et al. (1993) eq. 2–3 with the
/// signs of H turned for z down, and Ward and Hohmann (1988) section 4 for the magnetic dipole. Wires are integrated to about 1e-8.
/// </summary>
public sealed record HalfSpace
{
    /// <summary>Creates the earth from its resistivity, in Ω·m.</summary>
    public HalfSpace(double resistivity) => Resistivity = Require.PositiveFinite(resistivity);

    /// <summary>Resistivity, in Ω·m.</summary>
    public double Resistivity { get; }

    /// <summary>
    /// Whether there is a closed form: for a receiver on the ground, and a plane wave or a wire, loop, level electric dipole or
    /// vertical magnetic dipole on the ground.
    /// </summary>
    public static bool Covers(Source source, Receiver receiver) => IsOnGround(receiver.Location) && source switch
    {
        Cable cable => cable.Points.All(IsOnGround),
        ElectricDipole dipole => IsOnGround(dipole.Location) && dipole.MomentVector.Z == 0,
        MagneticDipole dipole => IsOnGround(dipole.Location) && dipole.MomentVector is { X: 0, Y: 0 },
        _ => source is PlaneWave,
    };

    /// <summary>The field that a receiver reads at a frequency in Hz.</summary>
    /// <exception cref="ArgumentException">The pair has no closed form (see <see cref="Covers"/>), or the receiver is on the source.</exception>
    public Field FieldAt(Source source, Receiver receiver, double frequency)
    {
        Require.That(Covers(source, receiver), nameof(source), "There is no closed form for this source and receiver.");
        var gamma = Complex.Sqrt(new(0, Math.Tau * Require.PositiveFinite(frequency) * Vacuum.Mu0 / Resistivity));
        var centre = receiver.Location.OnFlatEarth;
        var e = default(FieldVector);
        foreach (var (place, share) in Along(centre - receiver.HalfWire, centre + receiver.HalfWire, point => Distance(source, point)))
        {
            e += share * Electric(source, place, gamma);
        }

        return new(Resistivity * e, Magnetic(source, centre, gamma));
    }

    /// <summary>From a point to the nearest part of a source over the flat ground, in m.</summary>
    internal static double Distance(Source source, Point point) => source switch
    {
        Cable cable => cable.Segments.Min(segment => point.DistanceToSegment(segment.Start.OnFlatEarth, segment.End.OnFlatEarth)),
        Dipole dipole => (point - dipole.Location.OnFlatEarth).Length,
        LineSource line => ((point with { Y = 0 }) - line.Location.OnFlatEarth).Length,
        _ => double.PositiveInfinity,
    };

    private static bool IsOnGround(Location place) => place.Z is null or 0;

    /// <summary>E over the resistivity. A wire's is that of its electrodes at zero frequency, plus an inductive line integral.</summary>
    private static FieldVector Electric(Source source, Point at, Complex gamma)
    {
        switch (source)
        {
            case Cable cable:
                var sum = cable is GroundedWire ? Electrode(at - cable.Points[^1].OnFlatEarth) - Electrode(at - cable.Points[0].OnFlatEarth) : default;
                return cable.Current * Elements(cable, at).Aggregate(sum, (e, element) => e + Induced(element.Moment, element.Offset));
            case ElectricDipole dipole:
                var (moment, offset) = (dipole.MomentVector, at - dipole.Location.OnFlatEarth);
                var galvanic = 3 * moment.Dot(offset) / offset.Dot(offset) * offset - moment;
                return FieldVector.Along(galvanic, 1 / (Math.Tau * Math.Pow(offset.Length, 3))) + Induced(moment, offset);
            case MagneticDipole coil:
                var arm = at - coil.Location.OnFlatEarth;
                var size = -gamma * gamma * HalfSpaceKernels.Remainder(gamma * arm.Length, 3, 1) / (Math.Tau * Math.Pow(arm.Length, 3));
                return FieldVector.Along(coil.MomentVector.Cross(arm), size);
            default:
                return FieldVector.Along(Point.Direction(((PlaneWave)source).Azimuth), gamma);
        }

        static FieldVector Electrode(Point offset) => FieldVector.Along(offset, 1 / (Math.Tau * Math.Pow(offset.Length, 3)));

        FieldVector Induced(Point moment, Point offset) =>
            FieldVector.Along(moment, -gamma * gamma * HalfSpaceKernels.Remainder(gamma * offset.Length, 1, 0) / (Math.Tau * offset.Length));
    }

    private static FieldVector Magnetic(Source source, Point at, Complex gamma)
    {
        switch (source)
        {
            case Cable cable:
                var sum = cable is GroundedWire ? Electrode(at - cable.Points[^1].OnFlatEarth) - Electrode(at - cable.Points[0].OnFlatEarth) : default;
                return cable.Current * Elements(cable, at).Aggregate(sum, (h, element) => h + OfElement(element.Moment, element.Offset));
            case ElectricDipole dipole:
                // The two electrodes' terms become a derivative along the moment.
                var (moment, offset) = (dipole.MomentVector, at - dipole.Location.OnFlatEarth);
                var (r2, (product, slope)) = (offset.Dot(offset), HalfSpaceKernels.I1K1(gamma * offset.Length / 2));
                return OfElement(moment, offset) + FieldVector.Along(Turned(moment), -product / (Math.Tau * r2))
                    + FieldVector.Along(Turned(offset), moment.Dot(offset) * (2 * product - slope) / (Math.Tau * r2 * r2));
            case MagneticDipole coil:
                var arm = at - coil.Location.OnFlatEarth;
                var x = gamma * arm.Length;
                var radial = FieldVector.Along(arm, x * x * HalfSpaceKernels.I1K1LessI2K2(x / 2) / (2 * arm.Length));
                return coil.MomentVector.Z / (Math.Tau * Math.Pow(arm.Length, 3)) * (radial with { Z = -HalfSpaceKernels.Remainder(x, 9, 4 + x) });
            default:
                return FieldVector.Along(Turned(Point.Direction(((PlaneWave)source).Azimuth)), 1);
        }

        static Point Turned(Point level) => new(-level.Y, level.X, 0);

        FieldVector Electrode(Point offset) =>
            FieldVector.Along(Turned(offset), HalfSpaceKernels.I1K1(gamma * offset.Length / 2).Value / (Math.Tau * offset.Dot(offset)));

        FieldVector OfElement(Point moment, Point offset)
        {
            var r = offset.Length;
            return FieldVector.Along(Turned(moment), HalfSpaceKernels.I1K1(gamma * r / 2).Slope / (Math.Tau * r * r))
                + FieldVector.Along(moment.Cross(offset), HalfSpaceKernels.Remainder(gamma * r, 3, 1) / (Math.Tau * r * r * r));
        }
    }

    /// <summary>A cable as current elements, each with the way from it to the receiver.</summary>
    private static IEnumerable<(Point Moment, Point Offset)> Elements(Cable cable, Point at) =>
        cable.Segments.Select(segment => (Start: segment.Start.OnFlatEarth, End: segment.End.OnFlatEarth)).SelectMany(
            segment => Along(segment.Start, segment.End, point => (at - point).Length),
            (segment, node) => (node.Share * (segment.End - segment.Start), at - node.Place));

    /// <summary>Gauss nodes for the mean along a segment, on panels that are short beside their distance from the singularity.</summary>
    private static List<(Point Place, double Share)> Along(Point start, Point end, Func<Point, double> clearance)
    {
        var (nodes, rule) = (new List<(Point, double)>(), GaussRule.Of(start == end ? 1 : 6));
        Panel(0.5, 0.5);
        return nodes;

        void Panel(double middle, double half)
        {
            var distance = clearance(start + middle * (end - start));
            Require.That(distance > 0 && half > 1e-12, "receiver", "The receiver is on the source.");
            if (4 * half * (end - start).Length > distance)
            {
                Panel(middle - half / 2, half / 2);
                Panel(middle + half / 2, half / 2);
                return;
            }

            for (var i = 0; i < rule.Count; i++)
            {
                nodes.Add((start + (middle + half * rule.Nodes[i]) * (end - start), half * rule.Weights[i]));
            }
        }
    }
}
