using System.Numerics;
using EmCluster.Gds;
using EmCluster.Jobs.GdsCurrents;
using EmCluster.Reports.Pages;
using EmCluster.Reports.Plots;
using MathNet.Numerics.Statistics;
using static EmCluster.Reports.Pages.Numbers;

namespace EmCluster.Reports.Gds;

/// <summary>The report on a <c>gds-currents</c> job.</summary>
internal sealed class CurrentsReport : JobReport<CurrentsOutcome>
{
    protected override void Compose(Page page, CurrentsOutcome outcome)
    {
        var (briefs, unit) = (outcome.Briefs, outcome.Kind == DataKind.Fields ? "A" : "A per nT");
        var fitted = briefs.Where(brief => brief.Status != ImageStatus.Unfitted).ToList();
        page.Verdict = Verdict(briefs, fitted);
        page.KeyFigures(
            ("Profiles", $"{briefs.DistinctBy(brief => brief.Set.Name).Count():n0}"),
            ("Periods", $"{briefs.DistinctBy(brief => brief.Set.Period).Count():n0}"),
            ("Fitted", $"{fitted.Count:n0} of {briefs.Count:n0}"),
            ("Median rms", Short(briefs.Select(brief => brief.Rms).Median())),
            briefs[0].Set.Frame is { } frame
                ? ("Strike", $"{Short(frame.Strike, 4)}°")
                : ("Depth weight", Short(outcome.Options.DepthWeight)));

        page.Section("Currents").Paragraph(Method(outcome));
        foreach (var result in outcome.Shown)
        {
            Compose(page, result, new(result, outcome.Kind), unit);
        }

        if (briefs.Count > 1)
        {
            page.Section("All periods")
                .Figures(
                    Trend(fitted, "Depth", Scale.Down, line => (line.Z, line.ZError)),
                    Trend(fitted, "Position", title => new(title), line => (line.X, line.XError)))
                .Table(
                    "The best-placed line current of each profile and period.",
                    ["Profile", "Period (s)", "Status", "Rms", "Lines", "x (km)", "Depth (km)", $"Current ({unit})"],
                    briefs.Select(Row));
        }

        if (outcome.Shown[0] is { Appraisals.Length: > 0 } appraised)
        {
            ResolutionFigures.Compose(page, appraised, unit);
        }
    }

    private static string Verdict(IReadOnlyList<SetBrief> briefs, List<SetBrief> fitted)
    {
        var count = fitted.Count == 0 ? "No model fits the data."
            : briefs.Count == 1 ? $"The data are fitted to an rms of {Short(fitted[0].Rms)}."
            : $"{fitted.Count:n0} of {briefs.Count:n0} sets of a profile and a period are fitted.";
        return fitted.Find(brief => brief.Line is not null) is not { Line: { } line } first ? count
            : $"{count} On {first.Set.Label} the best-placed line current is at x = {Km(line.X, line.XError)} km, "
                + $"{Km(line.Z, line.ZError)} km deep.";
    }

    private static string Method(CurrentsOutcome outcome) =>
        (outcome.Options.Norm == CurrentNorm.L2
            ? "Each section is the smallest depth-weighted model that fits: it places currents along the profile, not in depth. "
            : "Each section holds the least depth-weighted current that fits. Any buried current has an equivalent in a shallower sheet, "
                + "so depth comes from assuming that currents are concentrated, and from the errors being right. ")
        + "Line currents are refined from the peaks, off the grid; noise may split one conductor in two."
        + (outcome.Briefs[0].Set.Frame is { } frame ? $" x runs towards azimuth {Short((frame.Strike + 630) % 360, 4)}°." : "")
        + (outcome.Shown.Count < outcome.Briefs.Count ? $" {outcome.Shown.Count} of the {outcome.Briefs.Count:n0} sets are drawn." : "");

