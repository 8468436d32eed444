using OxyPlot;
using OxyPlot.Annotations;

namespace EmCluster.Reports.Plots;

/// <summary>Draws a plot's cells, as rectangles or, when they are many, as one image; then its coloured dots.</summary>
internal sealed class ColourLayer : TransposableAnnotation
{
    private const int MostRectangles = 400;

    private readonly Plot plot;
    private readonly ColourScale colours;

    public ColourLayer(Plot plot, ColourScale colours) => (this.plot, this.colours, Layer) = (plot, colours, AnnotationLayer.BelowSeries);

    public override void Render(IRenderContext rc)
    {
        if (plot.HeatMap.Count > MostRectangles)
        {
            DrawImage((SvgCanvas)rc, PlotModel.PlotArea);
        }
        else
        {
            foreach (var cell in plot.HeatMap)
            {
                rc.DrawRectangles([Outline(cell)], colours.ColourOf(cell.Value), OxyColors.Undefined, 0, EdgeRenderingMode.PreferSharpness);
            }
        }

        foreach (var shade in plot.ColouredDots.GroupBy(dot => colours.IndexOf(dot.Value)))
        {
            var circles = shade.Select(
                dot => new OxyRect(Transform(dot.Place) - new ScreenVector(dot.Size, dot.Size), new OxySize(2 * dot.Size, 2 * dot.Size)));
            rc.DrawEllipses([.. circles], colours.Palette[shade.Key], Pen.Grey.Colour, 0.4, default);
        }
    }

    private OxyRect Outline(Cell cell) => new(Transform(new DataPoint(cell.X0, cell.Y0)), Transform(new DataPoint(cell.X1, cell.Y1)));

    private void DrawImage(SvgCanvas canvas, OxyRect area)
    {
        var (width, height) = ((int)area.Width, (int)area.Height);
        var pixels = new byte[width * height];
        foreach (var cell in plot.HeatMap)
        {
            var (box, shade) = (Outline(cell), (byte)(colours.IndexOf(cell.Value) + 1));
            var (left, right) = (Pixel(box.Left - area.Left, width), Pixel(box.Right - area.Left, width));
            for (var (row, end) = (Pixel(box.Top - area.Top, height), Pixel(box.Bottom - area.Top, height)); row < end; row++)
            {
                pixels.AsSpan(row * width + left, right - left).Fill(shade);
            }
        }

        canvas.DrawPng(area, IndexedPng.Encode(width, pixels, colours.Palette));

        // The small bias keeps the two sides of a shared edge, which differ by rounding, in one pixel.
        static int Pixel(double place, int most) => (int)Math.Clamp(place + 0.5001, 0, most);
    }
}
