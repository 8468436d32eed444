using System.Collections.Immutable;
using EmCluster.Numerics;

namespace EmCluster.Earth;

/// <summary>Layers under the air, with any relief on their interfaces and any cells and blocks in them. z = 0 is the flat ground.</summary>
public sealed record EarthModel
{
    /// <summary>Creates a flat earth from its layers, top down; the last, and only the last, has no thickness.</summary>
    public EarthModel(params IEnumerable<Layer> layers)
    {
        Layers = [.. layers];
        Require.That(Layers.Length > 0, nameof(layers), "There must be at least one layer.");
        Require.That(
            Layers.Index().All(entry => double.IsInfinity(entry.Item.Thickness) == (entry.Index == Layers.Length - 1)),
            nameof(layers),
            "Every layer but the last needs a thickness, and the last has none.");
        var depth = 0.0;
        Depths = [0, .. Layers.SkipLast(1).Select(layer => depth += layer.Thickness)];
    }

    /// <summary>The layers, top down.</summary>
    public ImmutableArray<Layer> Layers { get; }

    /// <summary>Undulations of the interfaces.</summary>
    public ImmutableArray<ReliefShape> Relief
    {
        get;
        init
        {
            Require.That(
                value.All(shape => shape.InterfaceNumber < Layers.Length), nameof(Relief), "The basement has no base to carry relief.");
            field = value;
        }
    } = [];

    /// <summary>Whether interfaces may meet. One that would rise above the interface over it is cut off, so layers pinch out.</summary>
    public bool Outcrops { get; init; }

    /// <summary>The cells of a section, which lie over the layers and must not overlap.</summary>
    public ImmutableArray<EarthCell> Cells
    {
        get;
        init => field = CellOverlap.Find(value) is var (first, second)
            ? throw new ArgumentException($"Cells {first} and {second} overlap.", nameof(Cells))
            : value;
    } = [];

    /// <summary>Two-dimensional bodies, which lie over the layers and cells; a later one lies over an earlier one.</summary>
    public ImmutableArray<Block> Blocks { get; init; } = [];

    /// <summary>A thin sheet on top of the layers. It does not combine with relief, cells or blocks.</summary>
    public ThinSheet? Sheet { get; init; }

    /// <summary>The azimuth, in degrees, along which two-dimensional relief, cells and blocks are uniform.</summary>
    public double Strike { get; init => field = Require.Finite(value, nameof(Strike)); } = 90;

    /// <summary>Whether displacement currents flow. Without them the earth is quasi-static and the air an insulator.</summary>
    public bool DisplacementCurrents { get; init; }

    /// <summary>Whether there is nothing but level layers and a uniform sheet.</summary>
    public bool IsFlat => Relief.IsEmpty && !HasBodies && !HasPatches;

    /// <summary>The flat z of each interface, the ground first.</summary>
    internal ImmutableArray<double> Depths { get; }

    /// <summary>The unit vector along which the x of two-dimensional structure is measured.</summary>
    internal Point AcrossStrike => Point.Direction(Strike - 90);

    internal bool HasTopography => Relief.Any(shape => shape.InterfaceNumber == 0);

    /// <summary>Whether there are blocks or cells.</summary>
    internal bool HasBodies => !Blocks.IsEmpty || !Cells.IsEmpty;

    internal bool HasPatches => Sheet is { Patches.IsEmpty: false };

    /// <summary>The same layers and uniform sheet, with no relief, cells, blocks or patches.</summary>
    public EarthModel Flattened() =>
        this with { Relief = [], Cells = [], Blocks = [], Sheet = Sheet is null ? null : Sheet with { Patches = [] } };

    /// <summary>The z, in m, of an interface (0 is the ground) at a place on the map, after any cutting off.</summary>
    public double InterfaceZ(int interfaceNumber, double x, double y)
    {
        var z = UncutZ(interfaceNumber, x, y);
        for (var above = 0; Outcrops && above < interfaceNumber; above++)
        {
            z = Math.Max(z, UncutZ(above, x, y));
        }

        return z;
    }

    /// <summary>The z that an interface's own relief gives it, whether or not another cuts it off.</summary>
    internal double UncutZ(int interfaceNumber, double x, double y)
    {
        var z = Depths[interfaceNumber];
        foreach (var shape in Relief)
        {
            if (shape.InterfaceNumber == interfaceNumber)
            {
                z -= shape is ReliefProfile profile
                    ? profile.HeightAt(new Point(x, y, 0).Dot(AcrossStrike))
                    : ((ReliefSurface)shape).HeightAt(x, y);
            }
        }

        return z;
    }

    /// <summary>The air and then each layer, so that interface n lies between entries n and n + 1.</summary>
    internal Medium[] MediaAt(double frequency) =>
    [
        Medium.Air(Math.Tau * frequency, DisplacementCurrents),
        .. Layers.Select(layer => Medium.Of(layer, Math.Tau * frequency, DisplacementCurrents)),
    ];
}
