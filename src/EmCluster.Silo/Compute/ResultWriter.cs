using System.Text.Json;
using EmCluster.Client;
using EmCluster.Jobs;
using EmCluster.Reports;

namespace EmCluster.Silo.Compute;

/// <summary>Writes all of a finished job's files: the kind's own, then the job, the report and the summary.</summary>
internal sealed class ResultWriter(Func<string, Stream> create) : IResultFiles
{
    private readonly List<string> names = [];

    public static string Version { get; } = typeof(Job).Assembly.GetName().Version!.ToString(3);

    public IReadOnlyList<string> Names => names;

    public JobOutcome Write(OpenJob job, Round last, JobStatus status, DateTimeOffset computed)
    {
        var submitted = status.Submitted;
        var (definition, compute) = (job.Definition, (computed - submitted).TotalSeconds);
        var outcome = definition.Job.Write(last, job.Uncached, this, job.Closed);
        outcome = outcome with { Warnings = [.. status.Warnings, .. definition.Warnings, .. outcome.Warnings] };
        using (var document = Create(ResultFolder.JobName))
        {
            document.Write(definition.Document);
        }

        names.Sort(StringComparer.Ordinal);
        var heading = new ReportHeading(definition.Kind, definition.Title, Version, compute, [.. names, ResultFolder.SummaryName]);
        using (var report = Create(ResultFolder.ReportName))
        {
            JobReport.Write(report, heading, outcome);
        }

        using var summary = Create(ResultFolder.SummaryName);
        WriteSummary(summary, definition, outcome, compute, total: (DateTimeOffset.UtcNow - submitted).TotalSeconds);
        summary.WriteByte((byte)'\n');
        return outcome;
    }

    public Stream Create(string name)
    {
        lock (names)
        {
            names.Add(name);
        }

        return create(name);
    }

    private static void WriteList(Utf8JsonWriter json, string key, IEnumerable<string> items)
    {
        json.WriteStartArray(key);
        foreach (var item in items)
        {
            json.WriteStringValue(item);
        }

        json.WriteEndArray();
    }

    private void WriteSummary(Stream stream, Storage.JobDefinition definition, JobOutcome outcome, double compute, double total)
    {
        using var json = new Utf8JsonWriter(stream, SummaryJson.Layout);
        json.WriteStartObject();
        json.WriteNumber("format", JobPackage.Format);
        json.WriteString("version", Version);
        json.WriteString("kind", definition.Kind);
        json.WriteString("title", definition.Title);
        json.WriteString("state", outcome.Flagged ? "flagged" : "done");
        json.WriteStartObject("seconds");
        json.WriteNumber("total", Math.Round(total, 4));
        json.WriteNumber("compute", Math.Round(compute, 4));
        json.WriteEndObject();
        WriteList(json, "warnings", outcome.Warnings);
        foreach (var (key, value) in outcome.Summary)
        {
            json.WritePropertyName(key);
            SummaryJson.Write(json, value);
        }

        json.WriteStartArray("inputs");
        foreach (var input in definition.Inputs)
        {
            json.WriteStartObject();
            json.WriteString("name", input.Name);
            json.WriteNumber("bytes", input.Bytes);
            json.WriteString("sha256", input.Sha256);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        WriteList(json, "files", names);
        json.WriteEndObject();
    }
}
