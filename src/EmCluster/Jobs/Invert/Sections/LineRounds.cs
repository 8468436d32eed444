using EmCluster.Inversion.Sections;
using EmCluster.Numerics;
using EmCluster.Simulations;

namespace EmCluster.Jobs.Invert.Sections;

/// <summary>An attempt at a group of one of a converged check's simulations, and where its piece is; nowhere while it is due.</summary>
internal readonly record struct CheckEntry(int Plan, int Group, Attempt Attempt, int Round = -1, int Place = -1)
{
    public bool IsDue => Round < 0;
}

/// <summary>What one line carries from round to round.</summary>
/// <param name="Search">Its search.</param>
/// <param name="FirstGroups">Where its groups began in each finished round.</param>
/// <param name="Check">The groups of its latest converged check.</param>
internal sealed record LineState(SectionSearch Search, int[] FirstGroups, CheckEntry[] Check)
{
    public static LineState Read(BinaryReader reader) => new(
        new(reader.ReadSearch(), (Stage)reader.ReadInt32(), reader.ReadAll<double>())
        {
            Correction = reader.ReadAll<System.Numerics.Complex>(),
            Outliers = reader.ReadBoolean() ? reader.ReadAll<int>() : null,
            Course = reader.ReadAll<Progress>(),
        },
        reader.ReadAll<int>(),
        reader.ReadAll<CheckEntry>());

    public void Write(BinaryWriter writer)
    {
        writer.WriteSearch(Search.Search);
        writer.Write((int)Search.Stage);
        writer.WriteAll<double>(Search.Meshed);
        writer.WriteAll<System.Numerics.Complex>(Search.Correction);
        writer.Write(Search.Outliers is not null);
        if (Search.Outliers is { } outliers)
        {
            writer.WriteAll<int>(outliers);
        }

        writer.WriteAll<Progress>(Search.Course);
        writer.WriteAll<int>(FirstGroups);
        writer.WriteAll<CheckEntry>(Check);
    }
}

/// <summary>One line's part in the rounds. While it steps its groups are its windows; while it checks, those of the simulations.</summary>
internal sealed class LineRounds(SectionProblem problem)
{
    // Each window keeps its latest mesh.
    private readonly WindowPlan?[] plans = new WindowPlan?[problem.Windows.Length];
    private readonly RecentValues<double[], ConvergedCheck> checks = new(2, model => new(problem, model));

    public LineState Start() => new(SectionSearch.From(problem, CancellationToken.None), [], []);

    public int Groups(LineState state) => state.Search.Stage switch
    {
        Stage.Stepping => plans.Length,
        Stage.Checking => state.Check.Count(entry => entry.IsDue),
        _ => 0,
    };

    public Work Plan(LineState state, int group)
    {
        if (state.Search.Stage == Stage.Checking)
        {
            var (number, own, attempt, _, _) = state.Check.Where(entry => entry.IsDue).ElementAt(group);
            var simulation = CheckOf(state).Plans[number];
            return new(
                simulation.Blocks(own, attempt),
                (block, _, cancel) => simulation.Share(own, attempt, block, cancel),
                shares => simulation.Combine(own, attempt, shares));
        }

        var plan = plans[group] is { } kept && kept.Meshed.AsSpan().SequenceEqual(state.Search.Meshed)
            ? kept
            : plans[group] = new(problem.Windows[group], state.Search.Meshed);
        return new(plan.Blocks, (block, _, cancel) => plan.Share(block, state.Search.Search.Trial, cancel), plan.Combine);
    }

    /// <summary>The state after a round in which the line's groups began at <paramref name="first"/>.</summary>
    public LineState Advance(LineState state, int round, int first, IPieces pieces)
    {
        state = state with { FirstGroups = [.. state.FirstGroups, first] };
        if (state.Search.Stage == Stage.Stepping)
        {
            state = state with { Search = state.Search.AfterStep(problem, [.. Responses(state, round, pieces)], round), Check = [] };
            return state.Search.Stage == Stage.Stepping ? state : state with { Check = [.. FirstAttempts(CheckOf(state))] };
        }

        if (state.Search.Stage == Stage.Checking)
        {
            state = state with { Check = Attempted(state, round, first, pieces) };
        }

        return state.Search.Stage == Stage.Finished || state.Check.Any(entry => entry.IsDue) ? state : state with
        {
            Search = state.Search.AfterCheck(problem, Converged(state, pieces).Values, AnswerResponses(state, pieces)),
        };
    }

    public SectionModel Result(LineState finished, IPieces pieces) =>
        new(problem, finished.Search, Converged(finished, pieces), AnswerResponses(finished, pieces));

    private static IEnumerable<CheckEntry> FirstAttempts(ConvergedCheck check) =>
        check.Plans.SelectMany((plan, number) =>
            Enumerable.Range(0, plan.Groups).Select(own => new CheckEntry(number, own, plan.FirstAttempt)));

    private ConvergedCheck CheckOf(LineState state) => checks[state.Search.Search.Answer.Model];

    /// <summary>Each entry that was due is now stored, or is due again with a better attempt.</summary>
    private CheckEntry[] Attempted(LineState state, int round, int first, IPieces pieces)
    {
        var (entries, place) = (state.Check.ToArray(), first);
        foreach (var (i, entry) in state.Check.Index().Where(entry => entry.Item.IsDue))
        {
            entries[i] = CheckOf(state).Plans[entry.Plan].NextAttempt(pieces.Read(round, place)) is { } better
                ? entry with { Attempt = better }
                : entry with { Round = round, Place = place };
            place++;
        }

        return entries;
    }

    private Prediction Converged(LineState state, IPieces pieces)
    {
        var stored = state.Check.ToDictionary(entry => (entry.Plan, entry.Group));
        return CheckOf(state).Read((plan, group) => pieces.Read(stored[(plan, group)].Round, stored[(plan, group)].Place));
    }

    private IEnumerable<WindowResponse> AnswerResponses(LineState state, IPieces pieces) =>
        Responses(state, state.Search.Search.Answer.Number, pieces);

    private IEnumerable<WindowResponse> Responses(LineState state, int round, IPieces pieces) =>
        problem.Windows.Select((window, group) => new WindowResponse(window, pieces.Read(round, state.FirstGroups[round] + group)));
}
