using System.Runtime.InteropServices;
using EmCluster.Simulations;

namespace EmCluster.Jobs.Simulate;

/// <summary>
/// A simulation's work in the shape of a job. The first round attempts every group; each later one, those whose pieces asked
/// for a better attempt. A round's state lists the groups of all later rounds so far, with its own last.
/// </summary>
internal abstract class SimulationJob(Simulation simulation) : Job
{
    private readonly Lazy<SimulationPlan> plan = new(() => SimulationPlan.For(simulation));

    public Simulation Simulation => simulation;

    protected SimulationPlan Plan => plan.Value;

    public override Round FirstRound() => new(
        0,
        [.. Enumerable.Range(0, Plan.Groups).Select(group => Plan.Blocks(group, Plan.FirstAttempt))],
        [],
        ProgressAfter(0, Enumerable.Range(0, Plan.Groups).Select(group => Plan.WorkAfter(group, Plan.FirstAttempt))));

    /// <summary>The first and the last group are at the two ends of the band, and one of them has the largest mesh.</summary>
    public override long BlockMemory(Round round) => simulation.Earth.IsFlat ? 0
        : (long)new[] { 0, round.Blocks.Length - 1 }.Select(group => EntryOf(round, group))
            .Max(entry => Plan.Cost(entry.Group, entry.Attempt).Bytes);

    public override byte[] Compute(Round round, int group, int block, IPieces earlier, CancellationToken cancel)
    {
        var entry = EntryOf(round, group);
        return Plan.Share(entry.Group, entry.Attempt, block, cancel);
    }

    public override byte[] Combine(Round round, int group, IReadOnlyList<byte[]> shares)
    {
        var entry = EntryOf(round, group);
        return Plan.Combine(entry.Group, entry.Attempt, shares);
    }

    public override Round? NextRound(Round finished, IPieces pieces, CancellationToken cancel)
    {
        var again = new List<Entry>();
        for (var group = 0; group < finished.Blocks.Length && Plan.Refines; group++)
        {
            cancel.ThrowIfCancellationRequested();
            if (Plan.NextAttempt(pieces.Read(finished.Number, group)) is { } attempt)
            {
                again.Add(new(EntryOf(finished, group).Group, attempt, finished.Number + 1, again.Count));
            }
        }

        return again.Count == 0 ? null : new(
            finished.Number + 1,
            [.. again.Select(entry => Plan.Blocks(entry.Group, entry.Attempt))],
            [.. finished.State, .. MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(again))],
            ProgressAfter(finished.Progress, again.Select(entry => Plan.WorkAfter(entry.Group, entry.Attempt))));
    }

    /// <summary>The fields, from each group's last attempt.</summary>
    protected ISimulatedFields Results(Round last, IPieces pieces)
    {
        var latest = new Dictionary<int, Entry>();
        foreach (var entry in MemoryMarshal.Cast<byte, Entry>(last.State.AsSpan()))
        {
            latest[entry.Group] = entry;
        }

        return new PieceFields(
            Plan, group => latest.TryGetValue(group, out var entry) ? pieces.Read(entry.Round, entry.Place) : pieces.Read(0, group));
    }

    /// <summary>A round takes its share of what is left, beside the work that is likely to follow each of its groups.</summary>
    private static double ProgressAfter(double before, IEnumerable<double> workAfter) =>
        double.Lerp(before, 1, 1 / (1 + workAfter.Average()));

    private Entry EntryOf(Round round, int group) => round.Number == 0
        ? new(group, Plan.FirstAttempt, 0, group)
        : MemoryMarshal.Cast<byte, Entry>(round.State.AsSpan())[^round.Blocks.Length..][group];

    /// <summary>An attempt at one of the plan's groups, and where its piece is stored.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Entry(int Group, Attempt Attempt, int Round, int Place);
}
