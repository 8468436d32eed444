using System.Text.Json.Nodes;
using EmCluster.Inversion;
using EmCluster.Jobs.Invert.Data;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Invert;

internal sealed record InvertedStation(Sounding Sounding, StationResult Result)
{
    public Station Station => Sounding.Station;

    public bool HasSource => Sounding.Observations.Any(observation => observation.Reading is not null);

    public bool HasModel => Result.Status != FitStatus.Failed;
}

/// <summary>What an inversion found. A station's result is a few kilobytes, so the report is given them all and chooses.</summary>
internal sealed record InvertOutcome(
    IReadOnlyList<InvertedStation> Stations, InversionOptions Options, bool IsLateral, IReadOnlyList<string> Notes)
    : JobOutcome, IInvertedStations
{
    private const int MostCauses = 20;

    public static InvertOutcome Of(IReadOnlyList<InvertedStation> stations, PreparedData data, InversionOptions options, bool lateral)
    {
        List<Station> Where(Func<StationResult, bool> test) =>
            [.. stations.Where(station => test(station.Result)).Select(station => station.Station)];
        var (stalled, failed) = (Where(result => result.Status == FitStatus.Stalled), Where(result => result.Status == FitStatus.Failed));
        var outliers = stations.Sum(station => station.Result.Outliers.Length);
        List<string> warnings = [.. data.Warnings, .. Failures(stations.Select(station => (station.Station, station.Result.Cause)))];
        if (stalled.Count > 0)
        {
            var reason = options.Model == ModelKind.Direct ? "Direct interpretation does not seek it; the \"layers\" model does"
                : stations.Any(station => station.HasSource) ? "The errors may be too small, the earth not layered, or the source elsewhere"
                : "The errors may be too small, or the earth not layered";
            warnings.Add($"At {Station.List(stalled)} the best model found misses the target rms of {options.TargetRms:g4}. {reason}.");
        }

        if (outliers > 0)
        {
            warnings.Add($"At {Station.List(Where(result => result.Outliers.Length > 0))} the robust fit left out {outliers} "
                + $"outlier{(outliers == 1 ? "" : "s")}; fit.csv gives the rms without them and with them.");
        }

        return new(stations, options, lateral, data.Notes)
        {
            Warnings = warnings,
            Flagged = failed.Count > 0,
            Summary = new()
            {
                ["model"] = options.Model.ToString().ToLowerInvariant(),
                ["stations"] = new JsonObject
                {
                    ["fitted"] = stations.Count - stalled.Count - failed.Count,
                    ["stalled"] = stalled.Count,
                    ["failed"] = failed.Count,
                },
                ["medianRms"] = Median(stations, result => result.Rms),
                ["medianRmsWithOutliers"] = Median(stations, result => result.RmsWithOutliers),
                ["medianDepthOfInvestigation"] = Median(stations, result => result.DepthOfInvestigation),
                ["outliers"] = outliers,
                ["nearFieldValuesLeftOut"] = stations.Sum(station => station.Sounding.NearField.Count),
                ["utmZone"] = data.Zone?.ToString(),
                ["notes"] = new JsonArray([.. data.Notes.Select(note => JsonValue.Create(note))]),
            },
        };
    }

    /// <summary>Over the stations that have a model; null if none has.</summary>
    public static double? Median(IEnumerable<InvertedStation> stations, Func<StationResult, double> figure) =>
        stations.Where(station => station.HasModel).Select(station => figure(station.Result)).Order().ToList() is { Count: > 0 } values
            ? (values[values.Count / 2] + values[(values.Count - 1) / 2]) / 2
            : null;

    /// <summary>A sentence for each of the first causes of failure.</summary>
    public static IEnumerable<string> Failures(IEnumerable<(Station Station, string? Cause)> stations) =>
        stations.Where(entry => entry.Cause is not null).GroupBy(entry => entry.Cause, entry => entry.Station).Take(MostCauses)
            .Select(alike => $"Inversion failed at {Station.List([.. alike])}: {alike.Key}.");
}
