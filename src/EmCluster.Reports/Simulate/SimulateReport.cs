using EmCluster.Jobs.Simulate;
using EmCluster.Lateral;
using EmCluster.Reports.Pages;
using EmCluster.Reports.Plots;
using EmCluster.Sheets;
using EmCluster.Simulations;
using EmCluster.Surveys;
using static EmCluster.Reports.Pages.Numbers;

namespace EmCluster.Reports.Simulate;

/// <summary>The report on a simulation: the survey and the earth, a few lines' results, and how far to trust them.</summary>
internal sealed class SimulateReport : JobReport<SimulateOutcome>
{
    protected override void Compose(Page page, SimulateOutcome outcome)
    {
        var (simulation, sample) = (outcome.Simulation, outcome.Sample);
        var lines = sample.Lines.Select(spread => new Traverse(simulation, spread)).ToList();
        page.Verdict = Verdict(outcome);
        page.KeyFigures(KeyFigures(outcome));
        page.Section("Survey and earth").Figures(MapFigures.Survey(simulation, sample), EarthFigures.Section(simulation, lines[0]));
        EarthFigures.AddLayers(page, simulation.Earth);
        SheetFigures.AddTo(page, simulation, lines);
        if (sample.Cover is { } cover)
        {
            page.Section("Maps").Figures(MapFigures.Responses(simulation, cover));
        }

        AddLines(page, simulation, lines);
        AddAccuracy(page.Section("Accuracy"), outcome);
    }

    private static string Verdict(SimulateOutcome outcome)
    {
        var (simulation, flagged) = (outcome.Simulation, outcome.Errors.Sum(entry => entry.Flagged));
        var readings = Count(simulation.Survey.ReadingCount(), "reading");
        var ofOrder = outcome.Errors.Max(entry => entry.OfOrder);
        var numerical = flagged > 0
            ? $"Of {readings}, {flagged:n0} may not be as accurate as was asked."
            : $"{readings}, within the tolerance of {Short(simulation.Tolerance)}.";
        return numerical
            + (ofOrder is > 0 and < 1 ? $" The order used for the relief adds an estimated error of {PerCent(ofOrder)}." : "")
            + (outcome.Noise is null ? "" : " The tables carry noise; the figures here do not.");
    }

    private static IEnumerable<(string, string)> KeyFigures(SimulateOutcome outcome)
    {
        var (earth, survey) = (outcome.Simulation.Earth, outcome.Simulation.Survey);
        yield return (survey.Sources.Length == 1 ? "Source" : "Sources", $"{survey.Sources.Length:n0}");
        yield return ("Receivers", $"{survey.UsedReceivers().Count():n0}");
        yield return new Band(survey).KeyFigure;
        yield return ("Worst numerical error", Short(outcome.Errors.Max(entry => entry.Numerical), 2));
        if (earth.Sheet is { } sheet && SheetMap.Of(sheet).Adjustment is { Greatest: > 0 } adjustment)
        {
            yield return ("Adjustment distance", SheetFigures.Range(adjustment.Least / 1000, adjustment.Greatest / 1000) + " km");
        }

        if (!earth.IsFlat && !earth.HasPatches)
        {
            yield return (
                "Order used", string.Join(", ", outcome.Errors.Select(entry => entry.Order).Distinct().Order().Select(ErrorTally.Word)));
        }

        if (UsesSeries(outcome) && ReliefValidity.Of(earth, survey.Frequencies.Max()) is { Count: > 0 } relief)
        {
            yield return ("MacInnes's measure", Short(relief.Max(entry => entry.Measure), 2));
            yield return ("Height / depth", Short(relief.Max(entry => entry.HeightOverDepth), 2));
        }
    }

    /// <summary>MacInnes's measure judges the series in the relief, and says nothing of a converged solution.</summary>
    private static bool UsesSeries(SimulateOutcome outcome) => outcome.Errors.Any(entry => entry.Order != ReliefOrder.Converged);

