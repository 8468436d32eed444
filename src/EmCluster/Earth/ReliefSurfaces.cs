using System.Collections.Immutable;
using EmCluster.Numerics;

namespace EmCluster.Earth;

/// <summary>A dome or a basin: height · exp(−((x − x₀)/width)² − ((y − y₀)/widthY)²).</summary>
public sealed record GaussianDome : ReliefSurface
{
    /// <summary>Creates the dome; all lengths are in m.</summary>
    public GaussianDome(int interfaceNumber, double height, double x, double width, double y, double widthY)
        : base(interfaceNumber)
    {
        (Height, X, Y) = (Require.Finite(height), Require.Finite(x), Require.Finite(y));
        (Width, WidthY) = (Require.PositiveFinite(width), Require.PositiveFinite(widthY));
    }

    /// <summary>Height of the top, in m; negative for a basin.</summary>
    public double Height { get; }

    /// <summary>The top's x, in m.</summary>
    public double X { get; }

    /// <summary>The top's y, in m.</summary>
    public double Y { get; }

    /// <summary>Distance along x, in m, from the top to where the height is 1/e of it.</summary>
    public double Width { get; }

    /// <summary>The same along y.</summary>
    public double WidthY { get; }

    internal override (double FromX, double ToX, double FromY, double ToY) Extent =>
        (X - GaussianRidge.Reach * Width, X + GaussianRidge.Reach * Width, Y - GaussianRidge.Reach * WidthY,
            Y + GaussianRidge.Reach * WidthY);

    /// <inheritdoc/>
    public override double HeightAt(double x, double y)
    {
        var (u, v) = ((x - X) / Width, (y - Y) / WidthY);
        return Height * Math.Exp(-u * u - v * v);
    }

    internal override (double X, double Y) SlopeAt(double x, double y)
    {
        var height = HeightAt(x, y);
        return (-2 * (x - X) / (Width * Width) * height, -2 * (y - Y) / (WidthY * WidthY) * height);
    }
}

/// <summary>Heights on a rectangular grid, bilinear between its points, fading to zero over one more cell outside.</summary>
public sealed record GridRelief : ReliefSurface
{
    private readonly double[] linesX;
    private readonly double[] linesY;

    /// <summary>Creates the grid from ascending x and y and the heights, a row per y with x running fastest; all in m.</summary>
    public GridRelief(int interfaceNumber, IEnumerable<double> x, IEnumerable<double> y, IEnumerable<double> heights)
        : base(interfaceNumber)
    {
        (X, Y) = (Knots.Ascending(x, least: 2), Knots.Ascending(y, least: 2));
        Heights = [.. heights.Select(height => Require.Finite(height))];
        Require.That(Heights.Length == (long)X.Length * Y.Length, nameof(heights), "There must be one height for each x and y.");
        linesX = [2 * X[0] - X[1], .. X, 2 * X[^1] - X[^2]];
        linesY = [2 * Y[0] - Y[1], .. Y, 2 * Y[^1] - Y[^2]];
    }

    /// <summary>The columns' x, in m.</summary>
    public ImmutableArray<double> X { get; }

    /// <summary>The rows' y, in m.</summary>
    public ImmutableArray<double> Y { get; }

    /// <summary>Heights, in m, row after row.</summary>
    public ImmutableArray<double> Heights { get; }

    /// <summary>The columns' x with the border's, on which the height is zero.</summary>
    internal ReadOnlySpan<double> LinesX => linesX;

    /// <summary>The rows' y with the border's.</summary>
    internal ReadOnlySpan<double> LinesY => linesY;

    internal override (double FromX, double ToX, double FromY, double ToY) Extent => (linesX[0], linesX[^1], linesY[0], linesY[^1]);

    /// <inheritdoc/>
    public override double HeightAt(double x, double y) => Interpolate(x, y).Height;

    /// <summary>The height where <see cref="LinesX"/>[i] meets <see cref="LinesY"/>[j].</summary>
    internal double HeightOnLines(int i, int j) => i < 1 || j < 1 || i > X.Length || j > Y.Length ? 0 : Heights[(j - 1) * X.Length + i - 1];

    internal override (double X, double Y) SlopeAt(double x, double y) => Interpolate(x, y).Slope;

    private (double Height, (double X, double Y) Slope) Interpolate(double x, double y)
    {
        var (i, j) = (Knots.Before(linesX, x), Knots.Before(linesY, y));
        if (i < 0 || j < 0 || i > X.Length || j > Y.Length)
        {
            return default;
        }

        var (dx, dy) = (linesX[i + 1] - linesX[i], linesY[j + 1] - linesY[j]);
        var (u, v) = ((x - linesX[i]) / dx, (y - linesY[j]) / dy);
        var (h00, h10, h01, h11) = (HeightOnLines(i, j), HeightOnLines(i + 1, j), HeightOnLines(i, j + 1), HeightOnLines(i + 1, j + 1));
        var (near, far) = (double.Lerp(h00, h10, u), double.Lerp(h01, h11, u));
        return (double.Lerp(near, far, v), (double.Lerp(h10 - h00, h11 - h01, v) / dx, (far - near) / dy));
    }
}
