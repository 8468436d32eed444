using System.Collections.Immutable;
using EmCluster.Numerics;

namespace EmCluster.Surveys;

/// <summary>A transmitter, or the natural field.</summary>
public abstract record Source
{
    private protected Source(string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        Name = name;
    }

    /// <summary>The name in the result tables.</summary>
    public string Name { get; }

    /// <summary>The source's own receivers, used in place of the survey's; null to use those.</summary>
    public ImmutableArray<Receiver>? Receivers { get; init; }
}

/// <summary>A current along straight segments. Between two points without a z it is draped over the ground.</summary>
public abstract record Cable : Source
{
    private protected Cable(string name, IEnumerable<Location> points, double current, int leastPoints)
        : base(name)
    {
        (Points, Current) = ([.. points], Require.Finite(current));
        Require.That(Points.Distinct().Count() >= leastPoints, nameof(points), $"There must be at least {leastPoints} different points.");
    }

    /// <summary>The corners, in the direction of the current.</summary>
    public ImmutableArray<Location> Points { get; }

    /// <summary>Current, in A.</summary>
    public double Current { get; }

    /// <summary>The segments of non-zero length, a loop's closing one included.</summary>
    internal IEnumerable<(Location Start, Location End)> Segments =>
        Points.Zip(this is WireLoop ? [.. Points.Skip(1), Points[0]] : Points.Skip(1)).Where(segment => segment.First != segment.Second);
}

/// <summary>A wire grounded at both ends; the current runs from the first point to the last.</summary>
public sealed record GroundedWire : Cable
{
    /// <summary>Creates the wire.</summary>
    public GroundedWire(string name, IEnumerable<Location> points, double current = 1)
        : base(name, points, current, leastPoints: 2)
    {
    }
}

/// <summary>An insulated loop, closed from the last point to the first. Turning from x towards y gives a moment along +z.</summary>
public sealed record WireLoop : Cable
{
    /// <summary>Creates the loop.</summary>
    public WireLoop(string name, IEnumerable<Location> points, double current = 1)
        : base(name, points, current, leastPoints: 3)
    {
    }
}

/// <summary>A point source.</summary>
public abstract record Dipole : Source
{
    private protected Dipole(string name, Location location, double azimuth, double dip, double moment)
        : base(name) => (Location, Azimuth, Dip, Moment) = (location, Require.Finite(azimuth), Require.Finite(dip), Require.Finite(moment));

    /// <summary>Where it is.</summary>
    public Location Location { get; }

    /// <summary>Direction of the moment, in degrees from x towards y.</summary>
    public double Azimuth { get; }

    /// <summary>Degrees by which the moment points below the horizontal.</summary>
    public double Dip { get; }

    /// <summary>Current × length in A·m, or current × area in A·m².</summary>
    public double Moment { get; }

    internal Point MomentVector => Moment * Point.Direction(Azimuth, Dip);
}

/// <summary>A short grounded wire.</summary>
public sealed record ElectricDipole : Dipole
{
    /// <summary>Creates the dipole; angles are in degrees and the moment in A·m.</summary>
    public ElectricDipole(string name, Location location, double azimuth = 0, double dip = 0, double moment = 1)
        : base(name, location, azimuth, dip, moment)
    {
    }
}

/// <summary>A small coil. A level one has a dip of 90°.</summary>
public sealed record MagneticDipole : Dipole
{
    /// <summary>Creates the dipole; angles are in degrees and the moment in A·m².</summary>
    public MagneticDipole(string name, Location location, double azimuth = 0, double dip = 0, double moment = 1)
        : base(name, location, azimuth, dip, moment)
    {
    }
}

/// <summary>An endless current along +y, such as an electrojet.</summary>
public sealed record LineSource : Source
{
    /// <summary>Creates the line; without <paramref name="z"/> it lies on the real ground.</summary>
    public LineSource(string name, double x, double? z = null, double current = 1)
        : base(name) => (Location, Current) = (new(x, 0, z), Require.Finite(current));

    /// <summary>Where the line crosses y = 0.</summary>
    public Location Location { get; }

    /// <summary>Current, in A.</summary>
    public double Current { get; }
}

/// <summary>The natural field, scaled so that H on the flat ground is 1 A/m along <see cref="Azimuth"/> + 90°.</summary>
public sealed record PlaneWave : Source
{
    /// <summary>Creates the wave.</summary>
    public PlaneWave(string name, double azimuth = 0)
        : base(name) => Azimuth = Require.Finite(azimuth);

    /// <summary>Direction of E, in degrees from x towards y.</summary>
    public double Azimuth { get; }
}
