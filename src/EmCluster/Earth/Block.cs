using System.Collections.Immutable;
using EmCluster.Numerics;

namespace EmCluster.Earth;

/// <summary>A body whose section is a rectangle or a polygon, endless along the strike. Any part above the ground is air.</summary>
public sealed record Block
{
    private readonly double? verticalResistivity;

    /// <summary>Creates a rectangle. Lengths are in m: x across the strike, as for relief, and z down from the flat ground.</summary>
    public Block(double fromX, double toX, double top, double bottom, double resistivity)
    {
        Require.That(fromX < toX, nameof(toX), "A block must end after it starts.");
        Require.That(top < bottom, nameof(bottom), "A block's bottom must lie below its top.");
        (FromX, ToX) = (fromX, toX);
        (Top, Bottom) = (Require.Finite(top), bottom);
        Resistivity = Require.PositiveFinite(resistivity);
    }

    /// <summary>Creates a polygon from its corners, in either direction. It is closed for you, and must not cross itself.</summary>
    public Block(IEnumerable<(double X, double Z)> points, double resistivity)
    {
        (double X, double Z)[] given = [.. points];
        if (Polygon.Fault(given) is { } fault)
        {
            throw new ArgumentException($"The points are no polygon: {fault}.", nameof(points));
        }

        Points = [.. Polygon.DistinctCorners(given).Select(index => given[index])];
        (FromX, ToX) = (Points.Min(point => point.X), Points.Max(point => point.X));
        (Top, Bottom) = (Points.Min(point => point.Z), Points.Max(point => point.Z));
        Resistivity = Require.PositiveFinite(resistivity);
    }

    /// <summary>A polygon's corners, in m, none of them repeated; empty for a rectangle.</summary>
    public ImmutableArray<(double X, double Z)> Points { get; } = [];

    /// <summary>The least x, in m; negative infinity for an open end.</summary>
    public double FromX { get; }

    /// <summary>The greatest x, in m; infinity for an open end.</summary>
    public double ToX { get; }

    /// <summary>The least z, in m.</summary>
    public double Top { get; }

    /// <summary>The greatest z, in m; infinity for an open end.</summary>
    public double Bottom { get; }

    /// <summary>Horizontal resistivity at zero frequency, in Ω·m.</summary>
    public double Resistivity { get; }

    /// <summary>Vertical resistivity at zero frequency, in Ω·m; the horizontal one unless set.</summary>
    public double VerticalResistivity
    {
        get => verticalResistivity ?? Resistivity;
        init => verticalResistivity = Require.PositiveFinite(value, nameof(VerticalResistivity));
    }

    /// <summary>Induced polarization, which scales both resistivities.</summary>
    public ColeCole? ColeCole { get; init; }

    /// <summary>Whether a point of the section is inside. The top and the side of lesser x belong to the block.</summary>
    internal bool Contains(double x, double z) =>
        x >= FromX && x < ToX && z >= Top && z < Bottom && (Points.IsEmpty || Polygon.Contains(Points.AsSpan(), x, z));

    internal Medium MediumAt(double omega, bool displacementCurrents) =>
        Medium.Of(new(Resistivity) { VerticalResistivity = VerticalResistivity, ColeCole = ColeCole }, omega, displacementCurrents);
}
