using System.Collections.Immutable;
using System.Numerics;
using EmCluster.Numerics;

namespace EmCluster.Gds;

/// <summary>A complex amplitude with its error.</summary>
public sealed record Measured
{
    /// <summary>Creates a value whose real and imaginary parts each have the standard deviation <paramref name="error"/>.</summary>
    public Measured(Complex value, double error) =>
        (Value, Error) = (new(Require.Finite(value.Real), Require.Finite(value.Imaginary)), Require.PositiveFinite(error));

    /// <summary>The amplitude, under the time factor exp(+iωt).</summary>
    public Complex Value { get; }

    /// <summary>One standard deviation of each part.</summary>
    public double Error { get; }
}

/// <summary>The field at one station of a profile.</summary>
public sealed record ProfileStation
{
    /// <summary>Creates the station.</summary>
    public ProfileStation(double x, Measured? bx, Measured? bz) => (X, Bx, Bz) = (x, bx, bz);

    /// <summary>Distance across the strike, in m.</summary>
    public double X { get; init; }

    /// <summary>The field along the profile, in nT; null if it was not measured.</summary>
    public Measured? Bx { get; init; }

    /// <summary>The downward field, in nT; null if it was not measured.</summary>
    public Measured? Bz { get; init; }

    /// <summary>The station's name.</summary>
    public string? Name { get; init; }
}

/// <summary>The anomalous internal field at one period, on the ground, across a strike along y.</summary>
public sealed record MagneticProfile
{
    internal const int MostStations = 250;

    /// <summary>Creates a profile of 2 to 250 stations, which are not all at one place.</summary>
    public MagneticProfile(IEnumerable<ProfileStation> stations)
    {
        Stations = [.. stations.OrderBy(station => Require.Finite(station.X))];
        Require.That(Stations.Length is >= 2 and <= MostStations, nameof(stations), $"From 2 to {MostStations} stations are needed.");
        Require.That(Length > 0, nameof(stations), "The stations must not all be at one place.");
        Require.That(Stations.All(station => (station.Bx ?? station.Bz) is not null), nameof(stations), "Each station needs a value.");
    }

    /// <summary>The stations, in order of x.</summary>
    public ImmutableArray<ProfileStation> Stations { get; }

    /// <summary>The x, in m, of a station whose field has been subtracted from all the others; null if none has.</summary>
    public double? ReferenceX { get; init => field = value is { } x ? Require.Finite(x) : null; }

    /// <summary>Whether each Bz is a tipper: a ratio to the total Bx, which is a normal field of 1 nT plus the anomaly.</summary>
    public bool HoldsTippers { get; private init; }

    /// <summary>The smooth fit across the stations that has been subtracted from them, if any.</summary>
    internal ArrayFit? Trend { get; init; }

    internal double Length => Stations[^1].X - Stations[0].X;

    /// <summary>Creates a profile whose stations each have no Bx, and as Bz their tipper along the profile.</summary>
    public static MagneticProfile OfTippers(IEnumerable<ProfileStation> stations)
    {
        var profile = new MagneticProfile(stations) { HoldsTippers = true };
        Require.That(profile.Stations.All(station => station.Bx is null), nameof(stations), "A tipper has no Bx.");
        return profile;
    }
}
