using System.Numerics;
using EmCluster.Earth;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Layered;

/// <summary>
/// The closed-form, quasi-static fields on the surface of a uniform earth: Wait (1961), as in Boerner et al. (1993) eq. 2–3 with the
/// signs of H turned for z down, and Ward and Hohmann (1988) section 4 for the magnetic dipole. Wires are integrated to about 1e-8.
/// </summary>
public sealed class HalfSpace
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
    /// <exception cref="ArgumentException"><see cref="Covers"/> is false, or the receiver is on the source.</exception>
    public Field FieldAt(Source source, Receiver receiver, double frequency)
    {
        var gamma = Complex.Sqrt(new(0, Math.Tau * Require.PositiveFinite(frequency) * Vacuum.Mu0 / Resistivity));
        return new HalfSpacePair(source, receiver).FieldOver(Resistivity, gamma);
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
}
