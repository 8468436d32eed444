using System.Numerics;
using EmCluster.Earth;

namespace EmCluster.Gds;

/// <summary>Which station and component a datum belongs to.</summary>
internal readonly record struct Reading(int Station, bool IsVertical);

/// <summary>
/// How a profile's data come from the field of a real current. Fields are held as Bx + i·Bz, in nT, which is analytic in the
/// current's place.
/// </summary>
internal sealed class Sensing(MagneticProfile profile, Reading[] readings)
{
    /// <summary>μ0/2π, in nT·m/A.</summary>
    public const double Strength = 1e9 * Vacuum.Mu0 / Math.Tau;

    private readonly int stations = profile.Stations.Length;
    private readonly ArrayFit? trend = profile.Trend;

    /// <summary>Where the field is needed: at each station, then at the reference station if there is one.</summary>
    public double[] Places { get; } =
        [.. profile.Stations.Select(station => station.X), .. profile.ReferenceX is { } x ? [x] : Array.Empty<double>()];

    public Reading[] Readings => readings;

    /// <summary>Whether a uniform Bx would show in the data, and not be taken away as part of a normal field.</summary>
    public bool SeesUniformField => trend is null && Places.Length == stations && Array.Exists(readings, reading => !reading.IsVertical);

    /// <summary>The field, at a distance along the ground, of 1 A along +y at a depth.</summary>
    public static Complex OfLine(double distance, double depth) =>
        -Strength / (distance * distance + depth * depth) * new Complex(depth, distance);

    /// <summary>The integral of that over x and z, whose double difference between a cell's corners is the field of 1 A/m².</summary>
    /// <param name="u">The corner's x less the station's.</param>
    /// <param name="z">The corner's depth.</param>
    public static Complex OfCorner(double u, double z)
    {
        var (log, angle) = (u == 0 && z == 0 ? 0 : Math.Log(u * u + z * z) / 2, Math.Atan2(z, Math.Abs(u)));
        return Strength * new Complex(-u * log - z * Math.Sign(u) * (Math.PI / 2 - angle), z * log + Math.Abs(u) * angle);
    }

    public bool IsSameAs(Sensing other) => trend == other.trend && stations == other.stations
        && Places.AsSpan().SequenceEqual(other.Places) && readings.AsSpan().SequenceEqual(other.Readings);

    /// <summary>Takes from the field at each place whatever was taken from the data as normal.</summary>
    public void RemoveNormal(Span<Complex> fields)
    {
        trend?.Remove(fields[..stations]);
        for (var i = fields.Length > stations ? 0 : stations; i < stations; i++)
        {
            fields[i] -= fields[stations];
        }
    }

    /// <summary>The data that the field at each place gives; the fields are overwritten.</summary>
    public void Read(Span<Complex> fields, Span<double> data)
    {
        RemoveNormal(fields);
        for (var i = 0; i < readings.Length; i++)
        {
            data[i] = readings[i].IsVertical ? fields[readings[i].Station].Imaginary : fields[readings[i].Station].Real;
        }
    }
}
