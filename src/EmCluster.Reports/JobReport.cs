using System.Text;
using EmCluster.Jobs;
using EmCluster.Jobs.Invert.Data;
using EmCluster.Reports.Analyze;
using EmCluster.Reports.Data;
using EmCluster.Reports.Gds;
using EmCluster.Reports.Interfaces;
using EmCluster.Reports.Invert;
using EmCluster.Reports.Pages;
using EmCluster.Reports.Simulate;

namespace EmCluster.Reports;

/// <summary>What every report states, whatever the kind of job.</summary>
/// <param name="Kind">The job's kind.</param>
/// <param name="Title">The user's name for the job.</param>
/// <param name="Version">EmCluster's version.</param>
/// <param name="ComputeSeconds">The summary's <c>seconds.compute</c>.</param>
/// <param name="Files">The result files beside the report.</param>
internal sealed record ReportHeading(string Kind, string? Title, string Version, double ComputeSeconds, IReadOnlyList<string> Files);

/// <summary>Writes report.html. The body comes from the <see cref="JobReport{TOutcome}"/> for the outcome's type.</summary>
internal abstract class JobReport
{
    private static readonly JobReport[] All =
        [new SimulateReport(), new InvertReport(), new InterfaceReport(), new AnalyzeReport(), new TransferReport(), new CurrentsReport()];

    public static void Write(Stream stream, ReportHeading heading, JobOutcome outcome)
    {
        using var culture = new InvariantScope();
        var page = new Page();
        _ = Array.Exists(All, report => report.TryCompose(page, outcome));
        if (outcome is IInvertedStations inverted)
        {
            DataEditor.AddTo(page, inverted.Stations);
        }

        stream.Write(Encoding.UTF8.GetBytes(page.ToHtml(heading, outcome)));
    }

    /// <summary>Fills the page if the outcome is of this report's kind.</summary>
    protected abstract bool TryCompose(Page page, JobOutcome outcome);
}

/// <summary>The body of the report on one kind of outcome. The page adds the heading, the warnings and the list of files.</summary>
/// <example><code>
/// page.Verdict = "All 40 stations are fitted.";
/// page.KeyFigures(("Stations", "40"), ("Median rms", Numbers.Short(rms))).Section("Soundings").Figures(
///     new Plot("Apparent resistivity.", Scale.Log("Frequency (Hz)"), Scale.Log("ρa (Ω·m)")).Line("Model", points, Pen.Of(0)));
/// </code></example>
internal abstract class JobReport<TOutcome> : JobReport
    where TOutcome : JobOutcome
{
    protected abstract void Compose(Page page, TOutcome outcome);

    protected sealed override bool TryCompose(Page page, JobOutcome outcome)
    {
        if (outcome is TOutcome own)
        {
            Compose(page, own);
        }

        return outcome is TOutcome;
    }
}
