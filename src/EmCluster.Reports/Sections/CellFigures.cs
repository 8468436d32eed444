using EmCluster.Inversion;
using EmCluster.Inversion.Sections;
using EmCluster.Jobs.Invert.Sections;
using EmCluster.Reports.Invert;
using EmCluster.Reports.Plots;
using OxyPlot;

namespace EmCluster.Reports.Sections;

/// <summary>The pictures of one line's cells.</summary>
internal sealed class CellFigures
{
    // A sloping column is drawn in upright strips, about this many across a figure.
    private const int Strips = 500;

    private static readonly OxyColor Veil = OxyColor.FromAColor(190, OxyColors.White);

    private readonly SectionModel model;
    private readonly SectionGrid grid;
    private readonly List<(string Name, double X)> stations;
    private readonly (double From, double To) line;

    // Map coordinates run to millions, so then distances are counted from the first station.
    private readonly double origin;

    public CellFigures(InvertedLine inverted)
    {
        Line = inverted;
        model = inverted.Model;
        grid = model.Grid;
        var survey = model.Problem.Survey;
        var stops = survey.Places.Index().Where(stop => double.IsFinite(stop.Item)).OrderBy(stop => stop.Item).ToList();
        stations = stops.ConvertAll(stop => (inverted.Stations[stop.Index].Station.Name, stop.Item));
        var margin = Math.Max(1.5 * model.Problem.Width, 0.03 * (survey.Line.To - survey.Line.From));
        line = (survey.Line.From - margin, survey.Line.To + margin);
        origin = Math.Abs(line.From) > 5 * (line.To - line.From) ? Math.Round(survey.Line.From) : 0;
        Profile = new(inverted.Name, stops.ConvertAll(stop => (stop.Index, stop.Item - origin)), (survey.Strike + 270) % 360, true);
    }

    public InvertedLine Line { get; }

    public Profile Profile { get; }

    /// <summary>The resistivities under the line that the data see.</summary>
    public IEnumerable<double> Resolved =>
        from column in Columns(line)
        from row in Enumerable.Range(0, grid.Rows)
        where row == 0 || grid.Tops[row] < Line.SeenDepths[column]
        select Resistivity(column, row);

    /// <summary>A little below what most of the line sees.</summary>
    private double Depth =>
        1.2 * Math.Max(InvertReport.Quantile(Columns(line).Select(column => Line.SeenDepths[column]), 0.8), grid.Tops[2]);

    public Plot UnderLine(ColourScale colours)
    {
        var caption = "Resistivity under the line, faded below the depth of investigation."
            + (origin == 0 ? "" : $" Add {origin:f0} m to a distance for the x of section.csv.");
        var plot = Section(caption, line, Math.Min(Depth, Math.Max(0.6 * (line.To - line.From), grid.Tops[2])), colours, 440);
        var letter = (line.To - line.From) / 120;
        var free = line.From;
        foreach (var (name, x) in stations.Where(station => station.X + letter * station.Name.Length / 2 <= line.To))
        {
            if (x - letter * name.Length / 2 >= free)
            {
                plot.Label(name, x - origin, grid.Ground.HeightAt(x));
                free = x + letter * (name.Length / 2.0 + 3);
            }
        }

        return plot;
    }

    /// <summary>Null if no transmitter is beyond the line.</summary>
    public Plot? Whole(ColourScale colours)
    {
        var sources = model.Problem.Survey.Transmitters;
        if (sources.All(source => source.From >= line.From && source.To <= line.To))
        {
            return null;
        }

        var (from, to) = (Math.Min(line.From, sources.Min(source => source.From)), Math.Max(line.To, sources.Max(source => source.To)));
        var range = (from - 0.08 * (to - from), to + 0.08 * (to - from));
        var plot = Section("The same, out to the transmitters.", range, Math.Min(Depth, 0.6 * (to - from)), colours, 320);
        foreach (var (name, start, end) in InvertReport.Sample(sources, 8))
        {
            plot.Label(name, (start + end) / 2 - origin, grid.Ground.HeightAt((start + end) / 2));
        }

        return plot;
    }

    public Plot LogDepth(ColourScale colours) =>
        ByLogDepth("Resistivity by depth below the ground, on a logarithmic scale.", colours, Resistivity, isVeiled: true);

    public Plot Sensitivity() => ByLogDepth(
        "How far the data would move, in errors, if a patch half as large as its depth changed by a factor of e.",
        ColourScale.Sequential(Scale.Log("Sensitivity") with { Least = 0.1, Most = 100 }),
        (column, row) => model.Sensitivities[grid.IndexOf(column, row)],
        isVeiled: false);

