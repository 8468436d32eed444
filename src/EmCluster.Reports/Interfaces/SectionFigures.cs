using EmCluster.Inversion;
using EmCluster.Inversion.Forward;
using EmCluster.Inversion.Interfaces;
using EmCluster.Jobs.Invert.Interfaces;
using EmCluster.Reports.Invert;
using EmCluster.Reports.Plots;
using OxyPlot;

namespace EmCluster.Reports.Interfaces;

/// <summary>Sections through the model, and through the stations' flat models on the same axes and colours.</summary>
internal sealed class SectionFigures
{
    private const int Samples = 400;
    private const int MostLabels = 8;

    private static readonly OxyColor Band = OxyColor.FromAColor(130, OxyColors.White);

    private readonly InterfaceOutcome outcome;
    private readonly InterfaceModel model;
    private readonly ProfileSurvey survey;
    private readonly ColourScale colours;
    private readonly List<(double X, StationResult Result)> flat;

    public SectionFigures(InterfaceOutcome outcome)
    {
        (this.outcome, model, survey) = (outcome, outcome.Model, outcome.Survey);
        flat = Columns(outcome.Stitchings[0]);
        var resistivities = Enumerable.Range(0, Layers).Select(layer => model.Resistivity(layer).Value).ToList();
        colours = ColourScale.Resistivity().Fitted([resistivities.Min() / 3, resistivities.Max() * 3]).Faded();
        var margin = Math.Max(ProfileSurvey.SpacingOf(survey.Places), model.Problem.Space.Grid.Spacing) / 2;
        var (from, to) = survey.Line;
        Line = new($"x, towards {(survey.Strike + 630) % 360:0}° (m)") { Least = from - margin, Most = to + margin };
    }

    /// <summary>The axis along the line of stations.</summary>
    public Scale Line { get; }

    private int Layers => model.Problem.Space.Layers;

    private bool HasElevations => survey.Ground is not { Shapes.Count: 0, Datum: 0 };

    /// <summary>The edges of the stretches that stations stand for.</summary>
    public static double[] Edges(IReadOnlyList<double> places, Scale line) =>
        [line.Least!.Value, .. Cell.Edges(places)[1..^1], line.Most!.Value];

    public Plot Whole()
    {
        var nodes = model.Problem.Space.Grid.Nodes;
        var whole = Line with { Least = nodes[0], Most = nodes[^1] };
        var plot = Section("The whole model. The pale band is one standard deviation of each depth.", whole, 420);
        foreach (var (name, from, to) in InvertReport.Sample(survey.Transmitters, MostLabels))
        {
            var middle = (from + to) / 2;
            plot.Line("transmitter", [(middle, Level(middle, 0))], Pen.Of(1).Marks(MarkerType.Square, 4.5));
            plot.Label(name, middle, Level(middle, 0));
        }

        return plot;
    }

    public Plot UnderLine() => Section("The model under the line.", Line, 320);

    public Plot Stitched()
    {
        var plot = new Plot("The flat-layer models, stitched; the model is dashed.", Line, Upright(Line)) { Colours = colours };
        var edges = flat.Count == 0 ? [] : Edges([.. flat.Select(column => column.X)], Line);
        foreach (var (i, (x, result)) in flat.Index())
        {
            Fill(plot, (edges[i], edges[i + 1]), x, result.Earth);
        }

        foreach (var number in Enumerable.Range(1, flat.Count == 0 ? 0 : Layers - 1))
        {
            plot.Line(null, Along(Line).Select(x => (x, Level(x, model.Depth(number, x).Value))), Pen.Ink.Dashed());
        }

        return AddStations(plot);
    }

    public Plot Depths()
    {
        var depths = Along(Line).Select(x => (X: x, Depth: model.Depth(Layers - 1, x))).ToList();
        var plot = new Plot(
            "Depth to the basement, by each kind of inversion.", Line, Scale.Log("Depth (m)") with { IsReversed = true, LeastSpan = 0.5 });
        plot.Area(null, [.. Edge(depths, -1), .. Edge(depths, 1).Reverse()], OxyColor.FromAColor(70, Pen.Grey.Colour))
            .Line("interfaces", depths.Select(at => (at.X, at.Depth.Value)), Pen.Ink);
        foreach (var (i, stitching) in outcome.Stitchings.Index())
        {
            plot.Line(
                stitching.Source is { } source ? $"flat, {source} alone" : "flat layers",
                Columns(stitching).Select(column => (column.X, column.Result.Earth.Tops()[^1])),
                Pen.Of(i).Marks(i == 0 ? MarkerType.Diamond : MarkerType.Circle) with { IsHollow = i > 0 });
        }

        return plot;
    }