    private static void Compose(Page page, SetResult result, SectionFigures figures, string unit)
    {
        var (image, stations) = (result.Image, result.Set.Profile.Stations);
        string[] Cells(string kind, double x, string along, string depth, Complex current) =>
            [kind, along, depth, Short(current.Magnitude), Short(Math.Round(180 / Math.PI * current.Phase)), Between(stations, x)];
        var state = image.Status switch { ImageStatus.Unfitted => "NOT FITTED", ImageStatus.Loose => "loosely fitted", _ => "fitted" };
        page.Subsection($"Profile {result.Set.Name} at {Short(result.Set.Period)} s: {state}, rms {Short(image.Rms)}")
            .Figures(figures.Fits())
            .Figures(figures.Section())
            .Table(
                Caption(result),
                ["Kind", "x (km)", "Depth (km)", $"Current ({unit})", "Phase (°)", "Stations"],
                [
                    .. image.Peaks.Select(peak => Cells("peak", peak.X, Km(peak.X), Km(peak.Z), peak.Current)),
                    .. image.Lines.Select(line => Cells("line", line.X, Km(line.X, line.XError), Km(line.Z, line.ZError), line.Current)),
                ]);
    }

    private static string Caption(SetResult result)
    {
        var (image, (halfWidth, peakToPeak)) = (result.Image, result.Depths);
        var uniform = image.UniformBx == 0 ? "" : $", with a uniform Bx of {Short(image.UniformBx.Magnitude)} nT,";
        return "Peaks and line currents."
            + (image.Lines.IsEmpty ? "" : $" The lines{uniform} fit to an rms of {Short(image.LinesRms, 2)}.")
            + (image.Lines.Length != 1 || double.IsNaN(halfWidth) ? "" : $" The half-width of Bx suggests a depth of {Km(halfWidth)} km.")
            + (image.Lines.Length != 1 || double.IsNaN(peakToPeak) ? "" : $" The extremes of Bz suggest {Km(peakToPeak)} km.");
    }

    private static string Between(IReadOnlyList<ProfileStation> stations, double x)
    {
        static string Name(ProfileStation station) => station.Name ?? $"{Km(station.X)} km";
        return (stations.LastOrDefault(station => station.X <= x), stations.FirstOrDefault(station => station.X > x)) switch
        {
            ({ } left, { } right) => $"between {Name(left)} and {Name(right)}",
            var (left, right) => $"beyond {Name(left ?? right!)}",
        };
    }

    private static Plot Trend(
        List<SetBrief> fitted, string what, Func<string, Scale> scale, Func<LineCurrent, (double Value, double Error)> of)
    {
        var plot = new Plot(
            $"{what} of the line currents where the data are fitted, with one standard deviation.",
            Scale.Log("Period (s)"),
            scale($"{what} (km)") with { LeastSpan = fitted.Select(brief => brief.Line?.Z ?? 0).DefaultIfEmpty().Max() / 2000 });
        foreach (var (k, profile) in fitted.Where(brief => brief.Line is not null).GroupBy(brief => brief.Set.Name).Take(6).Index())
        {
            var points = profile.SelectMany(brief => brief.Lines.Select(line => (brief.Set.Period, At: of(line)))).ToList();
            plot.ErrorBars(points.Select(p => (p.Period, (p.At.Value - p.At.Error) / 1000, (p.At.Value + p.At.Error) / 1000)), Pen.Of(k))
                .Line($"Profile {profile.Key}", points.Select(p => (p.Period, p.At.Value / 1000)), Pen.Of(k).Marks(size: 3.5));
        }

        return plot;
    }

    private static string[] Row(SetBrief brief) =>
    [
        brief.Set.Name, Short(brief.Set.Period), brief.Status.ToString().ToLowerInvariant(), Short(brief.Rms), $"{brief.Lines.Count}",
        Km(brief.Line?.X, brief.Line?.XError), Km(brief.Line?.Z, brief.Line?.ZError), Short(brief.Line?.Current.Magnitude ?? double.NaN),
    ];

    /// <summary>A length in km; with an error, both to the error's second digit.</summary>
    private static string Km(double? metres, double? error = null)
    {
        var unit = error is > 0 and var known ? Math.Pow(10, Math.Floor(Math.Log10(known)) - 1) : 1;
        string Rounded(double? length) => Short(Math.Round(length / unit ?? double.NaN) * unit / 1000, error > 0 ? 7 : 4);
        return Rounded(metres) + (error > 0 ? $" ± {Rounded(error)}" : "");
    }
}
