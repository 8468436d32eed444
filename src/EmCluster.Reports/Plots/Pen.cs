using OxyPlot;

namespace EmCluster.Reports.Plots;

/// <summary>How a series is drawn: its line, if it has a width, and its marks, if it has a shape.</summary>
internal sealed record Pen(OxyColor Colour)
{
    // After Okabe and Ito (2008): distinct with any common colour blindness.
    private static readonly uint[] Series = [0xFF0072B2, 0xFFD55E00, 0xFF009E73, 0xFFCC79A7, 0xFFE69F00, 0xFF56B4E9];

    public static Pen Ink { get; } = new(OxyColor.FromUInt32(0xFF1C2733));

    public static Pen Grey { get; } = new(OxyColor.FromUInt32(0xFF8793A0));

    public double Width { get; init; } = 1.7;

    public LineStyle Style { get; init; } = LineStyle.Solid;

    public MarkerType Mark { get; init; } = MarkerType.None;

    /// <summary>A mark's radius, in pixels.</summary>
    public double Size { get; init; } = 3;

    public bool IsHollow { get; init; }

    /// <summary>The pen of the nth series of a plot.</summary>
    public static Pen Of(int series) => new(OxyColor.FromUInt32(Series[series % Series.Length]));

    public Pen Dashed() => this with { Style = LineStyle.Dash, Width = 1.3 };

    public Pen Dotted() => this with { Style = LineStyle.Dot };

    /// <summary>Marks with no line between them.</summary>
    public Pen Marks(MarkerType shape = MarkerType.Circle, double size = 3) => this with { Width = 0, Mark = shape, Size = size };
}
