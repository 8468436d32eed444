using EmCluster.Inversion.Interfaces;
using EmCluster.Numerics;

namespace EmCluster.Jobs.Invert.Interfaces;

/// <summary>
/// Inverts for interfaces. The first round inverts the stations one by one. Each later one is an iteration, whose groups are
/// frequencies and whose blocks are ranges of wavenumbers. The last, if there are transmitters, predicts the data again with no
/// structure beyond the line, which tells their overprint.
/// </summary>
internal sealed class InterfaceJob : Job
{
    private readonly PreparedData data;
    private readonly ProfileSurvey survey;
    private readonly InterfaceOptions options;
    private readonly FlatInversions flat;
    private readonly RecentValues<(string State, int Group), GroupPlan> plans;

    public InterfaceJob(PreparedData data, ProfileSurvey survey, InterfaceOptions options)
    {
        (this.data, this.survey, this.options, flat) = (data, survey, options, new(data, options.Layers));
        plans = new(64, key => Plan(InterfaceBytes.ReadCheckpoint(Convert.FromBase64String(key.State)), key.Group));
    }

    public override IReadOnlyList<string> Description =>
    [
        $"{survey.Places.Count(double.IsFinite)} stations with {survey.Groups.Sum(group => group.Data.Length)} values to fit together, "
            + $"at {survey.Groups.DistinctBy(group => group.Frequency).Count()} frequencies",
        $"{(options.IsBlocky ? "blocky" : "smooth")} interfaces between {options.LayerCount} layers, along a strike of {survey.Strike:g6}°",
        .. data.Notes,
    ];

    public override IReadOnlyList<string> Warnings =>
        [.. data.Warnings, .. InvertOutcome.Failures(data.Soundings.Select(sounding => (sounding.Station, sounding.Fault)))];

    public override Round FirstRound() => Round.OfItems(flat.Groups) with { Progress = 0.05 };

    public override byte[] Compute(Round round, int group, int block, IPieces earlier, CancellationToken cancel) => round.Number == 0
        ? flat.Compute(round, group, earlier, cancel)
        : InterfaceBytes.Cast<double, byte>(PlanOf(round.State, group).Share(block, cancel));

    public override byte[] Combine(Round round, int group, IReadOnlyList<byte[]> shares) => round.Number == 0
        ? shares[0]
        : InterfaceBytes.Write(PlanOf(round.State, group).Combine([.. shares.Select(InterfaceBytes.Cast<byte, double>)]));

    public override Round? NextRound(Round finished, IPieces pieces, CancellationToken cancel)
    {
        if (finished.Number == 0)
        {
            var start = InterfaceStart.Of(survey, options, flat.Results(pieces)[0].Stations.Select(entry => entry.Result.Earth));
            return RoundOf(1, new(start.Depths, start.First, InterfaceSearch.From(survey, start.First, start.Rival)));
        }

        var state = InterfaceBytes.ReadCheckpoint(finished.State);
        return state.Search.IsDone ? null : Advanced(state, pieces) is var next && (!next.Search.IsDone || HasOverprint)
            ? RoundOf(finished.Number + 1, next)
            : null;
    }

    public override JobOutcome Write(Round last, IPieces pieces, IResultFiles files, CancellationToken cancel)
    {
        var state = InterfaceBytes.ReadCheckpoint(last.State);
        var answer = (state.Search.IsDone ? state : Advanced(state, pieces)).Search.Trial;
        var model = new InterfaceModel(ProblemOf(state), answer, Responses(pieces, answer.Iteration));
        var level = HasOverprint ? model.Predictions(Responses(pieces, last.Number)) : null;
        var outcome = InterfaceOutcome.Of(model, data, flat.Results(pieces), level, last.Number - (HasOverprint ? 1 : 0));
        InterfaceTables.Write(outcome, files, cancel);
        return outcome;
    }

    private bool HasOverprint => survey.Transmitters.Count > 0;

    private Checkpoint Advanced(Checkpoint state, IPieces pieces) =>
        state with { Search = state.Search.Next(ProblemOf(state), visit => Responses(pieces, visit.Iteration)) };

    private InterfaceProblem ProblemOf(Checkpoint state) => new(survey, options, new(survey, options, state.Depths), state.Centre);

    private GroupResponse[] Responses(IPieces pieces, int round) =>
        [.. survey.Groups.Select((_, group) => InterfaceBytes.ReadResponse(pieces.Read(round, group)))];

    private Round RoundOf(int number, Checkpoint state)
    {
        var bytes = InterfaceBytes.Write(state);
        var progress = state.Search.IsDone ? 1 : 1 - 0.95 * Math.Pow(0.85, number);
        return new(number, [.. survey.Groups.Select((_, group) => PlanOf(bytes, group).Blocks)], bytes, progress);
    }

    private GroupPlan PlanOf(byte[] state, int group) => plans[(Convert.ToBase64String(state), group)];

    private GroupPlan Plan(Checkpoint state, int group)
    {
        var (space, trial, isDone) = (new InterfaceSpace(survey, options, state.Depths), state.Search.Trial, state.Search.IsDone);
        return new(space, isDone ? space.LevelBeyondLine(trial.Model) : trial.Model, survey.Groups[group], trial.Efforts[group], !isDone);
    }
}
