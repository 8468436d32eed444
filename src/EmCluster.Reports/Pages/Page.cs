using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using EmCluster.Jobs;
using EmCluster.Reports.Plots;
using static EmCluster.Reports.Pages.Html;

namespace EmCluster.Reports.Pages;

/// <summary>A self-contained HTML page, built from the top down. Every string that it is given is text, never markup.</summary>
internal sealed class Page
{
    private const int MostWarnings = 50;

    private readonly StringBuilder body = new();
    private readonly List<string> sections = [];
    private readonly List<string> scriptHashes = [];
    private int figures;

    /// <summary>The result in a sentence or two, at the top of the page.</summary>
    public string? Verdict { get; set; }

    /// <summary>A row of large figures, each over its label.</summary>
    public Page KeyFigures(params IEnumerable<(string Label, string Value)> entries)
    {
        var tiles = entries.Select(entry => $"<div><dt>{Escape(entry.Label)}</dt><dd>{Escape(entry.Value)}</dd></div>");
        return Add($"<dl class=\"keys\">{string.Concat(tiles)}</dl>");
    }

    /// <summary>A heading, which is also listed at the top of the page.</summary>
    public Page Section(string title)
    {
        sections.Add(title);
        return Add($"<h2 id=\"s{sections.Count}\">{Escape(title)}</h2>");
    }

    public Page Subsection(string title) => Add($"<h3>{Escape(title)}</h3>");

    public Page Paragraph(string text) => Add($"<p>{Escape(text)}</p>");

    /// <summary>One figure, or two or three side by side; more wrap in pairs. Null and empty plots are left out.</summary>
    public Page Figures(params IEnumerable<Plot?> plots)
    {
        var shown = plots.OfType<Plot>().Where(plot => !plot.IsEmpty).ToList();
        var across = shown.Count == 3 ? 3 : Math.Min(shown.Count, 2);
        return shown.Count == 0
            ? this
            : Add($"<div class=\"figures of{across}\">{string.Concat(shown.Select(plot => Figure(plot, 1080 / across)))}</div>");
    }

    /// <summary>A table of at most so many rows; the caption says if there are more. A long one starts folded.</summary>
    public Page Table(string caption, IReadOnlyList<string> columns, IEnumerable<IReadOnlyList<string>> rows, int mostRows = 200)
    {
        var shown = rows.Take(mostRows + 1).ToList();
        var cut = shown.Count > mostRows ? $" The first {mostRows} rows are shown." : "";
        return Add(
            $"<details{(shown.Count <= 16 ? " open" : "")}><summary>{Escape(caption + cut)}</summary><div class=\"table\"><table>"
            + $"<thead>{Row("th", columns)}</thead>"
            + $"<tbody>{string.Concat(shown.Take(mostRows).Select(row => Row("td", row)))}</tbody></table></div></details>");

        static string Row(string tag, IEnumerable<string> cells) =>
            $"<tr>{string.Concat(cells.Select(cell => $"<{tag}>{Escape(cell)}</{tag}>"))}</tr>";
    }

    /// <summary>A part of the page that one of our scripts draws from some data. The page's policy lets no other script run.</summary>
    public Page Script(string name, JsonNode data)
    {
        var script = Resource($"{name}.js");
        scriptHashes.Add($"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}'");

        // The JSON writer escapes < and >, so no text in the data can end the element.
        return Add(
            $"<div id=\"{name}\"></div><script type=\"application/json\" id=\"{name}-data\">{data.ToJsonString()}</script>"
            + $"<script>{script}</script>");
    }

    public string ToHtml(ReportHeading heading, JobOutcome outcome)
    {
        var title = Escape(heading.Title ?? $"Report on the {heading.Kind} job");
        var (mood, state) = outcome.Flagged ? ("flagged", "Flagged")
            : outcome.Warnings.Count > 0 ? ("warned", "Done, with warnings")
            : ("done", "Done");
        var more = outcome.Warnings.Count > MostWarnings
            ? [$"summary.json lists {outcome.Warnings.Count - MostWarnings} more."]
            : Array.Empty<string>();
        var warnings = string.Concat(outcome.Warnings.Take(MostWarnings).Concat(more).Select(warning => $"<li>{Escape(warning)}</li>"));
        var contents = string.Concat(sections.Select((section, i) => $"<a href=\"#s{i + 1}\">{Escape(section)}</a>"));
        var files = string.Concat(heading.Files.Select(file => $"<a href=\"{Uri.EscapeDataString(file)}\">{Escape(file)}</a>"));
        var scripts = scriptHashes.Count == 0 ? "" : $"; script-src {string.Join(' ', scriptHashes)}";
        return $"""
            <!doctype html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:{scripts}">
            <link rel="icon" href="data:,"><title>{title}</title><style>{Resource("report.css")}</style></head><body>
            <header><p class="kind">EmCluster · {Escape(heading.Kind)}</p><h1>{title}</h1><nav>{contents}</nav></header>
            <main><div class="verdict {mood}"><p><strong>{state}.</strong> {Escape(Verdict ?? "")}</p><ul>{warnings}</ul></div>
            {body}</main>
            <footer><nav>{files}</nav><p>Computed by EmCluster {Escape(heading.Version)} in {Numbers.Short(heading.ComputeSeconds, 2)} s.
            Axes: x north, y east, z down. Time factor exp(+iωt).</p></footer></body></html>

            """;
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream(name)!);

        // A browser hashes a script with its line ends made alike.
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    private string Figure(Plot plot, int width) =>
        $"<figure>{PlotDrawing.Legend(plot)}{PlotDrawing.Svg(plot, width)}"
        + $"<figcaption><b>Figure {++figures}.</b> {Escape(plot.Caption)}</figcaption></figure>";

    private Page Add(string html)
    {
        body.Append(html).Append('\n');
        return this;
    }
}
