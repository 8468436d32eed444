using EmCluster.Analysis;
using EmCluster.Jobs.Analyze;
using EmCluster.Reports.Pages;

namespace EmCluster.Reports.Analyze;

internal sealed class AnalyzeReport : JobReport<AnalyzeOutcome>
{
    private const int MostSources = 3;

    protected override void Compose(Page page, AnalyzeOutcome outcome)
    {
        var advice = outcome.Stations.SelectMany(station => station.Advice.ByFrequency, (_, point) => point.Advice).ToList();
        string Share(params Advice[] kinds) => Numbers.PerCent((double)advice.Count(kinds.Contains) / advice.Count);
        var allowed = Share(Advice.OneDimensional, Advice.OneOrTwoDimensional, Advice.TwoDimensional);
        page.Verdict = $"A plane-wave 1-D or 2-D model is allowed for {allowed} of {Numbers.Count(advice.Count, "reading")}. "
            + "Orthogonal E and H are necessary for that, not sufficient.";
        page.KeyFigures(
            ("Soundings", $"{outcome.Stations.Count:n0}"),
            ("Plane wave allowed", allowed),
            ("Source too near", Share(Advice.NearSource, Advice.LooksNearSource)),
            ("Galvanic distortion", Share(Advice.Galvanic)),
            ("Otherwise oblique", Share(Advice.ThreeDimensional)),
            ("Misalignment", $"± {Numbers.Short(outcome.Misalignment)}°"));

        var sources = outcome.Stations.GroupBy(station => station.Sounding.Source).ToList();
        foreach (var source in sources.Take(MostSources))
        {
            var line = new AnalyzeProfile([.. source]);
            page.Section(source.Key is null ? "Natural field" : $"Source {source.Key}")
                .Figures(AnalyzeMaps.Of([.. source]))
                .Figures(line.Squares())
                .Figures(line.AdviceSection())
                .Figures(line.Galvanic("Real", ratio => ratio.Real), line.Galvanic("Imaginary", ratio => ratio.Imaginary));
        }

        page.Section("Advice");
        if (sources.Count > MostSources)
        {
            page.Paragraph($"The figures show the first {MostSources} of {sources.Count:n0} sources; the tables hold them all.");
        }

        page.Table(
            "The plane-wave model that each band allows.",
            ["Source", "Station", "Frequencies (Hz)", "Model", "Reason"],
            from station in outcome.Stations
            from run in station.Advice.Runs()
            let words = PlaneWaveAdvice.Words(run.Advice)
            select new[]
            {
                station.Sounding.Source ?? "natural", station.Sounding.Station.Label,
                Numbers.Short(run.From) + (run.To > run.From ? $" to {Numbers.Short(run.To)}" : ""), words.Model, words.Reason,
            });
    }
}
