using System.Runtime.InteropServices;
using EmCluster.Inversion;
using MathNet.Numerics;

namespace EmCluster.Jobs.Invert;

/// <summary>What the stations of one round have in common.</summary>
/// <param name="Round">The round's number.</param>
/// <param name="Depths">Those of their layering, if they are tied.</param>
/// <param name="LayerCount">That of their few layers, once it is known; else zero.</param>
internal sealed record StationRound(int Round, DepthRange? Depths, int LayerCount);

/// <summary>
/// Inverts stations in batches. With lateral ties further rounds follow, in each of which every station is drawn towards its
/// neighbours' models of the round before, so the work is linear in the stations and no result depends on the batches.
/// </summary>
internal sealed class InvertJob : IterativeJob<StationRound>
{
    private const int TiedRounds = 6;
    private const int SampledStations = 200;

    private readonly PreparedData data;
    private readonly InversionOptions options;
    private readonly LateralTies? lateral;
    private readonly Lazy<Neighbourhood> neighbourhood;
    private readonly int batchSize;

    public InvertJob(PreparedData data, InversionOptions options, LateralTies? lateral)
    {
        (this.data, this.options, this.lateral) = (data, options with { ErrorFloor = data.Floor }, lateral);
        neighbourhood =
            new(() => new([.. data.Soundings.Select(sounding => sounding.Fault is null ? sounding.Station : null)], lateral!.AcrossLines));
        batchSize = Math.Clamp(Count / 64, 1, options.Model == ModelKind.Layers ? 8 : 32);
    }

    public override IReadOnlyList<string> Description =>
    [
        $"{Count} stations with {data.Soundings.Sum(sounding => sounding.Observations.Count)} values to fit, in {Batches} batches",
        $"{options.Model.ToString().ToLowerInvariant()} models{(lateral is null ? "" : $", tied laterally in {TiedRounds} more rounds")}",
        .. data.Notes,
    ];

    public override IReadOnlyList<string> Warnings =>
        [.. data.Warnings, .. InvertOutcome.Failures(data.Soundings.Select(sounding => (sounding.Station, sounding.Fault)))];

    public int Batches => (Count + batchSize - 1) / batchSize;

    private int Count => data.Soundings.Count;

    /// <summary>The inversion of a batch of stations, each by itself.</summary>
    public Work Untied(int batch) => Plan(new(0, null, 0), batch);

    public override JobOutcome Write(Round last, IPieces pieces, IResultFiles files, CancellationToken cancel)
    {
        List<InvertedStation> stations =
            [.. data.Soundings.Zip(Results(last.Number, pieces), (sounding, result) => new InvertedStation(sounding, result))];
        InvertTables.Write(stations, options, files, cancel);
        return InvertOutcome.Of(stations, data, options, lateral is not null);
    }

    protected override StationRound Start() => new(0, lateral is null ? null : SharedDepths(), 0);

    protected override StationRound? Advance(StationRound state, int round, IPieces pieces, CancellationToken cancel)
    {
        if (lateral is null || round == TiedRounds)
        {
            return null;
        }

        if (round == 0 && options.Model == ModelKind.Layers)
        {
            // Only like layers can be tied, so all take the count that most stations found enough.
            var counts = Results(round, pieces).Select(result => result.Earth.Count).Where(count => count > 0).Order().ToList();
            state = state with { LayerCount = counts.ElementAtOrDefault(counts.Count * 2 / 3) };
        }

        return state with { Round = round + 1 };
    }

    protected override int Groups(StationRound state) => Batches;

    protected override Work Plan(StationRound state, int group) => Work.Single((earlier, cancel) =>
    {
        Dictionary<int, StationResult[]> batches = [];
        StationResult Before(int station) =>
            (CollectionsMarshal.GetValueRefOrAddDefault(batches, station / batchSize, out _) ??=
                Stored.Results(earlier.Read(state.Round - 1, station / batchSize)))[station % batchSize];
        var stations = Enumerable.Range(group * batchSize, Math.Min(batchSize, Count - group * batchSize));
        return Stored.Piece([.. stations.Select(station => Guarded(() => Invert(station, state, Before, cancel)))]);
    });

    protected override double Progress(StationRound state, int round) => lateral is null ? 1 : (round + 2.0) / (TiedRounds + 2);

    protected override void WriteState(BinaryWriter writer, StationRound state)
    {
        writer.Write(state.Round);
        writer.WriteAll<DepthRange>(state.Depths is { } depths ? [depths] : []);
        writer.Write(state.LayerCount);
    }

    protected override StationRound ReadState(BinaryReader reader) =>
        new(reader.ReadInt32(), reader.ReadAll<DepthRange>() is [var depths] ? depths : null, reader.ReadInt32());

    /// <summary>Numbers that no earth could give can break the arithmetic, and must cost only their own station.</summary>
    private static StationResult Guarded(Func<StationResult> invert)
    {
        try
        {
            return invert();
        }
        catch (Exception error) when (error is ArithmeticException or ArgumentException or NonConvergenceException)
        {
            return StationResult.Failure($"its values are beyond any layered earth ({error.Message.Split('\n')[0].TrimEnd('.', '\r')})");
        }
    }

    private IEnumerable<StationResult> Results(int round, IPieces pieces) =>
        Enumerable.Range(0, Batches).SelectMany(batch => Stored.Results(pieces.Read(round, batch)));

    private DepthRange SharedDepths() => DepthRange.Covering(
    [
        .. data.Soundings.Where(sounding => sounding.Fault is null).Where((_, i) => i % (1 + Count / SampledStations) == 0)
            .Select(sounding => new StationInversion(sounding.Observations, options, null, CancellationToken.None).Depths),
    ]);

    private StationResult Invert(int station, StationRound shared, Func<int, StationResult> before, CancellationToken cancel)
    {
        if (data.Soundings[station].Fault is { } fault)
        {
            return StationResult.Failure(fault);
        }

        var own = shared is { LayerCount: > 0 and var count } ? options with { LayerCount = count } : options;
        StationInversion Inversion() => new(data.Soundings[station].Observations, own, shared.Depths, cancel);
        if (shared.Round == 0 || (own.Model == ModelKind.Layers && before(station).Earth.Count is > 0 and var had && had != own.LayerCount))
        {
            return Inversion().Run();
        }

        var earlier = before(station);
        return earlier.Cause is null
            && neighbourhood.Value.TieOf(station, earlier.Earth, other => before(other).Earth, lateral!.Strength) is { } tie
            ? Inversion().Run(earlier, tie)
            : earlier;
    }
}
