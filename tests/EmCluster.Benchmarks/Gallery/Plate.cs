using EmCluster.Reports.Plots;
using OxyPlot;

namespace EmCluster.Benchmarks.Gallery;

/// <summary>Sets plots in rows, with their captions and legends, as an SVG file that needs no page round it.</summary>
internal static class Plate
{
    private const int Width = 960, LineHeight = 17, Indent = 44, Gap = 22;

    public static void Save(string name, int columns, params IReadOnlyList<Plot> plots)
    {
        var (width, top, panels) = (Width / columns - Gap, 8, new List<string>());
        foreach (var row in plots.Chunk(columns))
        {
            var headings = Array.ConvertAll(row, plot => Heading(plot, width));
            var headroom = headings.Max(heading => heading.Height);
            foreach (var (i, plot) in row.Index())
            {
                var placed = PlotDrawing.Svg(plot, width)
                    .Insert("<svg".Length, $" y=\"{headroom}\" width=\"{width}\" height=\"{plot.Height}\"");
                panels.Add($"<g transform=\"translate({i * (width + Gap) + Gap / 2} {top})\">{headings[i].Svg}{placed}</g>");
            }

            top += headroom + row.Max(plot => plot.Height) + 10;
        }

        File.WriteAllLines(
            $"docs/figures/{name}.svg",
            [
                $"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{Width}\" height=\"{top}\" viewBox=\"0 0 {Width} {top}\" "
                    + "font-family=\"system-ui, Segoe UI, Roboto, Arial, sans-serif\" font-size=\"12\" fill=\"#1c2733\">",
                "<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>",
                .. panels,
                "</svg>",
            ]);
    }

    private static (string Svg, int Height) Heading(Plot plot, int width)
    {
        var (caption, legend) = (new SvgCanvas(), new SvgCanvas());
        caption.Write(new(Indent, LineHeight / 2.0), plot.Caption, HorizontalAlignment.Left);
        var (x, line) = ((double)width, 0);
        foreach (var (label, pen) in plot.Legend)
        {
            var length = 34 + legend.MeasureText(label, "", 0, 0).Width;
            (x, line) = x + length > width ? (Indent, line + 1) : (x, line);
            var y = (line + 0.5) * LineHeight;
            legend.DrawLine([new(x, y), new(x + 20, y)], pen.Colour, pen.Width, default, pen.Style.GetDashArray(), default);
            var fill = pen.IsHollow ? OxyColors.White : pen.Colour;
            legend.DrawMarker(new(x + 10, y), pen.Mark, null, pen.Size, fill, pen.Colour, 1, default);
            legend.Write(new(x + 24, y), label, HorizontalAlignment.Left);
            x += length;
        }

        return ($"<g font-weight=\"600\">{caption}</g>{legend}", (line + 1) * LineHeight);
    }
}