    private static void AddLines(Page page, Simulation simulation, List<Traverse> lines)
    {
        var survey = simulation.Survey;
        var pair = Impedances.Polarizations(survey) is var (a, b)
            ? lines.FindAll(line => line.Source == survey.Sources[a] || line.Source == survey.Sources[b])
            : [];
        foreach (var line in lines)
        {
            if (pair is [var first, var second] && pair.Contains(line) && !line.IsVertical)
            {
                if (line == first)
                {
                    page.Section(line.Title("the natural field"));
                    new SoundingFigures(first, LineSounding.Tensor(first, second)).AddTo(page);
                    page.Figures(ProfileFigures.Tipper(first, second));
                }

                continue;
            }

            page.Section(line.Title(line.SourceName));
            if (line.Source is MagneticDipole)
            {
                page.Figures(ProfileFigures.Coils(line));
            }
            else if (!line.IsVertical)
            {
                new SoundingFigures(line, [LineSounding.Scalar(line)]).AddTo(page);
            }

            page.Figures(ProfileFigures.Amplitudes(line));
        }

        if (lines.Sum(line => (long)line.Count * line.Frequencies.Count) < survey.ReadingCount())
        {
            page.Paragraph("These figures show a sample of the readings. The tables hold them all.");
        }
    }

    private static void AddAccuracy(Page page, SimulateOutcome outcome)
    {
        var (simulation, errors) = (outcome.Simulation, outcome.Errors.OrderBy(entry => entry.Frequency).ToList());
        var band = new Band(simulation.Survey);
        var worst = errors.Select(entry => Math.Max(entry.Numerical, entry.OfOrder)).Where(double.IsFinite).Append(0).Max();
        var estimates = new Plot(
            "The worst estimated error at each frequency, as a share of the field.",
            band.Scale,
            Scale.Log("Error") with { Most = Math.Max(0.2, 2 * worst) })
            .Line("Numerical", errors.Select(entry => (band.At(entry.Frequency), Math.Max(entry.Numerical, 1e-16))), Pen.Of(0))
            .Level("Tolerance", simulation.Tolerance, Pen.Of(0).Dashed())
            .Line("Of the order used", errors.Select(entry => (band.At(entry.Frequency), entry.OfOrder)), Pen.Of(1));
        if (errors.Exists(entry => entry.OfOrder > 0))
        {
            estimates.Level("1 %", LateralPlan.AcceptedOrderError, Pen.Of(1).Dashed());
        }

        var relief = SurveyLines.Thin(errors, 20)
            .SelectMany(entry => ReliefValidity.Of(simulation.Earth, entry.Frequency).Select(of => (entry.Frequency, Of: of)))
            .GroupBy(entry => entry.Of.Interface).ToList();
        page.Figures(estimates, Validity(relief, band));
        if (relief.Count > 0)
        {
            page.Table(
                "The relief of each interface, at the highest frequency.",
                ["Interface", "Depth (m)", "Height (m)", "Height / depth", "Steepest slope", "Skin depth (m)", "MacInnes's measure"],
                relief.Select(entries => entries.Last().Of).Select(of => (IReadOnlyList<string>)
                [
                    $"{of.Interface}", Short(of.Depth), Short(of.Height), Short(of.HeightOverDepth, 2),
                    Short(of.Slope, 2), Short(of.SkinDepth), Short(of.Measure, 2),
                ]));
        }
    }

    private static Plot Validity(List<IGrouping<int, (double Frequency, ReliefValidity Of)>> relief, Band band)
    {
        var greatest = relief.SelectMany(entries => entries).Select(entry => entry.Of.Measure).Append(ReliefValidity.MeasureLimit).Max();
        var plot = new Plot(
            "MacInnes's measure, √((height/skin depth)² + slope²). First order needs it small, and height/depth small too.",
            band.Scale,
            new("Measure") { Least = 0, Most = 1.15 * greatest });
        foreach (var (index, entries) in relief.Take(6).Index())
        {
            plot.Line(
                entries.Key == 0 ? "Ground" : $"Interface {entries.Key}",
                entries.Select(entry => (band.At(entry.Frequency), entry.Of.Measure)),
                Pen.Of(index));
        }

        return plot.Level("MacInnes's limit", ReliefValidity.MeasureLimit, Pen.Grey.Dashed());
    }
}
