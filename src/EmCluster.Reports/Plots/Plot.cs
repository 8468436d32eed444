using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Series;

namespace EmCluster.Reports.Plots;

/// <summary>A rectangle of a heat map, in the axes' units; its sides may be given in either order.</summary>
internal readonly record struct Cell(double X0, double X1, double Y0, double Y1, double Value)
{
    /// <summary>The edges of cells round ordered centres, half way between them, in the logarithm if <paramref name="log"/>.</summary>
    public static double[] Edges(IReadOnlyList<double> centres, bool log = false)
    {
        double[] at = [.. centres.Select(centre => log ? Math.Log(centre) : centre)];
        double[] padded = at.Length == 1 ? [at[0] - 1, at[0], at[0] + 1] : [2 * at[0] - at[1], .. at, 2 * at[^1] - at[^2]];
        return [.. padded.Zip(padded.Skip(1), (a, b) => log ? Math.Exp((a + b) / 2) : (a + b) / 2)];
    }

    /// <summary>The cells between edges, with the value of each from its column and row.</summary>
    public static IEnumerable<Cell> Grid(IReadOnlyList<double> x, IReadOnlyList<double> y, Func<int, int, double> value) =>
        from i in Enumerable.Range(0, x.Count - 1)
        from j in Enumerable.Range(0, y.Count - 1)
        select new Cell(x[i], x[i + 1], y[j], y[j + 1], value(i, j));
}

/// <summary>
/// One figure, to be given to one page: curves, a map or a heat map. Cells and areas lie under lines, and labels over them.
/// A point or cell that its scale cannot show, such as NaN, is left out, and breaks a line.
/// </summary>
internal sealed class Plot(string caption, Scale x, Scale y)
{
    private readonly List<Cell> cells = [];

    public string Caption => caption;

    public Scale X => x;

    public Scale Y => y;

    /// <summary>In pixels, on a page 1080 wide.</summary>
    public int Height { get; init; } = 320;

    /// <summary>Whether a unit is as long on both axes, as on a map.</summary>
    public bool EqualAxes { get; init; }

    /// <summary>The colours of the cells and dots, and the colour bar.</summary>
    public ColourScale? Colours { get; init; }

    public bool IsEmpty => Points.Count == 0 && cells.Count == 0;

    public IReadOnlyList<Cell> HeatMap => cells;

    public List<(DataPoint Place, double Value, double Size)> ColouredDots { get; } = [];

    public List<LineSeries> Series { get; } = [];

    public List<Annotation> Annotations { get; } = [];

    public List<(string Label, Pen Pen)> Legend { get; } = [];

    /// <summary>The points that the axes must hold.</summary>
    public List<DataPoint> Points { get; } = [];

    /// <summary>A line, marks or both, as the pen says. A label goes into the legend, once.</summary>
    public Plot Line(string? label, IEnumerable<(double X, double Y)> points, Pen pen)
    {
        var shown = Draw(points, pen);
        Points.AddRange(shown);
        return shown.Count > 0 ? Key(label, pen with { Mark = Series[^1].MarkerType }) : this;
    }

    /// <summary>Upright bars from Low to High. They do not stretch the axes, and on a log axis one may run off the bottom.</summary>
    public Plot ErrorBars(IEnumerable<(double X, double Low, double High)> bars, Pen pen)
    {
        Draw(bars.SelectMany(Ends), new(pen.Colour) { Width = 1 });
        return this;

        (double, double)[] Ends((double X, double Low, double High) bar) =>
            [(bar.X, y.IsLog ? Math.Max(bar.Low, 1e-12 * bar.High) : bar.Low), (bar.X, bar.High), (double.NaN, double.NaN)];
    }

    /// <summary>A line right across the plot at a value of y.</summary>
    public Plot Level(string? label, double value, Pen pen)
    {
        Annotations.Add(new LineAnnotation
        {
            Type = LineAnnotationType.Horizontal,
            Y = value,
            Color = pen.Colour,
            StrokeThickness = pen.Width,
            LineStyle = pen.Style,
        });
        return Key(label, pen);
    }

    /// <summary>Cells of any sizes in <see cref="Colours"/>, later over earlier. Many are drawn as one small image.</summary>
    public Plot Cells(IEnumerable<Cell> more)
    {
        cells.AddRange(
            more.Where(cell => Colours!.Scale.CanShow(cell.Value) && CanShow((cell.X0, cell.Y0)) && CanShow((cell.X1, cell.Y1))));
        return this;
    }

    /// <summary>Dots in <see cref="Colours"/>; <paramref name="size"/> is their radius in pixels.</summary>
    public Plot Dots(IEnumerable<(double X, double Y, double Value)> dots, double size = 4)
    {
        foreach (var dot in dots.Where(dot => CanShow((dot.X, dot.Y)) && Colours!.Scale.CanShow(dot.Value)))
        {
            Points.Add(new(dot.X, dot.Y));
            ColouredDots.Add((Points[^1], dot.Value, size));
        }

        return this;
    }

    /// <summary>A filled polygon, later over earlier.</summary>
    public Plot Area(string? label, IEnumerable<(double X, double Y)> outline, OxyColor fill)
    {
        var area = new PolygonAnnotation { Fill = fill, StrokeThickness = 0, Layer = AnnotationLayer.BelowSeries };
        area.Points.AddRange(outline.Where(CanShow).Select(point => new DataPoint(point.X, point.Y)));
        Points.AddRange(area.Points);
        Annotations.Add(area);
        return Key(label, new Pen(fill).Marks(MarkerType.Square, 5));
    }

    /// <summary>Text just above a point, or centred on it.</summary>
    public Plot Label(string text, double atX, double atY, bool centred = false)
    {
        if (CanShow((atX, atY)))
        {
            Annotations.Add(new PlainLabel(text, new(atX, atY), centred));
        }

        return this;
    }

    private bool CanShow((double X, double Y) point) => x.CanShow(point.X) && y.CanShow(point.Y);

    private List<DataPoint> Draw(IEnumerable<(double X, double Y)> points, Pen pen)
    {
        var all = points.Select(point => CanShow(point) ? new DataPoint(point.X, point.Y) : DataPoint.Undefined).ToList();
        var shown = all.FindAll(point => point.IsDefined());
        Series.Add(new()
        {
            Color = pen.Colour,
            StrokeThickness = pen.Width,
            LineStyle = pen.Width > 0 ? pen.Style : LineStyle.None,
            MarkerType = shown.Count == 1 && pen.Mark == MarkerType.None ? MarkerType.Circle : pen.Mark,
            MarkerSize = pen.Size,
            MarkerFill = pen.IsHollow ? OxyColors.White : pen.Colour,
            MarkerStroke = pen.Colour,
            MarkerStrokeThickness = pen.IsHollow || pen.Mark is MarkerType.Cross or MarkerType.Plus ? 1.2 : 0,
            MinimumSegmentLength = 1,
        });
        Series[^1].Points.AddRange(all);
        return shown;
    }

    private Plot Key(string? label, Pen pen)
    {
        if (label is not null && !Legend.Exists(entry => entry.Label == label))
        {
            Legend.Add((label, pen));
        }

        return this;
    }

    /// <summary>OxyPlot's own label would read ^{…} and _{…} in a user's name as mathematics.</summary>
    private sealed class PlainLabel(string text, DataPoint place, bool centred) : TransposableAnnotation
    {
        public override void Render(IRenderContext rc) =>
            ((SvgCanvas)rc).DrawLabel(Transform(place) - new ScreenVector(0, centred ? 0 : 14), text.Length > 40 ? text[..39] + "…" : text);
    }
}
