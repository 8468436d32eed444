using EmCluster.Inversion;
using EmCluster.Jobs.Invert;
using EmCluster.Reports.Pages;
using EmCluster.Reports.Plots;
using EmCluster.Surveys;

namespace EmCluster.Reports.Invert;

/// <summary>However many stations there are, the page draws a bounded number, so that it opens quickly.</summary>
internal sealed class InvertReport : JobReport<InvertOutcome>
{
    private const int MostLines = 6;
    private const int MostStations = 80;
    private const int WorstStations = 20;
    private const int MostDots = 3000;

    public static string Status(StationResult result) => result.Status.ToString().ToLowerInvariant();

    /// <summary>At most so many, evenly spread from the first to the last.</summary>
    public static List<T> Sample<T>(IReadOnlyList<T> all, int most) =>
        all.Count <= most ? [.. all] : [.. Enumerable.Range(0, most).Select(i => all[(int)Math.Round(i * (all.Count - 1.0) / (most - 1))])];

    public static double Quantile(IEnumerable<double> values, double share) =>
        values.Where(double.IsFinite).Order().ToList() is { Count: > 0 } sorted
            ? sorted[(int)Math.Round(share * (sorted.Count - 1))]
            : double.NaN;

    /// <summary>The colours spread over all but the most extreme values.</summary>
    public static ColourScale Spanning(ColourScale colours, IEnumerable<double> values) =>
        colours.Fitted([Quantile(values, 0.02), Quantile(values, 0.98)]);

    protected override void Compose(Page page, InvertOutcome outcome)
    {
        Summarise(page, outcome);
        var stations = outcome.Stations.Where(station =>
            station.HasModel || station.Station.X is not null || station.Sounding.NearField.Count > 0).ToList();
        var profiles = Profile.Of([.. stations.Select(station => station.Station)]);
        var colours = Spanning(ColourScale.Resistivity(), [.. Sample(stations, MostDots).SelectMany(Resolved)]);
        var lines = profiles.FindAll(profile => profile is { IsStraight: true, Stops.Count: > 1 });
        if (profiles.Count > 1 || !profiles.TrueForAll(profile => profile.IsStraight))
        {
            AddMaps(page, stations.FindAll(station => station is { HasModel: true, Station: { X: not null, Y: not null } }), colours);
        }

        foreach (var line in Sample(lines, MostLines))
        {
            page.Section(line.Line is null ? "Section" : $"Line {line.Line}");
            new LineFigures(line, stations).Add(page, colours, outcome.Options.TargetRms);
        }

        if (lines.Count > MostLines)
        {
            page.Paragraph($"{MostLines} of the {lines.Count} lines are drawn; section.vtk has them all.");
        }

        AddTables(page, outcome);
        AddStations(page, outcome.Stations);
    }

    private static IEnumerable<double> Resolved(InvertedStation station) => !station.HasModel ? [] :
        station.Result.Earth.Resistivities.Zip(station.Result.Earth.Tops())
            .Where(layer => layer.Second <= station.Result.DepthOfInvestigation)
            .Select(layer => layer.First);

    private static bool HasFields(IEnumerable<InvertedStation> stations) =>
        stations.Any(station => station.Sounding.Observations is [{ Field: not null }, ..]);

    private static bool HasYx(IEnumerable<InvertedStation> stations) => stations.Any(station =>
        station.Sounding.Observations.Select(observation => observation.Ratio).Concat(station.Sounding.NearField)
            .Any(value => value is { Component: ImpedanceComponent.Yx, Phase: not null }));

    private static void Summarise(Page page, InvertOutcome outcome)
    {
        var (stations, options) = (outcome.Stations, outcome.Options);
        int Count(FitStatus status) => stations.Count(station => station.Result.Status == status);
        string Median(Func<StationResult, double> figure) => Numbers.Short(InvertOutcome.Median(stations, figure) ?? double.NaN);
        var kind = options.Model switch { ModelKind.Smooth => "Smooth", ModelKind.Layers => "Few-layer", _ => "Directly interpreted" };
        var sourced = stations.Count(station => station.HasSource);
        var physics = sourced == 0 ? "plane waves"
            : sourced == stations.Count(station => station.Sounding.Fault is null) ? "the transmitter modelled" : "sources and plane waves";
        page.Verdict = $"{kind} models{(outcome.IsLateral ? ", tied laterally," : "")} with {physics} reach an rms of "
            + $"{Numbers.Short(options.TargetRms)} at {Count(FitStatus.Fitted):n0} of {Numbers.Count(stations.Count, "station")}.";
        var (depth, floor) = (InvertOutcome.Median(stations, result => result.DepthOfInvestigation) ?? double.NaN, options.ErrorFloor);
        page.KeyFigures(
        [
            ("Fitted", $"{Count(FitStatus.Fitted):n0}"),
            ("Stalled", $"{Count(FitStatus.Stalled):n0}"),
            ("Failed", $"{Count(FitStatus.Failed):n0}"),
            ("Median rms", Median(result => result.Rms)),
            .. stations.Any(station => station.Result.Outliers.Length > 0)
                ? [("With outliers", Median(result => result.RmsWithOutliers))]
                : Array.Empty<(string, string)>(),
            ("Median depth of investigation", depth > 1e4 ? $"{Numbers.Short(depth / 1e3)} km" : $"{Numbers.Short(depth)} m"),
            ("Error floor",
                HasFields(stations) ? Numbers.PerCent(floor.Field) : $"{Numbers.PerCent(floor.RhoA)}, {Numbers.Short(floor.Phase)}°"),
        ]);
        if (outcome.Notes.Count > 0)
        {
            page.Paragraph(string.Join(' ', outcome.Notes.TakeLast(10)));
        }
    }

