using EmCluster.Client;
using EmCluster.Jobs;
using EmCluster.Silo.Compute;
using EmCluster.Silo.Storage;

namespace EmCluster.Silo.Grains;

/// <summary>
/// What is left to do in a round. A step is a block, or the combining of a group, which waits for its blocks. Steps are
/// handed out in the plan's order.
/// </summary>
internal sealed class RoundLedger
{
    /// <summary>How many nodes may be lost while they hold one step before the step is taken to be what kills them.</summary>
    public const int MostLostNodes = 10;

    private readonly Round round;
    private readonly PriorityQueue<Slot, Slot> waiting = new();
    private readonly int[] missing;
    private readonly long blocks;
    private readonly Dictionary<Slot, int> faults = [];
    private readonly Dictionary<Slot, HashSet<SiloAddress>> losses = [];
    private long blocksLeft;

    public RoundLedger(Round round, IReadOnlySet<Slot> done)
    {
        this.round = round;
        missing = new int[round.Blocks.Length];
        for (var group = 0; group < missing.Length; group++)
        {
            blocks += round.Blocks[group];
            if (!done.Contains(Slot.Piece(round.Number, group)))
            {
                Open(group, done);
            }
        }
    }

    public int Waiting => waiting.Count;

    public long BlocksLeft => blocksLeft;

    public double Progress => blocks == 0 ? 1 : 1 - (double)blocksLeft / blocks;

    /// <summary>The next steps, at least one, all blocks or all groups.</summary>
    public Slot[] Take(int most)
    {
        var steps = new List<Slot>();
        while (steps.Count < most && waiting.TryPeek(out var step, out _) && (steps.Count == 0 || step.IsPiece == steps[0].IsPiece))
        {
            waiting.Dequeue();
            steps.Add(step);
        }

        return [.. steps];
    }

    /// <summary>Books a report, and puts back what it left undone.</summary>
    public void Settle(Slot[] steps, WorkReport report)
    {
        var done = steps.AsSpan().CommonPrefixLength(report.Done);
        foreach (var step in steps.AsSpan(0, done))
        {
            Finish(step);
        }

        PutBack(steps.AsSpan(done));
        if (report.Fault is { } fault && done < steps.Length)
        {
            Blame(steps[done], fault);
        }
    }

    /// <summary>Puts back steps whose node did not answer.</summary>
    public void Lose(Slot[] steps, SiloAddress node)
    {
        PutBack(steps);
        losses.TryAdd(steps[0], []);
        if (losses[steps[0]].Add(node) && losses[steps[0]].Count >= MostLostNodes)
        {
            throw new JobFailedException(new($"{MostLostNodes} nodes were lost while computing {steps[0]}; they may lack memory.", false));
        }
    }

    private void Open(int group, IReadOnlySet<Slot> done)
    {
        for (var block = 0; block < round.Blocks[group]; block++)
        {
            if (!done.Contains(new(round.Number, group, block)))
            {
                PutBack([new(round.Number, group, block)]);
                missing[group]++;
                blocksLeft++;
            }
        }

        if (missing[group] == 0)
        {
            PutBack([Slot.Piece(round.Number, group)]);
        }
    }

    private void Finish(Slot step)
    {
        if (step.IsPiece)
        {
            return;
        }

        blocksLeft--;
        if (--missing[step.Group] == 0 && round.Blocks[step.Group] > 1)
        {
            PutBack([Slot.Piece(step.Round, step.Group)]);
        }
    }

    private void Blame(Slot step, JobError fault)
    {
        faults[step] = faults.GetValueOrDefault(step) + 1;
        if (fault.BadInput || faults[step] >= Faults.MostAttempts)
        {
            throw new JobFailedException(
                fault.BadInput ? fault : new($"{Faults.MostAttempts} attempts at {step} failed: {fault.Message}", false));
        }
    }

    private void PutBack(ReadOnlySpan<Slot> steps)
    {
        foreach (var step in steps)
        {
            waiting.Enqueue(step, step);
        }
    }
}
