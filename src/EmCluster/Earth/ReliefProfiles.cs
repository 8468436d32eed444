using System.Collections.Immutable;
using EmCluster.Numerics;

namespace EmCluster.Earth;

/// <summary>A ridge or a valley: height · exp(−((x − centre)/width)²).</summary>
public sealed record GaussianRidge : ReliefProfile
{
    /// <summary>Beyond this many widths a Gaussian is below rounding.</summary>
    internal const double Reach = 6;

    /// <summary>Creates the ridge; all lengths are in m.</summary>
    public GaussianRidge(int interfaceNumber, double height, double x, double width)
        : base(interfaceNumber) => (Height, X, Width) = (Require.Finite(height), Require.Finite(x), Require.PositiveFinite(width));

    /// <summary>Height of the crest, in m; negative for a valley.</summary>
    public double Height { get; }

    /// <summary>Position of the crest across the strike, in m.</summary>
    public double X { get; }

    /// <summary>Distance, in m, from the crest to where the height is 1/e of it.</summary>
    public double Width { get; }

    internal override (double From, double To) Extent => (X - Reach * Width, X + Reach * Width);

    /// <inheritdoc/>
    public override double HeightAt(double x) => Height * Math.Exp(-(x - X) * (x - X) / (Width * Width));

    internal override double SlopeAt(double x) => -2 * (x - X) / (Width * Width) * HeightAt(x);

    internal override double SmoothLength(double x) => Math.Max(Width, Math.Abs(x - X) - 4 * Width);
}

/// <summary>Endless hills: height · cos(2π(x − crest)/wavelength).</summary>
public sealed record CosineRelief : ReliefProfile
{
    /// <summary>Creates the hills; all lengths are in m.</summary>
    public CosineRelief(int interfaceNumber, double height, double wavelength, double x = 0)
        : base(interfaceNumber) =>
        (Height, Wavelength, X) = (Require.Finite(height), Require.PositiveFinite(wavelength), Require.Finite(x));

    /// <summary>Amplitude, in m.</summary>
    public double Height { get; }

    /// <summary>Distance between crests, in m.</summary>
    public double Wavelength { get; }

    /// <summary>Position of one crest across the strike, in m.</summary>
    public double X { get; }

    internal override (double From, double To) Extent => (double.NegativeInfinity, double.PositiveInfinity);

    /// <inheritdoc/>
    public override double HeightAt(double x) => Height * double.CosPi(2 * (x - X) / Wavelength);

    internal override double SlopeAt(double x) => -Height * Math.Tau / Wavelength * double.SinPi(2 * (x - X) / Wavelength);

    internal override double SmoothLength(double x) => Wavelength / 4;
}

/// <summary>A smooth step: height · (1 + tanh((x − centre)/width))/2.</summary>
public sealed record StepRelief : ReliefProfile
{
    /// <summary>Creates the step; all lengths are in m.</summary>
    public StepRelief(int interfaceNumber, double height, double x, double width)
        : base(interfaceNumber) => (Height, X, Width) = (Require.Finite(height), Require.Finite(x), Require.PositiveFinite(width));

    /// <summary>The rise towards greater x, in m.</summary>
    public double Height { get; }

    /// <summary>Position of the middle across the strike, in m.</summary>
    public double X { get; }

    /// <summary>The length scale of the rise, in m.</summary>
    public double Width { get; }

    internal override (double From, double To) Extent => (X - 18 * Width, X + 18 * Width);

    /// <inheritdoc/>
    public override double HeightAt(double x) => Height / (1 + Math.Exp(-2 * (x - X) / Width));

    internal override double SlopeAt(double x) => Height / (2 * Width * Math.Pow(Math.Cosh((x - X) / Width), 2));

    internal override double SmoothLength(double x) => Math.Max(Width, Math.Abs(x - X) / 2);
}

/// <summary>Straight lines between points, level beyond the ends.</summary>
public sealed record PolylineRelief : ReliefProfile
{
    private readonly double[] corners;

    /// <summary>Creates the profile from ascending positions across the strike and their heights, in m.</summary>
    public PolylineRelief(int interfaceNumber, IEnumerable<double> x, IEnumerable<double> heights)
        : base(interfaceNumber)
    {
        (X, Heights) = (Knots.Ascending(x, least: 1), [.. heights.Select(height => Require.Finite(height))]);
        Require.That(Heights.Length == X.Length, nameof(heights), "There must be one height for each x.");
        corners = [.. X.Where((_, i) => Math.Abs(SlopeOfPiece(i) - SlopeOfPiece(i - 1)) > 1e-12)];
    }

    /// <summary>Positions of the points across the strike, in m.</summary>
    public ImmutableArray<double> X { get; }

    /// <summary>Heights of the points, in m.</summary>
    public ImmutableArray<double> Heights { get; }

    internal override (double From, double To) Extent => (X[0], X[^1]);

    internal override IReadOnlyList<double> Corners => corners;

    /// <inheritdoc/>
    public override double HeightAt(double x)
    {
        var piece = Knots.Before(X.AsSpan(), x);
        return piece < 0 ? Heights[0] : Heights[piece] + SlopeOfPiece(piece) * (x - X[piece]);
    }

    internal override double SlopeAt(double x) => SlopeOfPiece(Knots.Before(X.AsSpan(), x));

    internal override double SmoothLength(double x) => Knots.DistanceToNearest(corners, x);

    private double SlopeOfPiece(int i) => i < 0 || i + 1 >= X.Length ? 0 : (Heights[i + 1] - Heights[i]) / (X[i + 1] - X[i]);
}
