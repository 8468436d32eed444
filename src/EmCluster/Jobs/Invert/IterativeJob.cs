using EmCluster.Numerics;

namespace EmCluster.Jobs.Invert;

/// <summary>One group of a round.</summary>
/// <param name="Blocks">How many blocks it has.</param>
/// <param name="Share">Computes one of them, given the pieces of earlier rounds.</param>
/// <param name="Combine">Turns their shares into the group's piece.</param>
internal sealed record Work(int Blocks, Func<int, IPieces, CancellationToken, byte[]> Share, Func<IReadOnlyList<byte[]>, byte[]> Combine)
{
    /// <summary>A group of one block.</summary>
    public static Work Single(Func<IPieces, CancellationToken, byte[]> compute) =>
        new(1, (_, earlier, cancel) => compute(earlier, cancel), shares => shares[0]);
}

/// <summary>
/// A job that goes from state to state. A state says what its round computes, and with that round's pieces gives the next. It is stored
/// with the round, so any node can go on from it.
/// </summary>
internal abstract class IterativeJob<TState> : Job
    where TState : class
{
    // A group's plan may hold a mesh, so only about as many are kept as are worked on at once.
    private const int PlansKept = 64;

    private readonly RecentValues<StateBytes, TState> states;
    private readonly RecentValues<(StateBytes State, int Group), Work> plans;

    protected IterativeJob()
    {
        states = new(2, state => Packing.Unpack(state.Bytes, ReadState));
        plans = new(PlansKept, key => Plan(states[key.State], key.Group));
    }

    public sealed override Round FirstRound() => RoundOf(0, Start());

    public sealed override byte[] Compute(Round round, int group, int block, IPieces earlier, CancellationToken cancel) =>
        plans[(new(round.State), group)].Share(block, earlier, cancel);

    public sealed override byte[] Combine(Round round, int group, IReadOnlyList<byte[]> shares) =>
        plans[(new(round.State), group)].Combine(shares);

    public sealed override Round? NextRound(Round finished, IPieces pieces, CancellationToken cancel) =>
        Advance(StateOf(finished), finished.Number, pieces, cancel) is { } next ? RoundOf(finished.Number + 1, next) : null;

    protected TState StateOf(Round round) => states[new(round.State)];

    protected abstract TState Start();

    /// <summary>The state after a finished round; null if the results can be written.</summary>
    protected abstract TState? Advance(TState state, int round, IPieces pieces, CancellationToken cancel);

    /// <summary>How many groups a state's round has.</summary>
    protected abstract int Groups(TState state);

    protected abstract Work Plan(TState state, int group);

    /// <summary>As <see cref="Round.Progress"/>.</summary>
    protected abstract double Progress(TState state, int round);

    protected abstract void WriteState(BinaryWriter writer, TState state);

    protected abstract TState ReadState(BinaryReader reader);

    private Round RoundOf(int number, TState state)
    {
        var stored = new StateBytes(Packing.Pack(writer => WriteState(writer, state)));
        var blocks = Enumerable.Range(0, Groups(state)).Select(group => plans[(stored, group)].Blocks);
        return new(number, [.. blocks], stored.Bytes, Progress(state, number));
    }

    /// <summary>Bytes that are equal if their contents are.</summary>
    private readonly record struct StateBytes(byte[] Bytes)
    {
        public bool Equals(StateBytes other) => Bytes.AsSpan().SequenceEqual(other.Bytes);

        public override int GetHashCode() => Bytes.Length;
    }
}
