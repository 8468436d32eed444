using EmCluster.Earth;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Elements;

/// <summary>
/// The earth seen along the strike. Its horizons are the interfaces and the levels of the blocks' tops and bottoms, sorted
/// by depth at each x, so that they touch where a block cuts an interface and never cross.
/// </summary>
internal sealed class Section
{
    private readonly ReliefProfile[] shapes;

    /// <summary>Creates the section.</summary>
    /// <param name="earth">The earth, whose relief must be two-dimensional.</param>
    /// <param name="window">Endless relief dies away within its own wavelength outside this range.</param>
    /// <param name="sliver">The least distance kept between horizons.</param>
    public Section(EarthModel earth, (double From, double To) window, double sliver)
    {
        (Earth, Window, Sliver) = (earth, window, sliver);
        shapes = [.. earth.Relief.Cast<ReliefProfile>()];
        var summit = earth.HasTopography ? Summit(0) : 0;
        var level = earth.Depths.Where((_, n) => shapes.All(shape => shape.InterfaceNumber != n));
        var faces = earth.Blocks.SelectMany(block => new[] { block.Top, block.Bottom });
        Levels = [.. faces.Where(z => z > summit && double.IsFinite(z)).Except(level)];
    }

    public EarthModel Earth { get; }

    public (double From, double To) Window { get; }

    public double Sliver { get; }

    public IReadOnlyList<ReliefProfile> Shapes => shapes;

    /// <summary>The depths at which blocks begin or end, other than those of level interfaces.</summary>
    public double[] Levels { get; }

    public int HorizonCount => Earth.Depths.Length + Levels.Length;

    public static bool IsEndless(ReliefProfile shape) => double.IsInfinity(shape.Extent.From);

    /// <summary>Where a shape is not level.</summary>
    public (double From, double To) ExtentOf(ReliefProfile shape) =>
        IsEndless(shape) ? (Window.From - FadeLength(shape), Window.To + FadeLength(shape)) : shape.Extent;

    /// <summary>The z of an interface when all relief is multiplied by a factor.</summary>
    public double InterfaceZ(int number, double x, double factor = 1)
    {
        var height = 0.0;
        foreach (var shape in shapes)
        {
            height += shape.InterfaceNumber == number ? shape.HeightAt(x) * Fade(shape, x) : 0;
        }

        return Earth.Depths[number] - factor * height;
    }

    /// <summary>About the least z of an interface, whether flat or not.</summary>
    public double Summit(int number)
    {
        const int Samples = 96;
        var places =
            from shape in shapes
            where shape.InterfaceNumber == number
            let extent = IsEndless(shape) ? (From: 0, To: FadeLength(shape)) : shape.Extent
            let even = Enumerable.Range(0, Samples + 1).Select(i => double.Lerp(extent.From, extent.To, (double)i / Samples))
            from x in even.Concat(shape.Corners)
            select Earth.InterfaceZ(number, x * Earth.AcrossStrike.X, x * Earth.AcrossStrike.Y);
        return places.Append(Earth.Depths[number]).Min();
    }

    /// <summary>Where a location in the strike's axes is.</summary>
    public Point Place(Location location, double factor = 1) =>
        new(location.X, location.Y, location.Z ?? InterfaceZ(0, location.X, factor));

    public bool IsInAir(Location location, double factor = 1) => location.Z < InterfaceZ(0, location.X, factor) - Sliver;

    /// <summary>The horizons' z, ascending from the ground.</summary>
    public double[] Horizons(double x, double factor = 1)
    {
        var (z, interfaces) = (new double[HorizonCount], Earth.Depths.Length);
        for (var i = 0; i < z.Length; i++)
        {
            z[i] = i < interfaces ? InterfaceZ(i, x, factor) : Levels[i - interfaces];
        }

        z.AsSpan(1).Sort();
        for (var i = 1; i < z.Length; i++)
        {
            z[i] = Math.Max(z[i], z[i - 1] + Sliver);
        }

        return z;
    }

    /// <summary>The air, each layer and then each block, as <see cref="MediumAt"/> counts them.</summary>
    public Medium[] MediaAt(double frequency) =>
    [
        .. Earth.MediaAt(frequency),
        .. Earth.Blocks.Select(block => Medium.Of(new(block.Resistivity), Math.Tau * frequency, Earth.DisplacementCurrents)),
    ];

    /// <summary>Which medium lies at a place in the ground. A factor of zero takes away the blocks with the relief.</summary>
    public int MediumAt(double x, double z, double factor = 1)
    {
        for (var i = Earth.Blocks.Length - 1; i >= 0 && factor != 0; i--)
        {
            var block = Earth.Blocks[i];
            if (x >= block.FromX && x < block.ToX && z >= block.Top && z < block.Bottom)
            {
                return Earth.Layers.Length + 1 + i;
            }
        }

        var layer = 1;
        while (layer < Earth.Layers.Length && z >= InterfaceZ(layer, x, factor))
        {
            layer++;
        }

        return layer;
    }

    private static double FadeLength(ReliefProfile shape) => 4 * shape.SmoothLength(0);

    private double Fade(ReliefProfile shape, double x)
    {
        var outside = Math.Max(Window.From - x, x - Window.To);
        return outside > 0 && IsEndless(shape) ? (1 + double.CosPi(Math.Min(1, outside / FadeLength(shape)))) / 2 : 1;
    }
}