    private static IEnumerable<double> Along(Scale axis) =>
        Enumerable.Range(0, Samples + 1).Select(i => double.Lerp(axis.Least!.Value, axis.Most!.Value, (double)i / Samples));

    /// <summary>Errors are those of logarithms, so the band never reaches the ground.</summary>
    private static IEnumerable<(double X, double Depth)> Edge(List<(double X, (double Value, double Error) Depth)> depths, int side) =>
        depths.Select(at => (at.X, at.Depth.Value * Math.Exp(side * Math.Min(2, at.Depth.Error / at.Depth.Value))));

    private List<(double X, StationResult Result)> Columns(Stitching stitching) =>
    [
        .. stitching.Stations.Where(entry => entry.Result.Status != FitStatus.Failed)
            .Select(entry => (X: survey.Places[entry.Station], entry.Result)).OrderBy(column => column.X),
    ];

    private double Level(double x, double depth) => HasElevations ? survey.Ground.Datum + survey.Ground.HeightAt(x) - depth : depth;

    private Scale Upright(Scale axis)
    {
        // Far from the line an interface may plunge where the data no longer see it.
        double Basement(double x) => model.Depth(Layers - 1, x).Value;
        var deepest = 3 * Along(Line).Max(Basement);
        var levels = Along(axis).SelectMany(x => new[] { Level(x, 0), Level(x, Math.Min(deepest, 1.5 * Basement(x))) }).ToList();
        var spare = 0.1 * (levels.Max() - levels.Min());
        return new(HasElevations ? "Elevation (m)" : "Depth (m)")
        {
            IsReversed = !HasElevations,
            Least = levels.Min() - spare,
            Most = levels.Max() + spare,
        };
    }

    private Plot Section(string caption, Scale axis, int height)
    {
        var plot = new Plot(caption, axis, Upright(axis)) { Colours = colours, Height = height };
        var places = Along(axis).ToList();
        var floor = HasElevations ? plot.Y.Least!.Value : plot.Y.Most!.Value;

        // The areas hide this cell, which brings the colour bar.
        plot.Cells([new(places[0], places[1], floor, double.Lerp(floor, Level(places[0], 0), 0.01), model.Resistivity(Layers - 1).Value)]);
        for (var layer = 0; layer < Layers; layer++)
        {
            var top = places.Select(x => (x, Level(x, model.Depth(layer, x).Value)));
            plot.Area(null, [.. top, (places[^1], floor), (places[0], floor)], colours.ColourOf(model.Resistivity(layer).Value));
        }

        for (var number = 1; number < Layers; number++)
        {
            var depths = places.ConvertAll(x => (X: x, Depth: model.Depth(number, x)));
            IEnumerable<(double, double)> Drawn(int side) => Edge(depths, side).Select(at => (at.X, Level(at.X, at.Depth)));
            plot.Area(null, [.. Drawn(-1), .. Drawn(1).Reverse()], Band).Line(null, Drawn(0), Pen.Ink);
        }

        var holes = model.Problem.Options.Boreholes.Where(hole => hole.X >= axis.Least && hole.X <= axis.Most);
        return AddStations(plot.Line(null, places.Select(x => (x, Level(x, 0))), Pen.Ink with { Width = 1 }))
            .Line("borehole", holes.Select(hole => (hole.X, Level(hole.X, hole.Depth))), Pen.Of(3).Marks(MarkerType.Diamond, 5));
    }

    private Plot AddStations(Plot plot) =>
        plot.Line("station", survey.Places.Where(double.IsFinite).Select(x => (x, Level(x, 0))), Pen.Ink.Marks(MarkerType.Triangle, 2.5));

    private void Fill(Plot plot, (double From, double To) stretch, double x, Strata earth)
    {
        var (least, most) = (plot.Y.Least!.Value, plot.Y.Most!.Value);
        double[] levels = [.. earth.Tops().Append(double.PositiveInfinity).Select(depth => Math.Clamp(Level(x, depth), least, most))];
        plot.Cells(Cell.Grid([stretch.From, stretch.To], levels, (_, layer) => earth.Resistivities[layer]));
    }
}
