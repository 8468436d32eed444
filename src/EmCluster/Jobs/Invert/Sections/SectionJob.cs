using EmCluster.Inversion.Sections;

namespace EmCluster.Jobs.Invert.Sections;

/// <summary>
/// Inverts lines for sections, side by side. In each round every unfinished line tries one model, with a group for each frequency and
/// stretch of stations and a block for each range of wavenumbers, or has its answer predicted by the converged solver.
/// </summary>
internal sealed class SectionJob(PreparedData data, IReadOnlyList<SectionLine> lines) : IterativeJob<LineState[]>
{
    // Most lines need about this many rounds.
    private const double UsualRounds = 8;

    private readonly LineRounds[] rounds = [.. lines.Select(line => new LineRounds(line.Problem))];

    public override IReadOnlyList<string> Description => [.. lines.Select(Describe), .. data.Notes];

    public override IReadOnlyList<string> Warnings =>
        [.. data.Warnings, .. InvertOutcome.Failures(data.Soundings.Select(sounding => (sounding.Station, sounding.Fault)))];

    public override JobOutcome Write(Round last, IPieces pieces, IResultFiles files, CancellationToken cancel)
    {
        var finished = Advanced(StateOf(last), last.Number, pieces, cancel);
        var outcome = SectionOutcome.Of(data, [.. lines.Select((line, i) => (line, rounds[i].Result(finished[i], pieces)))]);
        SectionTables.Write(outcome, files, cancel);
        return outcome;
    }

    protected override LineState[] Start() => Array.ConvertAll(rounds, line => line.Start());

    protected override LineState[]? Advance(LineState[] state, int round, IPieces pieces, CancellationToken cancel) =>
        Advanced(state, round, pieces, cancel) is var next && next.Any(line => line.Search.Stage != Stage.Finished) ? next : null;

    protected override int Groups(LineState[] state) => FirstGroup(state, state.Length);

    protected override Work Plan(LineState[] state, int group)
    {
        var line = 0;
        for (; group >= rounds[line].Groups(state[line]); line++)
        {
            group -= rounds[line].Groups(state[line]);
        }

        return rounds[line].Plan(state[line], group);
    }

    protected override double Progress(LineState[] state, int round) => 1 - Math.Exp(-1.5 * (round + 1) / UsualRounds);

    protected override void WriteState(BinaryWriter writer, LineState[] state) => writer.WriteEach(state, line => line.Write(writer));

    protected override LineState[] ReadState(BinaryReader reader) => reader.ReadEach(() => LineState.Read(reader));

    private static string Describe(SectionLine line)
    {
        var (problem, grid) = (line.Problem, line.Problem.Grid);
        return $"{(line.Name is null ? "" : $"line {line.Name}: ")}{problem.Survey.Places.Count(double.IsFinite)} stations with "
            + $"{problem.Data.Length} values at {problem.Data.DistinctBy(datum => datum.Observation.Frequency).Count()} frequencies, for a "
            + $"{(problem.Options.IsBlocky ? "blocky" : "smooth")} section of {grid.Columns} by {grid.Rows} cells, "
            + $"{problem.Width:g4} m wide under the stations, along a strike of {problem.Survey.Strike:g6}°";
    }

    private int FirstGroup(LineState[] state, int line) => Enumerable.Range(0, line).Sum(before => rounds[before].Groups(state[before]));

    private LineState[] Advanced(LineState[] state, int round, IPieces pieces, CancellationToken cancel) =>
    [
        .. state.Select((own, line) =>
        {
            cancel.ThrowIfCancellationRequested();
            return rounds[line].Advance(own, round, FirstGroup(state, line), pieces);
        }),
    ];
}
