using OxyPlot;

namespace EmCluster.Reports.Plots;

/// <summary>Turns values into colours.</summary>
/// <param name="Scale">The values' range, and the title of the colour bar.</param>
/// <param name="Palette">From the least value to the greatest; at most 255 colours.</param>
internal sealed record ColourScale(Scale Scale, IReadOnlyList<OxyColor> Palette)
{
    private const int Shades = 63;

    // Even steps along viridis (van der Walt and Smith 2015), whose lightness rises uniformly.
    private static readonly OxyColor[] Rising = Blend(
        0x440154, 0x472D7B, 0x3B528B, 0x2C728E, 0x21918C, 0x28AE80, 0x5EC962, 0xADDC30, 0xFDE725);

    // Blue to red through white, after Brewer's RdBu.
    private static readonly OxyColor[] Signed = Blend(
        0x2166AC, 0x4393C3, 0x92C5DE, 0xD1E5F0, 0xF7F7F7, 0xFDDBC7, 0xF4A582, 0xD6604D, 0xB2182B);

    /// <summary>The names of the values 0, 1, 2 …, which are shown in the legend in place of a colour bar.</summary>
    public IReadOnlyList<string>? Names { get; private init; }

    private bool IsSymmetric { get; init; }

    /// <summary>Dark to bright.</summary>
    public static ColourScale Sequential(Scale scale) => new(scale, Rising);

    /// <summary>Logarithmic, with conductors bright and resistors dark.</summary>
    public static ColourScale Resistivity(string title = "Resistivity (Ω·m)") =>
        new(Scale.Log(title) with { LeastSpan = 0.3 }, [.. Enumerable.Reverse(Rising)]);

    /// <summary>Blue below zero and red above, equally far each way.</summary>
    public static ColourScale Diverging(Scale scale) => new(scale, Signed) { IsSymmetric = true };

    public static ColourScale Categories(params IReadOnlyList<(string Name, OxyColor Colour)> kinds) =>
        new(new("") { Least = -0.5, Most = kinds.Count - 0.5 }, [.. kinds.Select(kind => kind.Colour)])
        {
            Names = [.. kinds.Select(kind => kind.Name)],
        };

    /// <summary>The same with both ends set. Fit it once to all their values to give several plots the same colours.</summary>
    public ColourScale Fitted(IEnumerable<double> values) =>
        this with { Scale = Scale.Fitted(IsSymmetric ? values.SelectMany(value => new[] { value, -value }) : values, margin: 0) };

    /// <summary>Paler, to lie behind marks and labels.</summary>
    public ColourScale Faded() =>
        this with { Palette = [.. Palette.Select(colour => OxyColor.Interpolate(colour, OxyColors.White, 0.42))] };

    /// <summary>A value's place in the palette of a fitted scale; values beyond its ends take the end colours.</summary>
    public int IndexOf(double value) => (int)Math.Clamp(Scale.Share(value) * Palette.Count, 0, Palette.Count - 1);

    public OxyColor ColourOf(double value) => Palette[IndexOf(value)];

    private static OxyColor[] Blend(params uint[] anchors) =>
        [.. OxyPalette.Interpolate(Shades, Array.ConvertAll(anchors, rgb => OxyColor.FromUInt32(0xFF000000 | rgb))).Colors];
}
