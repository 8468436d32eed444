using System.Text.Json.Nodes;
using EmCluster.Formats;
using EmCluster.Gds;
using EmCluster.Surveys;

namespace EmCluster.Jobs.GdsTransfer;

/// <summary>One station's record, and its estimates at the periods that have one. The reference has none.</summary>
internal sealed record StationResult(Station Station, double Interval, RecordOverview Overview, IReadOnlyList<TransferFunction> Functions)
{
    /// <summary>The share of the samples between the record's ends that are missing or were dropped.</summary>
    public double Missing =>
        Overview.Samples == 0 ? 1 : Math.Max(0, 1 - Overview.Samples / ((Overview.End - Overview.Start) / Interval + 1));
}

/// <summary>What all the stations together give at a period.</summary>
internal sealed record ArrayResult(double Period, double ScaleLength, Axis? Current);

internal sealed record TransferOutcome(
    NormalField Normal, ArrowConvention Arrows, IReadOnlyList<StationResult> Stations, IReadOnlyList<ArrayResult> Array) : JobOutcome;

/// <summary>Writes the tables of a <c>gds-transfer</c> job, and says what is doubtful in them.</summary>
internal sealed class TransferResults(TransferJob job, IReadOnlyList<RecordOverview> overviews, IReadOnlyList<ArrayResponse> responses)
{
    private const double LowCoherence = 0.5;

    /// <summary>A channel that stands still for this share of a record is stuck, and not just coarse and quiet.</summary>
    private const double NotableStill = 0.05;

    private readonly ILookup<string, TransferFunction> byStation =
        responses.SelectMany(response => response.Stations).ToLookup(function => function.Station);

    public TransferOutcome Write(IResultFiles files)
    {
        List<StationResult> stations = [.. job.Records.Zip(overviews, (record, overview) => new StationResult(
            record.Station, record.Interval, overview, [.. byStation[record.Station.Name].Where(function => !function.Elements.IsEmpty)]))];
        var array = responses.Select(response => new ArrayResult(response.Period, response.ScaleLength, CurrentOf(response)))
            .Where(result => result.Current is not null || double.IsFinite(result.ScaleLength)).ToList();
        WriteStations(files, stations);
        if (job.Normal != NormalField.None)
        {
            using var table = new TableWriter(files.Create("array.csv"), "period", "scale_length", "strike", "dip");
            array.ForEach(
                row => table.Number(row.Period).Number(row.ScaleLength).Number(row.Current?.Azimuth).Number(row.Current?.Dip).EndRow());
        }

        var misses = stations.SelectMany(Misses).ToList();
        return new(job.Normal, job.Arrows, stations, array)
        {
            Warnings = [.. misses, .. stations.SelectMany(Doubts), .. job.Warnings],
            Flagged = misses.Count > 0,
            Summary = new()
            {
                ["normal"] = TransferTable.Word(job.Normal),
                ["reference"] = job.Reference?.Name,
                ["arrows"] = $"{job.Arrows}",
                ["utmZone"] = job.Zone?.ToString(),
                ["stations"] = new JsonArray([.. stations.Select(Summary)]),
            },
        };
    }

    private static JsonObject Summary(StationResult result) => new()
    {
        ["station"] = result.Station.Name,
        ["interval"] = result.Interval,
        ["samples"] = result.Overview.Samples,
        ["spikes"] = result.Overview.Spikes,
        ["periods"] = result.Functions.Count,
    };

    private static string Periods(IEnumerable<TransferFunction> functions) =>
        string.Join(", ", functions.Select(function => $"{function.Period:g6}")) + " s";

    private static IEnumerable<string> Doubts(StationResult result)
    {
        foreach (var (component, name) in "xyz".Index())
        {
            var overview = result.Overview;
            if (overview.LongestStill(component) is var (from, to) && to - from > NotableStill * (overview.End - overview.Start))
            {
                yield return $"At station {result.Station.Name} {name} does not move from {Timestamp.Text(from)} to {Timestamp.Text(to)}. "
                    + "A channel that is stuck counts as a gap.";
            }
        }

        var vague = result.Functions.Where(function => function.Elements[^1].Coherence < LowCoherence).ToList();
        if (vague.Count > 0)
        {
            yield return $"At station {result.Station.Name} the horizontal field explains under half of the power of z at "
                + $"{Periods(vague)}: the anomaly is weak there, or noise or a non-uniform source may bias it.";
        }
    }

    private Axis? CurrentOf(ArrayResponse response) => job.Normal == NormalField.None ? null
        : Polarization.LineCurrent(response.Stations.Select(function => function.Polarization).OfType<Polarization>());

    private IEnumerable<string> Misses(StationResult result)
    {
        var (name, needed) = (result.Station.Name, (StationEstimate.LeastWindows + 1) * WindowTransform.PeriodsPerHop);
        var missed = byStation[name].Where(function => function.Elements.IsEmpty && (job.PeriodsAreChosen || result.Functions.Count == 0));
        foreach (var cause in missed.GroupBy(function => function.Windows < StationEstimate.LeastWindows))
        {
            var shared = job.Normal switch
            {
                NormalField.Reference => " that the reference shares",
                NormalField.Array => " at all stations",
                _ => "",
            };
            yield return $"Station {name} has no estimate at {Periods(cause)}: " + (cause.Key
                ? $"that takes about {needed} periods of unbroken record{shared}, in which every component moves."
                : "the components of the inducing field do not vary independently.");
        }
    }

    private void WriteStations(IResultFiles files, List<StationResult> stations)
    {
        using var transfer = TransferTable.Create(files.Create("transfer.csv"));
        using var arrows = new TableWriter(
            files.Create("arrows.csv"),
            "station", "period", "convention", "real_length", "real_azimuth", "imaginary_length", "imaginary_azimuth");
        using var ellipses = new TableWriter(
            files.Create("polarization.csv"), "station", "period", "degree", "major", "minor", "azimuth", "dip");
        foreach (var (station, function) in stations.SelectMany(result => result.Functions.Select(function => (result.Station, function))))
        {
            TransferTable.Write(transfer, station, function, job.Normal, job.Reference);
            var (north, east) = function.Arrow(job.Arrows);
            arrows.Text(station.Name).Number(function.Period).Text($"{job.Arrows}");
            Arrow(Arrow(arrows, north.Real, east.Real), north.Imaginary, east.Imaginary).EndRow();
            if (function.Polarization is var (degree, major, minor, (azimuth, dip)))
            {
                ellipses.Text(station.Name).Number(function.Period).Number(degree).Number(major).Number(minor).Number(azimuth).Number(dip)
                    .EndRow();
            }
        }

        static TableWriter Arrow(TableWriter table, double north, double east) =>
            table.Number(double.Hypot(north, east)).Number((180 * double.Atan2Pi(east, north) + 360) % 360);
    }
}
