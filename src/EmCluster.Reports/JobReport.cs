using EmCluster.Jobs;

namespace EmCluster.Reports;

/// <summary>What every report states, whatever the kind of job.</summary>
/// <param name="Kind">The job's kind.</param>
/// <param name="Title">The user's name for the job.</param>
/// <param name="Version">EmCluster's version.</param>
/// <param name="ComputeSeconds">The summary's <c>seconds.compute</c>.</param>
/// <param name="Files">The result files beside the report.</param>
internal sealed record ReportHeading(string Kind, string? Title, string Version, double ComputeSeconds, IReadOnlyList<string> Files);

/// <summary>Writes report.html.</summary>
internal static class JobReport
{
    public static void Write(Stream stream, ReportHeading heading, JobOutcome outcome)
    {
        using var html = new StreamWriter(stream, leaveOpen: true);
        html.Write($"<!doctype html><meta charset=\"utf-8\"><title>{System.Net.WebUtility.HtmlEncode(heading.Title ?? heading.Kind)}</title>");
        foreach (var warning in outcome.Warnings)
        {
            html.Write($"<p>{System.Net.WebUtility.HtmlEncode(warning)}</p>");
        }
    }
}
