using EmCluster.Earth;
using EmCluster.Reports.Plots;
using OxyPlot;
using OxyPlot.Annotations;

namespace EmCluster.Reports.Simulate;

/// <summary>Cells that hang from the ground, as one image, whose size does not grow with their number.</summary>
internal sealed class CellImage : TransposableAnnotation
{
    /// <summary>Two to a pixel of the page keep a sloping ground smooth.</summary>
    private const int PixelsPerUnit = 2;

    private readonly IReadOnlyList<EarthCell> cells;
    private readonly Func<double, double> groundZ;
    private readonly ColourScale colours;

    public CellImage(IReadOnlyList<EarthCell> cells, Func<double, double> groundZ, ColourScale colours)
    {
        this.cells = cells;
        this.groundZ = groundZ;
        this.colours = colours;
        Layer = AnnotationLayer.BelowSeries;
    }

    public override void Render(IRenderContext rc)
    {
        var area = PlotModel.PlotArea;
        var (width, height) = ((int)(PixelsPerUnit * area.Width), (int)(PixelsPerUnit * area.Height));
        var (first, last) = (InverseTransform(area.TopLeft), InverseTransform(area.BottomRight));
        var grounds = Enumerable.Range(0, width).Select(column => groundZ(double.Lerp(first.X, last.X, (column + 0.5) / width))).ToArray();
        var pixels = new byte[width * height];
        foreach (var cell in cells)
        {
            var shade = (byte)(colours.IndexOf(cell.Resistivity) + 1);
            for (var column = Column(cell.FromX); column < Column(cell.ToX); column++)
            {
                var end = Row(grounds[column] + cell.Bottom);
                for (var row = Row(grounds[column] + cell.Top); row < end; row++)
                {
                    pixels[row * width + column] = shade;
                }
            }
        }

        ((SvgCanvas)rc).DrawPng(area, IndexedPng.Encode(width, pixels, colours.Palette));

        int Column(double x) => Pixel((x - first.X) / (last.X - first.X), width);

        int Row(double z) => Pixel((z - first.Y) / (last.Y - first.Y), height);

        // The small bias keeps the two sides of a shared edge, which differ by rounding, in one pixel.
        static int Pixel(double share, int count) => (int)Math.Clamp(share * count + 0.5001, 0, count);
    }
}
