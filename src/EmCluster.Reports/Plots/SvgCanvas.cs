using System.Globalization;
using System.Text;
using EmCluster.Reports.Pages;
using OxyPlot;

namespace EmCluster.Reports.Plots;

/// <summary>
/// OxyPlot's drawing surface, as SVG to put inside a page. Its own exporter gives every figure the same clip-path names, which
/// collide there, and writes several times the bytes.
/// </summary>
internal sealed class SvgCanvas : ClippingRenderContext
{
    private const double FontSize = 12, LetterWidth = 0.56 * FontSize;

    private readonly StringBuilder svg = new();

    public static OxySize LabelSize(string text) => new(LetterWidth * text.Length + 12, 16);

    public override void DrawLine(IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray, LineJoin lineJoin) => Stroke([points], stroke, thickness, dashArray);

    public override void DrawLineSegments(IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray, LineJoin lineJoin) => Stroke(points.Chunk(2), stroke, thickness, dashArray);

    public override void DrawPolygon(
        IList<ScreenPoint> points,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray,
        LineJoin lineJoin) =>
        DrawPolygons([points], fill, stroke, thickness, edgeRenderingMode, dashArray, lineJoin);

    public override void DrawPolygons(
        IList<IList<ScreenPoint>> polygons,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray,
        LineJoin lineJoin) =>
        Path(
            string.Concat(polygons.Where(points => points.Count > 1).Select(points => Through(points) + "z")),
            fill,
            stroke,
            thickness,
            dashArray);

    public override void DrawRectangles(
        IList<OxyRect> rectangles, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode) =>
        Path(
            string.Concat(rectangles.Select(box => $"M{N(box.Left)} {N(box.Top)}H{N(box.Right)}V{N(box.Bottom)}H{N(box.Left)}z")),
            fill,
            stroke,
            thickness,
            more: edgeRenderingMode == EdgeRenderingMode.PreferSharpness ? " shape-rendering=\"crispEdges\"" : "");

    public override void DrawEllipses(
        IList<OxyRect> rectangles, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode) =>
        Path(
            string.Concat(rectangles.Select(box => $"M{N(box.Center.X)} {N(box.Top)}a{N(box.Width / 2)} {N(box.Height / 2)} 0 1 0 .01 0z")),
            fill,
            stroke,
            thickness);

    public override void DrawText(
        ScreenPoint p,
        string text,
        OxyColor fill,
        string fontFamily,
        double fontSize,
        double fontWeight,
        double rotation,
        HorizontalAlignment horizontalAlignment,
        VerticalAlignment verticalAlignment,
        OxySize? maxSize) => Write(new(p.X, p.Y - (int)verticalAlignment * FontSize / 2), text, horizontalAlignment, rotation);

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new(LetterWidth * text.Length, FontSize);

    /// <summary>Text whose middle is level with a point.</summary>
    public void Write(ScreenPoint at, string text, HorizontalAlignment alignment, double rotation = 0)
    {
        var anchor = alignment switch { HorizontalAlignment.Center => "middle", HorizontalAlignment.Right => "end", _ => null };
        var more = anchor is null ? "" : $" text-anchor=\"{anchor}\"";
        more += rotation == 0 ? "" : $" transform=\"rotate({N(rotation)} {N(at.X)} {N(at.Y)})\"";
        Add($"<text x=\"{N(at.X)}\" y=\"{N(at.Y + 0.35 * FontSize)}\"{more}>{Html.Escape(text)}</text>");
    }

    /// <summary>Centred text on a pale ground, legible on any colour.</summary>
    public void DrawLabel(ScreenPoint at, string text)
    {
        var size = LabelSize(text);
        Add($"<rect {Place(new(at - new ScreenVector(size.Width / 2, size.Height / 2), size))} rx=\"4\" fill=\"#fffc\"/>");
        Write(at, text, HorizontalAlignment.Center);
    }

    public void DrawPng(OxyRect box, byte[] png) => Add(
        $"<image {Place(box)} preserveAspectRatio=\"none\" style=\"image-rendering:pixelated\" "
        + $"href=\"data:image/png;base64,{Convert.ToBase64String(png)}\"/>");

    public override string ToString() => svg.ToString();

    // A nested viewport clips, and needs no name.
    protected override void SetClip(OxyRect clippingRectangle)
    {
        var box = clippingRectangle;
        Add($"<svg {Place(box)} viewBox=\"{N(box.Left)} {N(box.Top)} {N(box.Width)} {N(box.Height)}\">");
    }

    protected override void ResetClip() => Add("</svg>");

    private static string N(double value) => Math.Round(Math.Clamp(value, -1e6, 1e6), 1).ToString(CultureInfo.InvariantCulture);

    private static string Place(OxyRect box) =>
        $"x=\"{N(box.Left)}\" y=\"{N(box.Top)}\" width=\"{N(box.Width)}\" height=\"{N(box.Height)}\"";

    private static string Through(IList<ScreenPoint> points) =>
        points.Count < 2 ? "" : "M" + string.Join(' ', points.Select(point => $"{N(point.X)} {N(point.Y)}"));

    private static string Paint(OxyColor colour) =>
        !colour.IsVisible() ? "none" : $"#{colour.R:x2}{colour.G:x2}{colour.B:x2}{(colour.A < 255 ? $"{colour.A:x2}" : "")}";

    private void Stroke(IEnumerable<IList<ScreenPoint>> lines, OxyColor stroke, double thickness, double[]? dashes) =>
        Path(string.Concat(lines.Select(Through)), OxyColors.Undefined, stroke, thickness, dashes);

    private void Path(string data, OxyColor fill, OxyColor stroke, double thickness, double[]? dashes = null, string more = "")
    {
        if (stroke.IsVisible() && thickness > 0)
        {
            more += $" stroke=\"{Paint(stroke)}\"{(thickness == 1 ? "" : $" stroke-width=\"{N(thickness)}\" stroke-linejoin=\"round\"")}";
            more += dashes is null
                ? ""
                : $" stroke-dasharray=\"{string.Join(' ', dashes.Select((dash, i) => N((dash + i % 2) * thickness)))}\"";
        }

        Add(data == "" ? "" : $"<path d=\"{data}\" fill=\"{Paint(fill)}\"{more}/>");
    }

    private void Add(string element) => svg.Append(element);
}
