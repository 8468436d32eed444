using EmCluster.Numerics;

namespace EmCluster.Surveys;

/// <summary>A station that reads E and H.</summary>
public sealed record Receiver
{
    /// <summary>Creates a receiver; without <paramref name="z"/> it lies on the real ground.</summary>
    public Receiver(string name, double x, double y, double? z = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        (Name, Location) = (name, new(x, y, z));
    }

    /// <summary>The name in the result tables.</summary>
    public string Name { get; }

    /// <summary>The centre.</summary>
    public Location Location { get; }

    /// <summary>Direction of the sensors' x axis and of the receiver's wire, in degrees from x towards y.</summary>
    public double Azimuth { get; init => field = Require.Finite(value, nameof(Azimuth)); }

    /// <summary>Length on the map, in m, of the wire along which Ex and Ey are averaged; 0 for a point.</summary>
    public double Length { get; init => field = Require.Between(value, 0, double.MaxValue, nameof(Length)); }

    /// <summary>The line that the station belongs to, for the sounding table and the report.</summary>
    public string? Line { get; init; }

    /// <summary>From the centre to the wire's forward end.</summary>
    internal Point HalfWire => Length / 2 * Point.Direction(Azimuth);
}
