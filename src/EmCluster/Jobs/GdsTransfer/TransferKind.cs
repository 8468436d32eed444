using EmCluster.Formats;
using EmCluster.Gds;
using EmCluster.Jobs.Simulate;

namespace EmCluster.Jobs.GdsTransfer;

/// <summary>Reads and checks a <c>gds-transfer</c> job.</summary>
internal sealed class TransferKind : JobKind
{
    public override string Name => "gds-transfer";

    public override IReadOnlyList<string> Keys { get; } = ["data", "reference", "normal", "periods", "verticalInput", "arrows"];

    public override Job Read(JobNode root)
    {
        var records = StationRecord.Read(root.Required("data", "[\"bou20141101vmin.min\"]"));
        var map = StationMap.Project(new() { Stations = [.. records.Select(record => record.Station)] });
        records = [.. records.Zip(map.Stations, (record, station) => record with { Station = station })];
        var normal = ReadNormal(root, records);
        var vertical = root.Optional("verticalInput");
        if (normal == NormalField.None && vertical?.Boolean() == true)
        {
            throw vertical.Fault("a station's z cannot be its own input", "Name a \"reference\", or set \"normal\": \"array\"");
        }

        var assumed = records.SelectMany(record => record.Warnings).Concat(StationMap.SharedPoints(map.Stations));
        return new TransferJob(records, new(normal) { VerticalInput = vertical?.Boolean() ?? false }, ReadPeriods(root, records))
        {
            PeriodsAreChosen = root.Optional("periods") is not null,
            Arrows = root.Optional("arrows")?.Choice(("parkinson", ArrowConvention.Parkinson), ("wiese", ArrowConvention.Wiese)) ?? default,
            Zone = map.Zone,
            Assumptions = [.. assumed, .. normal == NormalField.Array ? map.Warnings : []],
        };
    }

    /// <summary>The kind of normal field. A reference station is moved to the front.</summary>
    private static NormalField ReadNormal(JobNode root, List<StationRecord> records)
    {
        var node = root.Optional("normal");
        var normal = node?.Choice([.. Enum.GetValues<NormalField>().Select(kind => (TransferTable.Word(kind), kind))]);
        if (normal == NormalField.Reference || root.Optional("reference") is not null)
        {
            var name = root.Required("reference", "\"BOU\"");
            var reference = records.Find(record => Accents.Comparer.Equals(record.Station.Name, name.Text().Trim()))
                ?? name.Choice([.. records.Select(record => (record.Station.Name, record))]);
            records.Remove(reference);
            records.Insert(0, reference);
            return normal is not (null or NormalField.Reference) ? throw node!.Fault("there is a \"reference\" too", "Keep one of the two")
                : records.Count > 1 ? NormalField.Reference
                : throw name.Fault("it is the only station", "Add another station's files, or remove \"reference\" to get its tipper");
        }

        if (normal == NormalField.Array && records.Find(record => record.Magnetogram.Place is null) is { } lost)
        {
            throw node!.Fault(
                $"station {lost.Station.Name} has no position", "Give its \"x\" and \"y\", or \"latitude\" and \"longitude\"");
        }

        return normal == NormalField.Array && records.Count < 3
            ? throw node!.Fault("an array needs three stations or more", "Add stations, or name one as the \"reference\"")
            : normal ?? NormalField.None;
    }

    /// <summary>
    /// The job's periods; or else four to a decade, from eight samples up, of which those that the records allow are kept.
    /// </summary>
    private static double[] ReadPeriods(JobNode root, List<StationRecord> records)
    {
        var slowest = records.MaxBy(record => record.Interval)!;
        if (root.Optional("periods") is not { } node)
        {
            var first = (int)Math.Ceiling(4 * Math.Log10(8 * slowest.Interval));
            return [.. Enumerable.Range(first, Math.Clamp(19 - first, 8, 16)).Select(step => Tidy(Math.Pow(10, step / 4.0), 3))];
        }

        var (periods, shortest) = (Periods(root), WindowTransform.LeastSamples * slowest.Interval);
        return periods.Min() >= shortest ? periods : throw node.Fault(
            $"{periods.Min():g6} s is too short for station {slowest.Station.Name}, which is sampled every {slowest.Interval} s",
            $"Give periods of at least {shortest:g6} s");
    }

    /// <summary>A job's <c>periods</c>, as they are written.</summary>
    internal static double[] Periods(JobNode root) => [.. FrequencyReader.Read(root).Select(frequency => Tidy(1 / frequency, 12))];

    private static double Tidy(double value, int digits) =>
        Numeral.Plain(value.ToString($"e{digits - 1}", System.Globalization.CultureInfo.InvariantCulture))!.Value;
}
