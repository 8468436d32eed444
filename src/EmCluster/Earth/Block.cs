using EmCluster.Numerics;

namespace EmCluster.Earth;

/// <summary>A body of rectangular section, endless along the strike.</summary>
public sealed record Block
{
    /// <summary>Creates the block. Lengths are in m: x across the strike, as for relief, and z down from the flat ground.</summary>
    public Block(double fromX, double toX, double top, double bottom, double resistivity)
    {
        Require.That(fromX < toX, nameof(toX), "A block must end after it starts.");
        Require.That(top < bottom, nameof(bottom), "A block's bottom must lie below its top.");
        (FromX, ToX, Top, Bottom, Resistivity) = (fromX, toX, Require.Finite(top), bottom, Require.PositiveFinite(resistivity));
    }

    /// <summary>The side of lesser x, in m; negative infinity for an open end.</summary>
    public double FromX { get; }

    /// <summary>The side of greater x, in m; infinity for an open end.</summary>
    public double ToX { get; }

    /// <summary>The top's z, in m. Any part above the ground is air.</summary>
    public double Top { get; }

    /// <summary>The bottom's z, in m; infinity for an open end.</summary>
    public double Bottom { get; }

    /// <summary>Resistivity, in Ω·m.</summary>
    public double Resistivity { get; }
}
