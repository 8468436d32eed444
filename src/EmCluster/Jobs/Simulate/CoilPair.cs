using System.Numerics;
using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Simulate;

/// <summary>A magnetic dipole, read by a coil parallel to it and by one at right angles.</summary>
internal readonly struct CoilPair
{
    private readonly Point axis;
    private readonly Point perpendicular;
    private readonly FieldVector free;
    private readonly Complex primary;

    public CoilPair(EarthModel earth, MagneticDipole source, Receiver receiver, double frequency)
    {
        var (from, to) = (source.Location.On(earth), receiver.Location.On(earth));
        free = FreeSpace.Read(source, receiver, frequency, earth).H;
        Middle = 0.5 * (from + to);
        Separation = (to - from).Length;
        axis = Point.Direction(source.Azimuth, source.Dip);
        perpendicular = PerpendicularAxis(axis, from - to);

        // Null-coupled coils have no primary field to measure against.
        primary = free.Dot(axis).Magnitude > 1e-6 * free.Length ? free.Dot(axis) : Complex.NaN;
    }

    public Point Middle { get; }

    public double Separation { get; }

    /// <summary>The secondary field in per cent of the free-space one: in-phase as the real part, quadrature as the imaginary.</summary>
    public Complex PerCent(Field total) => 100 * (total.H.Dot(axis) - primary) / primary;

    public double PerCent(double deviation) => 100 * deviation / primary.Magnitude;

    /// <summary>The same for the perpendicular coil, which instruments measure against the parallel one's primary field.</summary>
    public Complex PerpendicularPerCent(Field total) => 100 * (total.H - free).Dot(perpendicular) / primary;

    /// <summary>
    /// At right angles to the transmitter's axis, in the plane of that and the line of the pair; upright for a pair on one level axis.
    /// It points so that the quadrature over a conductor is positive, as a level transmitter's parallel coil's is.
    /// </summary>
    private static Point PerpendicularAxis(Point axis, Point towardsSource)
    {
        Point Across(Point way) => way - way.Dot(axis) * axis;
        var across = Across(towardsSource);
        across = across.Length > 1e-6 * towardsSource.Length ? (axis.Z < 0 ? -1 : 1) * across
            : Math.Sign(axis.Dot(towardsSource)) * Across(new(0, 0, 1));
        return 1 / across.Length * across;
    }
}
