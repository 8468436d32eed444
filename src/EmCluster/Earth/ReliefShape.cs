using EmCluster.Numerics;

namespace EmCluster.Earth;

/// <summary>An undulation of one interface. Heights are upwards from its flat position, and shapes on one interface add.</summary>
public abstract record ReliefShape
{
    private protected ReliefShape(int interfaceNumber) => InterfaceNumber = (int)Require.Between(interfaceNumber, 0, int.MaxValue);

    /// <summary>0 is the ground, n the base of layer n.</summary>
    public int InterfaceNumber { get; }
}

/// <summary>Two-dimensional relief: uniform along <see cref="EarthModel.Strike"/>, and a function of the distance across it.</summary>
public abstract record ReliefProfile : ReliefShape
{
    private protected ReliefProfile(int interfaceNumber)
        : base(interfaceNumber)
    {
    }

    /// <summary>Outside this range the height is constant, to rounding.</summary>
    internal abstract (double From, double To) Extent { get; }

    /// <summary>Where the slope jumps, ascending.</summary>
    internal virtual IReadOnlyList<double> Corners => [];

    /// <summary>Height, in m, at <paramref name="x"/> metres from the origin along the azimuth strike − 90°.</summary>
    public abstract double HeightAt(double x);

    /// <summary>d(height)/dx; at a corner, that of the side of greater x.</summary>
    internal abstract double SlopeAt(double x);

    /// <summary>A distance from <paramref name="x"/> within which a polynomial of low degree follows the shape.</summary>
    internal abstract double SmoothLength(double x);
}

/// <summary>Three-dimensional relief, placed by map coordinates whatever the strike.</summary>
public abstract record ReliefSurface : ReliefShape
{
    private protected ReliefSurface(int interfaceNumber)
        : base(interfaceNumber)
    {
    }

    /// <summary>Outside this rectangle the height is zero, to rounding.</summary>
    internal abstract (double FromX, double ToX, double FromY, double ToY) Extent { get; }

    /// <summary>Height, in m, at a place on the map.</summary>
    public abstract double HeightAt(double x, double y);

    /// <summary>The gradient of the height.</summary>
    internal abstract (double X, double Y) SlopeAt(double x, double y);
}
