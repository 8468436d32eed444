using System.Text.Json;
using EmCluster.Client;
using EmCluster.Jobs;
using EmCluster.Reports;
using EmCluster.Silo.Storage;

namespace EmCluster.Silo.Compute;

/// <summary>Writes a finished job's files: the kind's own, unless they are written in parts, then the job, report and summary.</summary>
/// <param name="job">The job.</param>
/// <param name="parted">The names of the tables that have been written in parts.</param>
internal sealed class ResultWriter(OpenJob job, IReadOnlyList<string> parted)
{
    private readonly ResultFiles files = new(job);

    public static string Version { get; } = typeof(Job).Assembly.GetName().Version!.ToString(3);

    /// <summary>The files that this writer has made.</summary>
    public StoredFile[] Files => TablePart.Join(files.Written);

    /// <summary>All of the job's files, sorted but for the report and the summary, which come last.</summary>
    public string[] Names =>
    [
        .. parted.Concat(files.Written.Select(file => file.Name)).Except([ResultFolder.ReportName, ResultFolder.SummaryName])
            .Order(StringComparer.Ordinal),
        ResultFolder.ReportName,
        ResultFolder.SummaryName,
    ];

    public JobOutcome Write(Round last, JobStatus status, DateTimeOffset computed)
    {
        var definition = job.Definition;
        var compute = (computed - status.Submitted).TotalSeconds;
        var outcome = WriteTables(last);
        outcome = outcome with { Warnings = [.. status.Warnings, .. definition.Warnings, .. outcome.Warnings] };
        using (var document = files.Create(ResultFolder.JobName))
        {
            document.Write(definition.Document);
        }

        using (var report = files.Create(ResultFolder.ReportName))
        {
            var others = Names.Except([ResultFolder.ReportName]);
            JobReport.Write(report, new(definition.Kind, definition.Title, Version, compute, [.. others]), outcome);
        }

        using var summary = files.Create(ResultFolder.SummaryName);
        WriteSummary(summary, definition, outcome, compute, total: (DateTimeOffset.UtcNow - status.Submitted).TotalSeconds);
        summary.WriteByte((byte)'\n');
        return outcome;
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

    private JobOutcome WriteTables(Round last)
    {
        var work = job.Definition.Job;
        if (parted.Count > 0)
        {
            return ((IPartedJob)work).Summarize(last, job.Uncached, job.Closed);
        }

        if (!job.Definition.Options.Parquet)
        {
            return work.Write(last, job.Uncached, files, job.Closed);
        }

        var tables = new ParquetTables(files);
        var outcome = work.Write(last, job.Uncached, tables, job.Closed);
        return outcome with { Warnings = [.. outcome.Warnings.Select(tables.WithNewNames)] };
    }

    private void WriteSummary(Stream stream, JobDefinition definition, JobOutcome outcome, double compute, double total)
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
        WriteList(json, "files", Names);
        json.WriteEndObject();
    }
}
