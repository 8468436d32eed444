using System.Numerics;
using EmCluster.Inversion.Interfaces;

namespace EmCluster.Jobs.Invert.Interfaces;

/// <summary>What is carried from round to round.</summary>
/// <param name="Depths">Those for which the nodes were laid out.</param>
/// <param name="Centre">The first model.</param>
/// <param name="Descent">The search; null while the stations are inverted one by one.</param>
internal sealed record InterfaceState((double Shallowest, double Deepest) Depths, double[] Centre, InterfaceSearch? Descent);

/// <summary>
/// Inverts for interfaces. The first round inverts the stations one by one. Each later one is an iteration, whose groups are
/// frequencies and whose blocks are ranges of wavenumbers. The last, if there are transmitters, predicts the data again with no
/// structure beyond the line, which tells their overprint.
/// </summary>
internal sealed class InterfaceJob(PreparedData data, ProfileSurvey survey, InterfaceOptions options) : IterativeJob<InterfaceState>
{
    private readonly FlatInversions flat = new(data, options.Layers);

    public override IReadOnlyList<string> Description =>
    [
        $"{survey.Places.Count(double.IsFinite)} stations with {survey.Groups.Sum(group => group.Data.Length)} values to fit together, "
            + $"at {survey.Groups.DistinctBy(group => group.Frequency).Count()} frequencies",
        $"{(options.IsBlocky ? "blocky" : "smooth")} interfaces between {options.LayerCount} layers, along a strike of {survey.Strike:g6}°",
        .. data.Notes,
    ];

    public override IReadOnlyList<string> Warnings =>
        [.. data.Warnings, .. InvertOutcome.Failures(data.Soundings.Select(sounding => (sounding.Station, sounding.Fault)))];

    public ProfileSurvey Survey => survey;

    private bool HasOverprint => survey.Transmitters.Count > 0;

    public override JobOutcome Write(Round last, IPieces pieces, IResultFiles files, CancellationToken cancel)
    {
        var state = StateOf(last);
        var answer = (HasOverprint ? state : Stepped(state, pieces)).Descent!.Search.Answer;
        var model = new InterfaceModel(ProblemOf(state), answer, Responses(pieces, answer.Number));
        var level = HasOverprint ? model.Predictions(Responses(pieces, last.Number)) : null;
        var outcome = InterfaceOutcome.Of(model, data, flat.Results(pieces), level, last.Number - (HasOverprint ? 1 : 0));
        InterfaceTables.Write(outcome, files, cancel);
        return outcome;
    }

    protected override InterfaceState Start() => new(default, [], null);

    protected override InterfaceState? Advance(InterfaceState state, int round, IPieces pieces, CancellationToken cancel)
    {
        if (state.Descent is null)
        {
            var start = InterfaceStart.Of(survey, options, flat.Results(pieces)[0].Stations.Select(entry => entry.Result.Earth));
            return new(start.Depths, start.First, InterfaceSearch.From(survey, start.First, start.Rival));
        }

        if (state.Descent.Search.IsDone)
        {
            return null;
        }

        var next = Stepped(state, pieces);
        return next.Descent!.Search.IsDone && !HasOverprint ? null : next;
    }

    protected override int Groups(InterfaceState state) => state.Descent is null ? flat.Groups : survey.Groups.Length;

    protected override Work Plan(InterfaceState state, int group)
    {
        if (state.Descent is not var (search, efforts, _))
        {
            return flat.Plan(group);
        }

        var space = new InterfaceSpace(survey, options, state.Depths);
        var model = search.IsDone ? space.LevelBeyondLine(search.Answer.Model) : search.Trial;
        var plan = new GroupPlan(space, model, survey.Groups[group], efforts[^1][group], differentiate: !search.IsDone);
        return new(
            plan.Blocks,
            (block, _, cancel) => Stored.Bytes(plan.Share(block, cancel)),
            shares => Piece(plan.Combine([.. shares.Select(Stored.Numbers)])));
    }

    protected override double Progress(InterfaceState state, int round) =>
        state.Descent is { Search.IsDone: true } ? 1 : 1 - 0.95 * Math.Pow(0.85, round);

    protected override void WriteState(BinaryWriter writer, InterfaceState state)
    {
        writer.Write(state.Depths.Shallowest);
        writer.Write(state.Depths.Deepest);
        writer.WriteAll<double>(state.Centre);
        writer.Write(state.Descent is not null);
        if (state.Descent is var (search, efforts, rival))
        {
            writer.WriteSearch(search);
            writer.WriteEach(efforts, own => writer.WriteAll<int>(own));
            writer.WriteAll<double>(rival);
        }
    }

    protected override InterfaceState ReadState(BinaryReader reader) => new(
        (reader.ReadDouble(), reader.ReadDouble()),
        reader.ReadAll<double>(),
        reader.ReadBoolean() ? new(reader.ReadSearch(), reader.ReadEach(reader.ReadAll<int>), reader.ReadAll<double>()) : null);

    private static byte[] Piece(GroupResponse response) => Packing.Pack(writer =>
    {
        writer.WriteAll<Complex>(response.Predicted);
        writer.WriteAll<double>(response.Errors);
        writer.WriteAll<Complex>(response.Slopes);
    });

    private static GroupResponse ReadResponse(BinaryReader reader) =>
        new(reader.ReadAll<Complex>(), reader.ReadAll<double>(), reader.ReadAll<Complex>());

    private InterfaceState Stepped(InterfaceState state, IPieces pieces) =>
        state with { Descent = state.Descent!.Next(ProblemOf(state), round => Responses(pieces, round)) };

    private InterfaceProblem ProblemOf(InterfaceState state) => new(survey, options, new(survey, options, state.Depths), state.Centre);

    private GroupResponse[] Responses(IPieces pieces, int round) =>
        [.. survey.Groups.Select((_, group) => Packing.Unpack(pieces.Read(round, group), ReadResponse))];
}
