using System.Collections.Immutable;
using EmCluster.Numerics;

namespace EmCluster.Surveys;

/// <summary>A place on the ground and what was measured there. It is known by its line and name together; null means unknown.</summary>
public sealed record Station
{
    /// <summary>Creates a station with no position and no data.</summary>
    public Station(string name) => Name = name;

    /// <summary>The name, as its file spells it.</summary>
    public string Name { get; init => field = string.IsNullOrWhiteSpace(value) ? throw new ArgumentException("A name is needed.") : value; }

    /// <summary>The survey line, as its file spells it.</summary>
    public string? Line { get; init; }

    /// <summary>Northing, in m.</summary>
    public double? X { get; init => field = Optional.Finite(value); }

    /// <summary>Easting, in m.</summary>
    public double? Y { get; init => field = Optional.Finite(value); }

    /// <summary>Minus the elevation of the ground, in m.</summary>
    public double? Z { get; init => field = Optional.Finite(value); }

    /// <summary>Degrees north.</summary>
    public double? Latitude { get; init => field = value is { } angle ? Require.Between(angle, -90, 90, nameof(Latitude)) : null; }

    /// <summary>Degrees east.</summary>
    public double? Longitude { get; init => field = value is { } angle ? Require.Between(angle, -180, 180, nameof(Longitude)) : null; }

    /// <summary>Direction of the sensors' x axis, in degrees from north towards east.</summary>
    public double? Azimuth { get; init => field = Optional.Finite(value); }

    /// <summary>Length of the receiver dipole, in m.</summary>
    public double? Length { get; init => field = Optional.Positive(value); }

    /// <summary>Apparent resistivities and phases, in the file's order. A frequency may occur twice.</summary>
    public ImmutableArray<SoundingValue> Values { get; init; } = [];

    /// <summary>Vertical-field transfer functions, in the file's order.</summary>
    public ImmutableArray<Tipper> Tippers { get; init; } = [];

    /// <summary>Whether the file says that a transmitter was used, even if it does not say where that was.</summary>
    public bool IsControlledSource { get; init; }

    /// <summary>The file that the station was read from.</summary>
    public string? FileName { get; internal init; }

    /// <summary>Why some of the station's rows in a table could not be read, and were left out; null if all could.</summary>
    public string? Fault { get; internal init; }

    /// <summary>How messages name the station.</summary>
    internal string Label => Line is null ? Name : $"{Name} (line {Line})";

    /// <summary>Direction of the x axis in which one of <see cref="Values"/> is given; north if the station's is unknown.</summary>
    public double AzimuthOf(SoundingValue value) => (Azimuth ?? 0) + value.Rotation;

    /// <summary>Names some stations in a message, and counts the rest.</summary>
    internal static string List(IReadOnlyList<Station> stations)
    {
        var line = stations.Count > 1 && stations.All(station => station.Line == stations[0].Line) ? stations[0].Line : null;
        var names = stations.Take(8).Select(station => line is null ? station.Label : station.Name);
        return $"station{(stations.Count == 1 ? "" : "s")} {string.Join(", ", names)}"
            + (stations.Count > 8 ? $" and {stations.Count - 8} more" : "") + (line is null ? "" : $" (line {line})");
    }
}
