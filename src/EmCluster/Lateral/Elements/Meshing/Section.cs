using EmCluster.Earth;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Elements.Meshing;

/// <summary>
/// The earth seen along the strike. Its regions are numbered: the air, each layer, each cell and then each block. A Taylor series is
/// meshed on the flat earth, and its mesh is then bent by a factor on the relief.
/// </summary>
internal sealed class Section
{
    public const int Air = 0;

    /// <summary>Within this share of a layer's thickness from an interface, a bent mesh moves with it and keeps its shape.</summary>
    public const double RigidShare = 0.4;

    /// <summary>Creates the section.</summary>
    /// <param name="earth">The earth, whose relief must be two-dimensional.</param>
    /// <param name="window">Endless relief dies away outside this range.</param>
    /// <param name="sliver">Lines nearer than this are one.</param>
    /// <param name="isSeries">Whether the flat earth is meshed.</param>
    public Section(EarthModel earth, (double From, double To) window, double sliver, bool isSeries)
    {
        Earth = earth;
        Sliver = sliver;
        IsSeries = isSeries;
        var shapes = earth.Relief.Cast<ReliefProfile>().ToLookup(shape => shape.InterfaceNumber);
        Reliefs = [.. earth.Depths.Select((_, number) => new InterfaceRelief(shapes[number], window))];
        Interfaces = [.. earth.Depths.Select((depth, number) => new Curve(0, depth, 0, (Reliefs[number], MeshedFactor)))];
    }

    public EarthModel Earth { get; }

    public double Sliver { get; }

    public bool IsSeries { get; }

    /// <summary>The factor on the relief for which the mesh is made.</summary>
    public double MeshedFactor => IsSeries ? 0 : 1;

    public InterfaceRelief[] Reliefs { get; }

    /// <summary>The meshed interfaces, the ground first, before any cuts off another.</summary>
    public Curve[] Interfaces { get; }

    public Curve Ground => Interfaces[0];

    public int FirstCell => 1 + Earth.Layers.Length;

    public int FirstBlock => FirstCell + Earth.Cells.Length;

    /// <summary>The line at a depth below the local ground.</summary>
    public Curve Below(double depth) => new(0, depth, 0, (Reliefs[0], MeshedFactor));

    /// <summary>The z of an interface, uncut, when all relief is multiplied by a factor.</summary>
    public double InterfaceZ(int number, double x, double factor) => Earth.Depths[number] - factor * Reliefs[number].HeightAt(x);

    /// <summary>Where a location in the strike's axes is; by default on the meshed earth.</summary>
    public Point Place(Location location, double? factor = null) =>
        new(location.X, location.Y, location.Z ?? InterfaceZ(0, location.X, factor ?? MeshedFactor));

    /// <summary>Whether a location is above the meshed ground.</summary>
    public bool IsInAir(Location location) => location.Z < Ground.Z(location.X) - Sliver;

    /// <summary>The medium of each region.</summary>
    public Medium[] MediaAt(double frequency) =>
    [
        .. Earth.MediaAt(frequency),
        .. Earth.Cells.Select(cell => cell.MediumAt(Math.Tau * frequency, Earth.DisplacementCurrents)),
        .. Earth.Blocks.Select(block => block.MediumAt(Math.Tau * frequency, Earth.DisplacementCurrents)),
    ];

    /// <summary>The region that a place under the ground would be in if there were no cells or blocks.</summary>
    public int LayerAt(double x, double z)
    {
        // Stopping at the first interface below is what cuts off the deeper ones that rise above it.
        var layer = 1;
        while (layer < Interfaces.Length && z >= Interfaces[layer].Z(x))
        {
            layer++;
        }

        return layer;
    }

    /// <summary>How far the whole relief lifts a place of the flat earth, in a mesh whose top and bottom stay.</summary>
    public double Lift(double x, double z, (double Top, double Bottom) extent)
    {
        var above = Knots.Before(Earth.Depths.AsSpan(), z);
        if (above < 0)
        {
            return Reliefs[0].HeightAt(x) * (1 - z / extent.Top);
        }

        var top = Earth.Depths[above];
        if (above + 1 == Earth.Depths.Length)
        {
            return Reliefs[above].HeightAt(x) * (extent.Bottom - z) / (extent.Bottom - top);
        }

        var share = (z - top) / (Earth.Depths[above + 1] - top);
        var followsLower = Math.Clamp((share - RigidShare) / (1 - 2 * RigidShare), 0, 1);
        return double.Lerp(Reliefs[above].HeightAt(x), Reliefs[above + 1].HeightAt(x), followsLower);
    }
}
