using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using EmCluster.Jobs;
using EmCluster.Reports.Pages;
using EmCluster.Reports.Plots;

namespace EmCluster.Reports.Tests;

public partial class PageTests
{
    private const string Markup = "<script>alert(\"x^{2}\")</script>&";

    private static readonly ReportHeading Heading = new("test", Markup, "1.0", 0.25, [Markup + ".csv"]);
    private static readonly Bare Outcome = new() { Warnings = [Markup], Flagged = true, Summary = [] };

    [Fact]
    public void Users_text_stays_text_everywhere()
    {
        var plot = new Plot(Markup, new(Markup), new(Markup)) { Colours = ColourScale.Resistivity(Markup) }
            .Line(Markup, [(0, 1), (1, 2)], Pen.Of(0)).Label(Markup, 0.5, 1.5).Dots([(0, 1, 10)]);
        var html = new Page { Verdict = Markup }.KeyFigures((Markup, Markup)).Section(Markup).Subsection(Markup).Paragraph(Markup)
            .Table(Markup, [Markup], [[Markup]]).Figures(plot).ToHtml(Heading, Outcome);
        Assert.DoesNotContain("<script", html, StringComparison.Ordinal);
        Assert.Equal(4, XElement.Parse(Figure().Match(html).Value).Descendants("text").Count(text => text.Value == Markup));
    }

    [Fact]
    public void An_outcome_without_a_report_still_gets_its_warnings_in_any_culture()
    {
        var comma = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        comma.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = comma;
        var stream = new MemoryStream();
        JobReport.Write(stream, Heading, Outcome);
        var html = Encoding.UTF8.GetString(stream.ToArray());
        Assert.Contains($"<strong>Flagged.</strong> </p><ul><li>{Html.Escape(Markup)}</li>", html, StringComparison.Ordinal);
        Assert.Contains("in 0.25 s", html, StringComparison.Ordinal);
        Assert.Same(comma, CultureInfo.CurrentCulture);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(5, 5)]
    [InlineData(-1, double.NaN)]
    [InlineData(1e-200, 1e200)]
    [InlineData(7_000_000, 7_000_000.5)]
    [InlineData(1, double.PositiveInfinity)]
    public void Awkward_data_make_a_sound_figure(double a, double b)
    {
        foreach (var scale in new[] { new Scale("linear"), Scale.Log("log") })
        {
            var plot = new Plot("", scale, scale) { Colours = ColourScale.Diverging(new("")) }
                .Line("", [(a, a), (b, b)], Pen.Ink).ErrorBars([(a, -a, b)], Pen.Ink).Cells([new(a, b, a, b, a)]).Level(null, 1, Pen.Grey);
            var svg = PlotDrawing.Svg(plot, 540);
            Assert.DoesNotMatch("NaN|Infinity", svg);
            Assert.InRange(XElement.Parse(svg).Descendants("text").Count(), 7, 40);
        }
    }

    [Fact]
    public void A_map_has_the_same_scale_on_both_axes()
    {
        var plot = new Plot("", new("y"), new("x")) { EqualAxes = true }.Line(null, [(0, 0), (100, 100)], Pen.Of(1));
        var path = XElement.Parse(PlotDrawing.Svg(plot, 1080)).Descendants("path")
            .Single(path => path.Attribute("stroke")?.Value == "#d55e00");
        var at = path.Attribute("d")!.Value[1..].Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture)).ToList();
        Assert.Equal(at[2] - at[0], at[1] - at[3], tolerance: 0.21);
    }

    [Fact]
    public void A_large_heat_map_is_a_small_image_with_its_first_row_at_the_top()
    {
        var edges = Cell.Edges([.. Enumerable.Range(0, 300).Select(i => (double)i)]);
        var plot = new Plot("", new("x"), Scale.Down("z")) { Colours = ColourScale.Sequential(new("")) }.Cells(
            Cell.Grid(edges, edges, (_, j) => j));
        var svg = PlotDrawing.Svg(plot, 1080);
        Assert.InRange(svg.Length, 1000, 12_000);

        var png = Convert.FromBase64String(XElement.Parse(svg).Descendants("image").First().Attribute("href")!.Value.Split(',')[1]);
        var pixels = new MemoryStream();
        new ZLibStream(new MemoryStream(png[(png.AsSpan().IndexOf("IDAT"u8) + 4)..]), CompressionMode.Decompress).CopyTo(pixels);
        Assert.Equal((1, plot.Colours!.Palette.Count), (pixels.ToArray()[1], pixels.ToArray().Last(pixel => pixel > 2)));
        Assert.Equal([0xAE, 0x42, 0x60, 0x82], png[^4..]);
    }

    [Theory]
    [InlineData(4096, "4096")]
    [InlineData(0.012549, "0.0125")]
    [InlineData(-3.2e-7, "−3.2×10⁻⁷")]
    [InlineData(9.9999e11, "10¹²")]
    [InlineData(double.NaN, "–")]
    public void Numbers_are_short(double value, string expected) => Assert.Equal(expected, Numbers.Short(value));

    [GeneratedRegex("<figure>.*?</figure>")]
    private static partial Regex Figure();

    private sealed record Bare : JobOutcome;
}
