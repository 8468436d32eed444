using EmCluster.Jobs.Invert.Interfaces;
using EmCluster.Reports.Invert;
using EmCluster.Reports.Pages;
using EmCluster.Reports.Plots;
using OxyPlot;

namespace EmCluster.Reports.Interfaces;

internal sealed class InterfaceReport : JobReport<InterfaceOutcome>
{
    private const int MostTransmitters = 6;
    private const int MostStations = 24;

    private static readonly Scale Factor = new("ln of the factor") { LeastSpan = 0.1 }, Turn = new("Change (°)") { LeastSpan = 4 };

    protected override void Compose(Page page, InterfaceOutcome outcome)
    {
        var sections = new SectionFigures(outcome);
        Summarise(page, outcome);
        page.Section("Section").Figures(sections.Whole()).Table(
            "Resistivities, in Ω·m, with the range of one standard deviation.",
            ["Layer", "Resistivity", "From", "To"],
            Enumerable.Range(0, outcome.Model.Problem.Space.Layers).Select(outcome.Model.Resistivity).Select((layer, i) => new[]
            {
                $"{i + 1}", Numbers.Short(layer.Value), Numbers.Short(layer.Value / Math.Exp(layer.LogError)),
                Numbers.Short(layer.Value * Math.Exp(layer.LogError)),
            }));
        page.Section("Beside flat layers")
            .Paragraph("A flat-layer inversion gives each station its own resistivities and depths, so it may fit well with a wrong depth.")
            .Figures(sections.UnderLine(), sections.Stitched()).Figures(sections.Depths(), Misfits(outcome, sections.Line));
        AddOverprints(page, outcome, sections.Line);
        page.Section("Stations").Paragraph(
            "Circles are the data with their errors or floors, lines the predictions, and crosses what was left out. Phases of yx are "
            + "turned by 180°."
            + (outcome.Stations.Count > MostStations ? $" {MostStations} stations are shown; the tables have all." : ""));
        InvertReport.Sample(outcome.Stations, MostStations).ForEach(station => StationFigures.Add(page, station));
    }

    private static void Summarise(Page page, InterfaceOutcome outcome)
    {
        var (model, survey) = (outcome.Model, outcome.Survey);
        var last = model.Problem.Space.Layers - 1;
        var depths = survey.Places.Where(double.IsFinite).Select(x => model.Depth(last, x)).ToList();
        var natural = survey.Groups.Any(group => group.Data.Any(datum => datum.Observation.Reading is null));
        var transmitters = survey.Transmitters.Count > 0 ? Numbers.Count(survey.Transmitters.Count, "transmitter") : null;
        string?[] sources = [transmitters, natural ? "plane waves" : null];
        page.Verdict = $"One earth for {string.Join(" and ", sources.OfType<string>())} at {Numbers.Count(depths.Count, "station")} "
            + $"has an rms of {Numbers.Short(model.Rms)}, for a target of {Numbers.Short(model.Problem.Target)}.";
        page.KeyFigures(
            ("rms", Numbers.Short(model.Rms)),
            ("rms of flat layers", Numbers.Short(outcome.FlatRms)),
            ("Basement under the line",
                $"{Numbers.Short(depths.Min(depth => depth.Value))}–{Numbers.Short(depths.Max(depth => depth.Value))} m"),
            ("Its median error", Numbers.PerCent(InvertReport.Quantile(depths.Select(depth => depth.Error / depth.Value), 0.5))),
            ("Iterations", $"{outcome.Iterations}"),
            ("Worst numerical over data error", Numbers.Short(model.NumericalErrors.SelectMany(own => own).Max(), 2)));
        page.Paragraph(string.Join(' ', outcome.Notes.TakeLast(10)));
    }

    private static Plot Misfits(InterfaceOutcome outcome, Scale line)
    {
        var places = outcome.Survey.Places;
        var flat = outcome.Stitchings[0].Stations.Select(entry => (places[entry.Station], entry.Result.Rms));
        return new Plot("Each station's misfit.", line, Scale.Log("rms") with { LeastSpan = 0.6 })
            .Level("target", outcome.Model.Problem.Target, Pen.Grey.Dashed())
            .Line("interfaces", places.Zip(outcome.Stations, (x, station) => (x, station.Result.Rms)), Pen.Ink.Marks())
            .Line("flat layers", flat, Pen.Of(0).Marks(MarkerType.Diamond));
    }

    private static void AddOverprints(Page page, InterfaceOutcome outcome, Scale line)
    {
        var curves = outcome.Overprints.GroupBy(overprint => overprint.Observation.Curve.Source)
            .Select(own => own.GroupBy(overprint => overprint.Observation.Curve).MaxBy(curve => curve.Count())!)
            .Take(MostTransmitters).ToList();
        if (curves.Count == 0)
        {
            return;
        }

        page.Section("Transmitter overprint").Paragraph(
            "Overprint is what the structure beyond the ends of the line, towards the transmitters, does to a sounding. The whole "
            + "lateral effect includes the slopes under the line too: it is what flat layers of the right depths would miss.");
        foreach (var curve in curves)
        {
            var size = curve.First().Observation.Ratio is null ? "amplitude" : "apparent resistivity";
            var worst = curve.MaxBy(overprint => Math.Abs(overprint.Beyond.Real))!;
            page.Subsection($"{curve.Key.Source}, {curve.Key.Component}: up to {Numbers.PerCent(Math.Exp(worst.Beyond.Real) - 1)} in "
                + $"{size}, at {Numbers.Short(worst.Observation.Frequency)} Hz");
            Plot View(string caption, Scale scale, Func<Overprint, double> value) => new Plot(caption, line, Scale.Log("Frequency (Hz)"))
            {
                Colours = ColourScale.Diverging(scale).Fitted(curves.SelectMany(own => own).Select(value)),
                Height = 240,
            }.Cells(Pseudosection(curve, outcome.Survey.Places, line, value));
            page.Figures(
                View($"Overprint on the {size}.", Factor, overprint => overprint.Beyond.Real),
                View("Overprint on the phase.", Turn, overprint => double.RadiansToDegrees(overprint.Beyond.Imaginary)),
                View($"Whole lateral effect on the {size}.", Factor, overprint => overprint.Lateral.Real),
                View("Whole lateral effect on the phase.", Turn, overprint => double.RadiansToDegrees(overprint.Lateral.Imaginary)));
        }
    }

    private static IEnumerable<Cell> Pseudosection(IEnumerable<Overprint> curve, double[] places, Scale line, Func<Overprint, double> value)
    {
        var columns = curve.GroupBy(overprint => places[overprint.Station]).OrderBy(column => column.Key).ToList();
        var edges = SectionFigures.Edges([.. columns.Select(column => column.Key)], line);
        return
            from column in columns.Index()
            let points = column.Item.DistinctBy(overprint => overprint.Observation.Frequency)
                .OrderBy(overprint => overprint.Observation.Frequency).ToList()
            let rows = Cell.Edges(points.ConvertAll(overprint => overprint.Observation.Frequency), log: true)
            from cell in Cell.Grid([edges[column.Index], edges[column.Index + 1]], rows, (_, j) => value(points[j]))
            select cell;
    }
}
