using System.Runtime.InteropServices;
using EmCluster.Inversion;
using MathNet.Numerics;

namespace EmCluster.Jobs.Invert;

/// <summary>
/// Inverts stations in batches. With lateral ties further rounds follow, in each of which every station is drawn towards its
/// neighbours' models of the round before, so the work is linear in the stations and no result depends on the batches.
/// </summary>
internal sealed class InvertJob : Job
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

    private int Count => data.Soundings.Count;

    private int Batches => (Count + batchSize - 1) / batchSize;

    public override Round FirstRound() => lateral is null ? Round.OfItems(Batches) : Plan(0, new(SharedDepths(), 0));

    public override Round? NextRound(Round finished, IPieces pieces, CancellationToken cancel)
    {
        if (lateral is null || finished.Number == TiedRounds)
        {
            return null;
        }

        var shared = MemoryMarshal.Read<Shared>(finished.State);
        if (finished.Number == 0 && options.Model == ModelKind.Layers)
        {
            // Only like layers can be tied, so all take the count that most stations found enough.
            var counts = Results(finished, pieces).Select(result => result.Earth.Count).Where(count => count > 0).Order().ToList();
            shared = shared with { LayerCount = counts.ElementAtOrDefault(counts.Count * 2 / 3) };
        }

        return Plan(finished.Number + 1, shared);
    }

    public override byte[] Compute(Round round, int group, int block, IPieces earlier, CancellationToken cancel)
    {
        Dictionary<int, StationResult[]> batches = [];
        StationResult Before(int station) =>
            (CollectionsMarshal.GetValueRefOrAddDefault(batches, station / batchSize, out _) ??=
                ResultBytes.Read(earlier.Read(round.Number - 1, station / batchSize)))[station % batchSize];
        var stations = Enumerable.Range(group * batchSize, Math.Min(batchSize, Count - group * batchSize));
        return ResultBytes.Write([.. stations.Select(station => Guarded(() => Invert(station, round, Before, cancel)))]);
    }

    public override JobOutcome Write(Round last, IPieces pieces, IResultFiles files, CancellationToken cancel)
    {
        List<InvertedStation> stations =
            [.. data.Soundings.Zip(Results(last, pieces), (sounding, result) => new InvertedStation(sounding, result))];
        InvertTables.Write(stations, options, files, cancel);
        return InvertOutcome.Of(stations, data, options, lateral is not null);
    }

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

    private IEnumerable<StationResult> Results(Round round, IPieces pieces) =>
        Enumerable.Range(0, Batches).SelectMany(batch => ResultBytes.Read(pieces.Read(round.Number, batch)));

    private Round Plan(int number, Shared shared) => Round.OfItems(Batches) with
    {
        Number = number,
        State = MemoryMarshal.AsBytes([shared]).ToArray(),
        Progress = (number + 2.0) / (TiedRounds + 2),
    };

    private DepthRange SharedDepths() => DepthRange.Covering(
    [
        .. data.Soundings.Where(sounding => sounding.Fault is null).Where((_, i) => i % (1 + Count / SampledStations) == 0)
            .Select(sounding => new StationInversion(sounding.Observations, options, null, CancellationToken.None).Depths),
    ]);

    private StationResult Invert(int station, Round round, Func<int, StationResult> before, CancellationToken cancel)
    {
        if (data.Soundings[station].Fault is { } fault)
        {
            return StationResult.Failure(fault);
        }

        Shared? shared = lateral is null ? null : MemoryMarshal.Read<Shared>(round.State);
        var own = shared is { LayerCount: > 0 and var count } ? options with { LayerCount = count } : options;
        StationInversion Inversion() => new(data.Soundings[station].Observations, own, shared?.Depths, cancel);
        if (round.Number == 0 || (own.Model == ModelKind.Layers && before(station).Earth.Count is > 0 and var had && had != own.LayerCount))
        {
            return Inversion().Run();
        }

        var earlier = before(station);
        return earlier.Cause is null
            && neighbourhood.Value.TieOf(station, earlier.Earth, other => before(other).Earth, lateral!.Strength) is { } tie
            ? Inversion().Run(earlier, tie)
            : earlier;
    }

    /// <summary>What tied stations have in common: the depths of their layering and, once it is known, the count of few layers.</summary>
    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Shared(DepthRange Depths, int LayerCount);
}
