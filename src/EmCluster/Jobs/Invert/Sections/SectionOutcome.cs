using System.Text.Json.Nodes;
using EmCluster.Inversion;
using EmCluster.Inversion.Sections;
using EmCluster.Jobs.Invert.Data;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Invert.Sections;

/// <summary>One line's section.</summary>
/// <param name="Name">The line's name, if it has one.</param>
/// <param name="Number">Its place in the job, from 1.</param>
/// <param name="Model">The section.</param>
/// <param name="Stations">The column under each of its survey's stations, and its fit.</param>
internal sealed record InvertedLine(string? Name, int Number, SectionModel Model, IReadOnlyList<InvertedStation> Stations)
{
    public string CellsFile => $"section{Suffix}.csv";

    public string EarthFile => $"earth{Suffix}.json";

    /// <summary>For each column, the depth to which it can be believed: no deeper than it is felt, nor than any station sounds.</summary>
    public double[] SeenDepths { get; } = SeenIn(Model, Stations);

    private string Suffix => Number == 1 ? "" : $"-{Number}";

    private static double[] SeenIn(SectionModel model, IReadOnlyList<InvertedStation> stations)
    {
        var sounded = stations.Index().Where(entry => entry.Item.HasModel)
            .Select(entry => (X: model.Problem.Survey.Places[entry.Index], Depth: entry.Item.Result.DepthOfInvestigation)).ToList();
        return
        [
            .. from column in Enumerable.Range(0, model.Grid.Columns)
               let nearest = sounded.OrderBy(station => Math.Abs(station.X - model.Grid.Middle(column))).Take(2)
               select Math.Min(model.FeltDepth(column), nearest.Max(station => station.Depth)),
        ];
    }
}

/// <summary>What an inversion for sections found.</summary>
/// <param name="Lines">The sections.</param>
/// <param name="Stations">Every station, in the order of the data.</param>
/// <param name="Notes">What was passed over or assumed.</param>
internal sealed record SectionOutcome(
    IReadOnlyList<InvertedLine> Lines, IReadOnlyList<InvertedStation> Stations, IReadOnlyList<string> Notes) : JobOutcome, IInvertedStations
{
    public InversionOptions Options => Lines[0].Model.Problem.Options.Shared;

    public double Rms => Pooled(Stations, result => (result.Rms, result.DataUsed));

    public static SectionOutcome Of(PreparedData data, IReadOnlyList<(SectionLine Line, SectionModel Model)> found)
    {
        var stations = data.Soundings.Select(own => new InvertedStation(own, StationResult.Failure(own.Fault ?? ""))).ToArray();
        List<InvertedLine> lines = [];
        foreach (var (line, model) in found)
        {
            foreach (var (own, station) in line.Stations.Index())
            {
                stations[station] = stations[station] with { Result = model.Under(own) };
            }

            lines.Add(new(line.Name, lines.Count + 1, model, Array.ConvertAll(line.Stations, station => stations[station])));
        }

        var failures = InvertOutcome.Failures(stations.Select(station => (station.Station, station.Result.Cause)));
        List<string> flags = [.. failures, .. lines.SelectMany(Unresolved)];
        return new(lines, stations, data.Notes)
        {
            Warnings = [.. data.Warnings, .. flags, .. lines.SelectMany(line => Doubts(line, isAlone: lines.Count == 1))],
            Flagged = flags.Count > 0,
            Summary = Summarise(lines, stations, data),
        };
    }

    private static double Pooled(IEnumerable<InvertedStation> stations, Func<StationResult, (double Rms, int Count)> part)
    {
        var parts = stations.Where(station => station.HasModel).Select(station => part(station.Result)).ToList();
        return Math.Sqrt(parts.Sum(own => own.Count * own.Rms * own.Rms) / parts.Sum(own => own.Count));
    }

    /// <summary>The solver aims at estimates within the data's errors, as <see cref="ConvergedCheck"/> tells. These are well past.</summary>
    private static IEnumerable<string> Unresolved(InvertedLine line) => ProfileChecks.Unresolved(
        line.Model.Problem.Data.Zip(
            line.Model.NumericalErrors, (datum, error) => (line.Stations[datum.Station].Station, datum.Observation, error)),
        limit: 2 * Math.Max(line.Model.Problem.Target, line.Model.Rms));

    private static IEnumerable<string> Doubts(InvertedLine line, bool isAlone)
    {
        var (model, section) = (line.Model, isAlone ? "The section" : $"The section of line {line.Name ?? $"{line.Number}"}");
        if (!model.IsFitted)
        {
            yield return $"{section} has an rms of {model.Rms:g3}, and misses the target of {model.Problem.Target:g4}; it is the smoothest "
                + "one near the best fit. The errors may be too small, the ground not two-dimensional, or a source elsewhere.";
        }

        if (model.Iterations >= SectionSearch.MostIterations)
        {
            yield return $"{section} was still changing after {model.Iterations} iterations. To go on, give {line.EarthFile} as the earth.";
        }

        if (line.Stations.Where(station => station.Result.Outliers.Length > 0).ToList() is { Count: > 0 } spiked)
        {
            var count = spiked.Sum(station => station.Result.Outliers.Length);
            yield return $"At {Station.List(spiked.ConvertAll(station => station.Station))} the robust fit left out {count} "
                + $"outlier{(count == 1 ? "" : "s")}; fit.csv gives the rms without them and with them.";
        }
    }

    private static JsonObject Summarise(List<InvertedLine> lines, InvertedStation[] stations, PreparedData data) => new()
    {
        ["model"] = "section",
        ["status"] = lines.TrueForAll(line => line.Model.IsFitted) ? "fitted" : "stalled",
        ["rms"] = Pooled(stations, result => (result.Rms, result.DataUsed)),
        ["rmsWithOutliers"] = Pooled(stations, result => (result.RmsWithOutliers, result.DataUsed + result.Outliers.Length)),
        ["medianRms"] = InvertOutcome.Median(stations, result => result.Rms),
        ["medianDepthOfInvestigation"] = InvertOutcome.Median(stations, result => result.DepthOfInvestigation),
        ["outliers"] = stations.Sum(station => station.Result.Outliers.Length),
        ["nearFieldValuesLeftOut"] = stations.Sum(station => station.Sounding.NearField.Count),
        ["iterations"] = lines.Max(line => line.Model.Iterations),
        ["sections"] = new JsonArray([.. lines.Select(Summarise)]),
        ["utmZone"] = data.Zone?.ToString(),
        ["notes"] = new JsonArray([.. data.Notes.Select(note => JsonValue.Create(note))]),
    };

    private static JsonObject Summarise(InvertedLine line) => new()
    {
        ["line"] = line.Name,
        ["cells"] = line.CellsFile,
        ["earth"] = line.EarthFile,
        ["status"] = line.Model.IsFitted ? "fitted" : "stalled",
        ["rms"] = line.Model.Rms,
        ["iterations"] = line.Model.Iterations,
        ["strike"] = line.Model.Problem.Survey.Strike,
        ["columns"] = line.Model.Grid.Columns,
        ["rows"] = line.Model.Grid.Rows,
        ["worstNumericalErrorShare"] = line.Model.NumericalErrors.Max() is var worst && double.IsFinite(worst) ? worst : null,
    };
}