    private double Resistivity(int column, int row) => Math.Exp(model.Model[grid.IndexOf(column, row)]);

    private IEnumerable<int> Columns((double From, double To) range) =>
        Enumerable.Range(grid.ColumnAt(range.From), grid.ColumnAt(range.To) - grid.ColumnAt(range.From) + 1);

    /// <summary>The part of a column that is within a range.</summary>
    private (double From, double To) Sides(int column, (double From, double To) range) =>
        (column == 0 ? range.From : Math.Max(range.From, grid.Edges[column - 1]),
            column == grid.Edges.Length ? range.To : Math.Min(range.To, grid.Edges[column]));

    private Scale Along((double From, double To) range) =>
        new($"Distance towards {Profile.Azimuth:0}° (m)") { Least = range.From - origin, Most = range.To - origin };

    private Plot Section(string caption, (double From, double To) range, double depth, ColourScale colours, int height)
    {
        double[] places = [.. Columns(range).Select(column => Sides(column, range).From), range.To];
        var heights = Array.ConvertAll(places, grid.Ground.HeightAt);
        var floor = Math.Min(heights.Average() - depth, heights.Min() - depth / 2);
        var elevations = new Scale("Elevation (m)") { Least = floor, Most = heights.Max() + 0.1 * (heights.Max() - floor) };
        var plot = new Plot(caption, Along(range), elevations) { Colours = colours, Height = height };
        double Level(double x, double below) => Math.Max(floor, grid.Ground.HeightAt(x) - below);
        List<(double, double)> limit = [];
        foreach (var column in Columns(range))
        {
            var (from, to) = Sides(column, range);
            var strips = Level(from, 0) == Level(to, 0) ? 1 : (int)Math.Ceiling(Strips * (to - from) / (range.To - range.From));
            for (var strip = 0; strip < strips; strip++)
            {
                var (left, right) = (double.Lerp(from, to, (double)strip / strips), double.Lerp(from, to, (strip + 1.0) / strips));
                double[] levels = [.. grid.Tops.Select(top => Level((left + right) / 2, top)).TakeWhile(level => level > floor), floor];
                plot.Cells(Cell.Grid([left - origin, right - origin], levels, (_, row) => Resistivity(column, row)));
            }

            limit.AddRange(new[] { from, to }.Select(x => (x - origin, Level(x, Line.SeenDepths[column]))));
        }

        IEnumerable<(double, double)> OnGround(IEnumerable<double> xs) =>
            xs.Where(x => x >= range.From && x <= range.To).Select(x => (x - origin, Level(x, 0)));
        var electrodes = InvertReport.Sample(model.Problem.Survey.Transmitters, 200).SelectMany(source => new[] { source.From, source.To });
        return plot.Area(null, [.. limit, (range.To - origin, floor), (range.From - origin, floor)], Veil)
            .Line(null, OnGround(places), Pen.Ink with { Width = 1 })
            .Line("station", OnGround(stations.Select(own => own.X)), Pen.Ink.Marks(MarkerType.Triangle, stations.Count > 150 ? 1.2 : 2.5))
            .Line("transmitter's end", OnGround(electrodes), Pen.Of(1).Marks(MarkerType.Diamond, 4.5));
    }

    private Plot ByLogDepth(string caption, ColourScale colours, Func<int, int, double> value, bool isVeiled)
    {
        var (top, bottom) = (grid.Tops[1] / 2, Math.Min(1.5 * Depth, grid.Tops[^1]));
        var plot = new Plot(caption, Along(line), Scale.Log("Depth (m)") with { IsReversed = true, Least = top, Most = bottom })
        {
            Colours = colours,
        };
        double[] levels = [top, .. grid.Tops[1..].TakeWhile(depth => depth < bottom), bottom];
        List<(double, double)> limit = [];
        foreach (var column in Columns(line))
        {
            double[] sides = [Sides(column, line).From - origin, Sides(column, line).To - origin];
            plot.Cells(Cell.Grid(sides, levels, (_, row) => value(column, row)));
            limit.AddRange(sides.Select(x => (x, Math.Clamp(Line.SeenDepths[column], top, bottom))));
        }

        return isVeiled ? plot.Area(null, [.. limit, (line.To - origin, bottom), (line.From - origin, bottom)], Veil) : plot;
    }
}
