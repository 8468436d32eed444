using EmCluster.Earth;
using EmCluster.Numerics;

namespace EmCluster.Surveys;

/// <summary>A place, in m: x north, y east, z down.</summary>
public readonly record struct Location
{
    /// <summary>Creates a place; without <paramref name="z"/> it lies on the real ground.</summary>
    public Location(double x, double y, double? z = null) =>
        (X, Y, Z) = (Require.Finite(x), Require.Finite(y), z is { } depth ? Require.Finite(depth, nameof(z)) : null);

    /// <summary>Northing, in m.</summary>
    public double X { get; }

    /// <summary>Easting, in m.</summary>
    public double Y { get; }

    /// <summary>Depth below the flat ground, in m; null on the real ground. A point on an interface belongs to the layer below.</summary>
    public double? Z { get; }

    /// <summary>Where the place is when the ground is flat.</summary>
    internal Point OnFlatEarth => new(X, Y, Z ?? 0);

    internal Point On(EarthModel earth) => new(X, Y, Z ?? earth.InterfaceZ(0, X, Y));
}
