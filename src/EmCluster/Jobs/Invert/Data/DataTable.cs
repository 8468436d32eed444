using EmCluster.Formats;
using EmCluster.Inversion;
using EmCluster.Inversion.Data;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Invert.Data;

/// <summary>An outcome that holds inverted stations, whatever its kind of model.</summary>
internal interface IInvertedStations
{
    IReadOnlyList<InvertedStation> Stations { get; }
}

/// <summary>data.csv: the sounding table as it was fitted, with what became of each value.</summary>
internal static class DataTable
{
    public static void Write(Stream stream, IReadOnlyList<InvertedStation> stations)
    {
        var byStation = stations.ToLookup<InvertedStation, Station>(station => station.Station, ReferenceEqualityComparer.Instance);
        StationColumns.Write(
            stream,
            [.. byStation.Select(alike => alike.Key)],
            ["azimuth", "length", "source", "frequency", "component", "rho_a", "rho_a_error", "phase", "phase_error", "used", "reason"],
            station => byStation[station].SelectMany(Rows),
            (table, station, row) =>
            {
                var value = row.Value;
                table.Number(value.Rotation == 0 ? station.Azimuth : station.AzimuthOf(value)).Number(station.Length)
                    .Text(SourceOf(station, value)).Number(value.Frequency).Text(value.Component.ToString().ToLowerInvariant())
                    .Number(value.RhoA).Number(value.RhoAError).Number(value.Phase).Number(value.PhaseError)
                    .Text(row.IsUsed ? "true" : "false").Text(Word(row.Reason));
            });
    }

    /// <summary>A station's values, curve by curve and by ascending frequency, with what the fit itself left out.</summary>
    public static IEnumerable<ReviewedValue> Rows(InvertedStation station)
    {
        // A frequency may occur twice, and then the values that are used come in the order of the observations.
        var fitted = station.Sounding.Observations.Index().Where(entry => entry.Item.Ratio is not null)
            .GroupBy(entry => KeyOf(entry.Item.Ratio!))
            .ToDictionary(alike => alike.Key, alike => new Queue<(int Index, Observation Item)>(alike));
        var rows = station.Sounding.Review.Select(review => !review.IsUsed ? review
            : station.HasModel && fitted.GetValueOrDefault(KeyOf(review.Value)) is { } queue && queue.TryDequeue(out var own)
                ? AfterFit(review, own.Item, own.Index, station.Result.Outliers)
            : review.LeftOut(DataReason.StationFailed)).ToList();
        return rows.GroupBy(row => (row.Value.Source, row.Value.Component)).SelectMany(curve => curve.OrderBy(row => row.Value.Frequency));
    }

    /// <summary>As the sounding table names it: null only for the natural field.</summary>
    public static string? SourceOf(Station station, SoundingValue value) => value.Source
        ?? (station.IsControlledSource && station.Values.All(other => other.Source is null) ? SoundingTable.UnknownSource : null);

    public static string? Word(DataReason reason) => reason switch
    {
        DataReason.Scatter => "scatter",
        DataReason.Spike => "spike",
        DataReason.Mains => "mains",
        DataReason.RollOff => "roll-off",
        DataReason.OutOfQuadrant => "out of quadrant",
        DataReason.NearField => "near field",
        DataReason.Outlier => "outlier",
        DataReason.ResistivityOutlier => "outlier in rho_a",
        DataReason.PhaseOutlier => "outlier in phase",
        DataReason.StationFailed => "station failed",
        DataReason.Edited => "edited",
        _ => null,
    };

    private static (double, ImpedanceComponent, string?) KeyOf(SoundingValue value) => (value.Frequency, value.Component, value.Source);

    private static ReviewedValue AfterFit(ReviewedValue review, Observation datum, int index, int[] outliers)
    {
        var (lacksSize, lacksPhase) = (outliers.Contains(2 * index), outliers.Contains(2 * index + 1));
        return (lacksSize ? 1 : 0) + (lacksPhase ? 1 : 0) == datum.Count ? review.LeftOut(DataReason.Outlier)
            : lacksSize ? review with { Reason = DataReason.ResistivityOutlier }
            : lacksPhase ? review with { Reason = DataReason.PhaseOutlier }
            : review;
    }
}