    private static void AddMaps(Page page, List<InvertedStation> placed, ColourScale colours)
    {
        if (placed.Count < 2)
        {
            return;
        }

        var shown = Sample(placed, MostDots);
        Plot Map(string caption, ColourScale scale, Func<StationResult, double> value) =>
            new Plot(caption, new("Easting (m)"), new("Northing (m)")) { EqualAxes = true, Colours = scale, Height = 380 }.Dots(
                shown.Select(station => (station.Station.Y!.Value, station.Station.X!.Value, value(station.Result))),
                Math.Clamp(110 / Math.Sqrt(shown.Count), 2, 6));
        var seen = Quantile(shown.Select(station => station.Result.DepthOfInvestigation), 0.5);
        var slices = new[] { seen / 20, seen / 3 }.Select(depth => Map(
            $"Resistivity {Numbers.Short(depth)} m below the ground, where the data see so deep.",
            colours,
            result => depth <= result.DepthOfInvestigation ? result.Earth.ResistivityAt(depth) : double.NaN));
        page.Section("Maps").Figures(
        [
            .. slices,
            Map("Misfit.", ColourScale.Sequential(Scale.Log("rms") with { LeastSpan = 0.3 }), result => result.Rms),
            Map("Depth of investigation.", ColourScale.Sequential(Scale.Log("Depth (m)") with { LeastSpan = 0.3 }),
                result => result.DepthOfInvestigation),
        ]);
    }

    private static void AddTables(Page page, InvertOutcome outcome)
    {
        page.Section("Fit").Table(
            "Stations, the worst first.",
            ["Station", "Status", "rms", "Numbers used", "Outliers", "Iterations", "Depth of investigation (m)"],
            Worst(outcome.Stations).Select(IReadOnlyList<string> (station) =>
            [
                station.Station.Label, Status(station.Result), Numbers.Short(station.Result.Rms), $"{station.Result.DataUsed}",
                $"{station.Result.Outliers.Length}", $"{station.Result.Estimate.Iterations}",
                Numbers.Short(station.Result.DepthOfInvestigation),
            ]));
        if (outcome.Options.Model != ModelKind.Smooth)
        {
            page.Table(
                "Layers, in Ω·m and m, with the range of one standard deviation.",
                ["Station", "Layer", "Parameter", "Value", "From", "To"],
                from station in outcome.Stations
                from entry in InvertTables.Parameters(station.Result).Zip(station.Result.Estimate.Errors)
                    .OrderBy(entry => entry.First.Layer)
                let value = entry.First.Value
                select new[]
                {
                    station.Station.Label, $"{entry.First.Layer}", entry.First.Quantity, Numbers.Short(value),
                    Numbers.Short(value / Math.Exp(entry.Second)), Numbers.Short(value * Math.Exp(entry.Second)),
                });
        }
    }

    private static IEnumerable<InvertedStation> Worst(IEnumerable<InvertedStation> stations) =>
        stations.OrderByDescending(station => station.HasModel ? station.Result.Rms : double.PositiveInfinity);

    private static void AddStations(Page page, IReadOnlyList<InvertedStation> stations)
    {
        var many = stations.Count > MostStations;
        var chosen = !many
            ? null
            : Sample(stations, MostStations / 2).Concat(Worst(stations.Where(station => station.HasModel)).Take(WorstStations))
            .ToHashSet(ReferenceEqualityComparer.Instance);
        page.Section("Stations").Paragraph(
            "Circles are the data with their errors or floors, lines the predictions, and crosses what was left out. "
            + (HasFields(stations) ? "A coil's free-space field is taken off. " : "")
            + (HasYx(stations) ? "Phases of yx are turned by 180°. " : "")
            + (many ? $"Shown are the {WorstStations} worst fits and {MostStations / 2} others; the tables have all." : ""));
        foreach (var station in stations.Where(station => chosen?.Contains(station) != false))
        {
            StationFigures.Add(page, station);
        }
    }
}
