using EmCluster.Numerics;

namespace EmCluster.Earth;

/// <summary>A cell of a section, endless along the strike. It hangs from the ground, so its top and bottom follow the topography.</summary>
public sealed record EarthCell
{
    /// <summary>Creates the cell. Lengths are in m: x across the strike, depths below the local ground. Infinite is open.</summary>
    public EarthCell(double fromX, double toX, double top, double bottom, double resistivity)
    {
        (FromX, ToX) = (fromX, toX);
        (Top, Bottom) = (Math.Max(top, 0), bottom);
        Require.That(FromX < ToX, nameof(toX), "A cell must end after it starts.");
        Require.That(Top < Bottom, nameof(bottom), "A cell's bottom must lie below its top, and below the ground.");
        Resistivity = Require.PositiveFinite(resistivity);
    }

    /// <summary>The side of lesser x, in m; negative infinity for an open end.</summary>
    public double FromX { get; }

    /// <summary>The side of greater x, in m; infinity for an open end.</summary>
    public double ToX { get; }

    /// <summary>The top's depth below the local ground, in m; 0 for a top that is open or in the air.</summary>
    public double Top { get; }

    /// <summary>The bottom's depth below the local ground, in m; infinity for an open end.</summary>
    public double Bottom { get; }

    /// <summary>Resistivity, in Ω·m.</summary>
    public double Resistivity { get; }

    /// <summary>Whether a point is inside. The top and the side of lesser x belong to the cell.</summary>
    internal bool Contains(double x, double depth) => x >= FromX && x < ToX && depth >= Top && depth < Bottom;

    internal Medium MediumAt(double omega, bool displacementCurrents) => Medium.Of(new(Resistivity), omega, displacementCurrents);
}
