using EmCluster.Inversion;
using EmCluster.Inversion.Sections;
using EmCluster.Jobs.Invert;
using EmCluster.Jobs.Invert.Sections;
using EmCluster.Reports.Invert;
using EmCluster.Reports.Pages;
using EmCluster.Reports.Plots;
using OxyPlot;

namespace EmCluster.Reports.Sections;

internal sealed class SectionReport : JobReport<SectionOutcome>
{
    private const int MostLines = 6;
    private const int MostCurves = 4;

    protected override void Compose(Page page, SectionOutcome outcome)
    {
        Summarise(page, outcome);
        var shown = InvertReport.Sample(outcome.Lines, MostLines).ConvertAll(line => new CellFigures(line));
        var colours = InvertReport.Spanning(ColourScale.Resistivity(), [.. shown.SelectMany(figures => figures.Resolved)]);
        foreach (var figures in shown)
        {
            var line = figures.Line;
            page.Section(outcome.Lines.Count == 1 ? "Section" : $"Line {line.Name ?? $"{line.Number}"}")
                .Figures(figures.UnderLine(colours)).Figures(figures.Whole(colours))
                .Figures(figures.LogDepth(colours), figures.Sensitivity());
            var data = new LineFigures(figures.Profile, line.Stations);
            (outcome.Lines.Count == 1 ? page.Section("Fit") : page).Figures(data.Misfit(outcome.Options.TargetRms));
            data.AddPseudosections(page, MostCurves);
            page.Figures(Misfits(line.Model), Roughnesses(line.Model));
        }

        if (outcome.Lines.Count > MostLines)
        {
            page.Paragraph($"{MostLines} of the {outcome.Lines.Count} lines are drawn; section.vtk has them all.");
        }

        page.Section("What was done").Paragraph(string.Join(' ', outcome.Notes.TakeLast(30)));
        InvertReport.AddFits(page, outcome.Stations);
        InvertReport.AddStations(page, outcome.Stations);
    }

    private static void Summarise(Page page, SectionOutcome outcome)
    {
        var models = outcome.Lines.Select(line => line.Model).ToList();
        var stations = outcome.Stations.Where(station => station.HasModel).ToList();
        var fitted = stations.Count(station => station.Result.Status == FitStatus.Fitted);
        var transmitters = models.SelectMany(model => model.Problem.Survey.Transmitters).DistinctBy(source => source.Name).Count();
        var natural = models.Exists(model => model.Problem.Data.Any(datum => datum.Observation.Reading is null));
        string?[] sources = [transmitters > 0 ? Numbers.Count(transmitters, "transmitter") : null, natural ? "plane waves" : null];
        var subject = models.Count == 1 ? "One section fits" : $"{models.Count} sections fit";
        page.Verdict = $"{subject} {string.Join(" and ", sources.OfType<string>())} at {Numbers.Count(stations.Count, "station")} "
            + $"to an rms of {Numbers.Short(outcome.Rms)}, for a target of {Numbers.Short(outcome.Options.TargetRms)}.";
        page.KeyFigures(
            ("rms of the converged field", Numbers.Short(outcome.Rms)),
            ("Stations fitted", $"{fitted:n0} of {outcome.Stations.Count:n0}"),
            ("Numbers used", $"{models.Sum(model => model.DataUsed):n0}"),
            ("Median depth of investigation", Numbers.Length(InvertOutcome.Median(stations, result => result.DepthOfInvestigation)!.Value)),
            ("Cells", $"{models.Sum(model => model.Grid.Count):n0}"),
            ("Iterations", $"{models.Max(model => model.Iterations)}"));
    }

    private static IEnumerable<(double, double)> Course(SectionModel model, Stage stage, Func<Progress, double> value) =>
        model.Search.Course.Where(entry => entry.Stage == stage).Select(entry => ((double)entry.Iteration, value(entry)));

    private static Plot Misfits(SectionModel model) =>
        new Plot("The misfit of each model that was tried.", new("Iteration") { LeastSpan = 5 }, Scale.Log("rms")) { Height = 240 }
            .Level("target", model.Problem.Target, Pen.Grey.Dashed())
            .Line("on the inversion's mesh", Course(model, Stage.Stepping, entry => entry.Rms), Pen.Of(0) with { Mark = MarkerType.Circle })
            .Line("converged", Course(model, Stage.Checking, entry => entry.Rms), Pen.Of(1).Marks(MarkerType.Diamond, 5));

    private static Plot Roughnesses(SectionModel model) =>
        new Plot("Its roughness, and the weight given to that.", new("Iteration") { LeastSpan = 5 }, Scale.Log("")) { Height = 240 }
            .Line("roughness", Course(model, Stage.Stepping, entry => entry.Roughness), Pen.Of(0) with { Mark = MarkerType.Circle })
            .Line("weight", Course(model, Stage.Stepping, entry => entry.Weight), Pen.Grey with { Mark = MarkerType.Circle });
}
