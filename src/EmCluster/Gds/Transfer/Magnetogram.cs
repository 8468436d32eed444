using EmCluster.Numerics;

namespace EmCluster.Gds;

/// <summary>The magnetic field at one time, in nT. A sample with a component that is not finite is a gap.</summary>
/// <param name="Time">In s, from an origin that all stations share.</param>
/// <param name="X">Towards north.</param>
/// <param name="Y">Towards east.</param>
/// <param name="Z">Downwards.</param>
internal readonly record struct MagneticSample(double Time, double X, double Y, double Z)
{
    internal bool IsGap => !double.IsFinite(Time + X + Y + Z);

    internal double this[int component] => component == 0 ? X : component == 1 ? Y : Z;
}

/// <summary>One station's record of the magnetic field.</summary>
internal sealed record Magnetogram
{
    /// <summary>Creates a record that is sampled every <paramref name="interval"/> seconds.</summary>
    public Magnetogram(string station, double interval, IEnumerable<MagneticSample> samples) =>
        (Station, Interval, Samples) = (station, Require.PositiveFinite(interval), samples);

    /// <summary>The station's name.</summary>
    public string Station { get; }

    /// <summary>The usual time between samples, in s.</summary>
    public double Interval { get; }

    /// <summary>The samples, in order of time. They are read once for an estimate, and not kept.</summary>
    public IEnumerable<MagneticSample> Samples { get; }

    /// <summary>Northing and easting, in m; needed only for a fit across the array.</summary>
    public (double X, double Y)? Place { get; init; }
}
