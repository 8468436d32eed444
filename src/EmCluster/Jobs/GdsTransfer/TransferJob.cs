using EmCluster.Formats;
using EmCluster.Gds;
using EmCluster.Surveys;

namespace EmCluster.Jobs.GdsTransfer;

/// <summary>A <c>gds-transfer</c> job: an item to survey each record, then one for each station and band of periods.</summary>
internal sealed class TransferJob(IReadOnlyList<StationRecord> records, TransferEstimator estimator, double[] periods)
    : Job, IStreamingJob
{
    /// <summary>Each item reads its files again, which takes about as long as this many periods do.</summary>
    private const int PeriodsPerItem = 4;

    /// <summary>The records of each item, with its periods. A fit across the array needs all the stations in one item.</summary>
    private readonly (StationRecord[] Records, double[] Periods)[] items =
    [
        .. from stations in estimator.Normal switch
           {
               NormalField.None => records.Select(record => new[] { record }),
               NormalField.Reference => records.Skip(1).Select(record => new[] { records[0], record }),
               _ => [[.. records]],
           }
           from band in periods.Chunk(PeriodsPerItem)
           select (stations, band),
    ];

    /// <summary>Whether the user named the periods, so that one with no estimate is a miss.</summary>
    public required bool PeriodsAreChosen { get; init; }

    public required ArrowConvention Arrows { get; init; }

    public required UtmZone? Zone { get; init; }

    public required IReadOnlyList<string> Assumptions { get; init; }

    public IReadOnlyList<StationRecord> Records => records;

    public NormalField Normal => estimator.Normal;

    public Station? Reference => Normal == NormalField.Reference ? records[0].Station : null;

    public override IReadOnlyList<string> Warnings => Assumptions;

    public override IReadOnlyList<string> Description =>
    [
        $"records: stations {records.Count}, files {records.Sum(record => record.Files.Count):n0}, "
            + $"from {Timestamp.Text(records.Min(record => record.Files[0].Start))} UTC",
        $"normal field: {TransferTable.Word(Normal)} {Reference?.Name}".TrimEnd(),
        $"periods: {periods.Length} ({periods.Min():g6} to {periods.Max():g6} s), in {items.Length:n0} items",
    ];

    public string ReadToEnd()
    {
        var (samples, gaps, end) = (0L, 0L, double.NegativeInfinity);
        foreach (var sample in records.SelectMany(record => record.Magnetogram.Samples))
        {
            (samples, gaps, end) = (samples + 1, gaps + (sample.IsGap ? 1 : 0), Math.Max(end, sample.Time));
        }

        return $"samples: {samples:n0}, of which {gaps:n0} are gaps, to {Timestamp.Text(end)} UTC";
    }

    public override Round FirstRound() => Round.OfItems(records.Count + items.Length);

    public override byte[] Compute(Round round, int group, int block, IPieces earlier, CancellationToken cancel) => Packing.Pack(writer =>
    {
        if (group < records.Count)
        {
            Pack(writer, RecordOverview.Of(records[group].Magnetogram, cancel));
            return;
        }

        var (stations, band) = items[group - records.Count];
        foreach (var response in estimator.Estimate([.. stations.Select(record => record.Magnetogram)], band, cancel))
        {
            Pack(writer, response);
        }
    });

    public override JobOutcome Write(Round last, IPieces pieces, IResultFiles files, CancellationToken cancel)
    {
        var responses = items.SelectMany((item, k) => Packing.Unpack(
            pieces.Read(0, records.Count + k), reader => Array.ConvertAll(item.Periods, period => UnpackResponse(reader, period))));
        var byPeriod = responses.GroupBy(response => response.Period)
            .Select(parts => parts.First() with { Stations = [.. parts.SelectMany(part => part.Stations)] });
        var overviews = Enumerable.Range(0, records.Count).Select(k => Packing.Unpack(pieces.Read(0, k), UnpackOverview));
        return new TransferResults(this, [.. overviews], [.. byPeriod]).Write(files);
    }

    private static void Pack(BinaryWriter writer, RecordOverview overview)
    {
        writer.WriteAll<SampleRange>([.. overview.Stretches]);
        writer.Write(overview.Width);
        writer.Write(overview.Samples);
        writer.Write(overview.Spikes);
    }

    private static RecordOverview UnpackOverview(BinaryReader reader) =>
        new(reader.ReadAll<SampleRange>(), reader.ReadDouble(), reader.ReadInt64(), reader.ReadInt64());

    private static void Pack(BinaryWriter writer, ArrayResponse response)
    {
        writer.Write(response.Stations.Length);
        foreach (var function in response.Stations)
        {
            writer.Write(function.Station);
            writer.Write(function.Windows);
            writer.WriteAll(function.Elements.AsSpan());
            writer.WriteAll<Polarization>(function.Polarization is { } polarization ? [polarization] : []);
        }

        writer.Write(response.ScaleLength);
    }

    private static ArrayResponse UnpackResponse(BinaryReader reader, double period) => new(
        period,
        [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => new TransferFunction(
            reader.ReadString(),
            period,
            reader.ReadInt32(),
            [.. reader.ReadAll<TransferElement>()],
            reader.ReadAll<Polarization>() is [var polarization] ? polarization : null))],
        reader.ReadDouble());
}
