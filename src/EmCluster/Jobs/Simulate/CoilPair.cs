using System.Numerics;
using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Simulate;

/// <summary>A magnetic dipole, read by a coil parallel to it.</summary>
internal readonly struct CoilPair
{
    private readonly Point axis;
    private readonly Complex primary;

    public CoilPair(EarthModel earth, MagneticDipole source, Receiver receiver, double frequency)
    {
        var (from, to) = (source.Location.On(earth), receiver.Location.On(earth));
        var free = FreeSpace.Read(source, receiver, frequency, earth).H;
        (Middle, Separation, axis) = (0.5 * (from + to), (to - from).Length, Point.Direction(source.Azimuth, source.Dip));

        // Null-coupled coils have no primary field to measure against.
        primary = free.Dot(axis).Magnitude > 1e-6 * free.Length ? free.Dot(axis) : Complex.NaN;
    }

    public Point Middle { get; }

    public double Separation { get; }

    /// <summary>The secondary field in per cent of the free-space one: in-phase as the real part, quadrature as the imaginary.</summary>
    public Complex PerCent(Field total) => 100 * (total.H.Dot(axis) - primary) / primary;

    public double PerCent(double deviation) => 100 * deviation / primary.Magnitude;
}
