using EmCluster.Lateral;

namespace EmCluster.Simulations;

/// <summary>One try at a group's fields.</summary>
/// <param name="Order">The order to compute; never <see cref="ReliefOrder.Auto"/>.</param>
/// <param name="Refinement">How many tries at that order have missed the tolerance.</param>
internal readonly record struct Attempt(ReliefOrder Order, int Refinement = 0);

/// <summary>
/// A simulation as work that can be done anywhere. A group is one tile of readings at one frequency. An attempt at it is some
/// blocks, whose shares combine into a piece; the piece holds the group's fields, and may ask for a better attempt.
/// </summary>
internal abstract class SimulationPlan(Simulation simulation, Tiling tiling)
{
    public Simulation Simulation => simulation;

    public Tiling Tiling => tiling;

    public int Groups => tiling.Count * Frequencies;

    /// <summary>Whether a piece can ever ask for another attempt.</summary>
    public abstract bool Refines { get; }

    /// <summary>The orders that a group may try, in turn.</summary>
    public abstract IReadOnlyList<ReliefOrder> Orders { get; }

    public Attempt FirstAttempt => new(Orders[0]);

    private int Frequencies => simulation.Survey.Frequencies.Length;

    public static SimulationPlan For(Simulation simulation) =>
        simulation.Earth.IsFlat ? new FlatPlan(simulation) : new LateralPlan(simulation);

    /// <summary>A tile's frequencies are neighbours, so that its geometry is still at hand when the next is computed.</summary>
    public int GroupOf(int tile, int frequency) => tile * Frequencies + frequency;

    public abstract int Blocks(int group, Attempt attempt);

    /// <summary>What an attempt at a group is likely to take, with the refinements that may follow.</summary>
    public abstract WorkCost Cost(int group, Attempt attempt);

    /// <summary>The work that is likely to follow an attempt at a group, as a multiple of the attempt's own.</summary>
    public abstract double WorkAfter(int group, Attempt attempt);

    public abstract byte[] Share(int group, Attempt attempt, int block, CancellationToken cancel);

    public abstract byte[] Combine(int group, Attempt attempt, IReadOnlyList<byte[]> shares);

    public abstract Attempt? NextAttempt(byte[] piece);

    /// <summary>Copies out a piece's results, from the tile's reading <paramref name="first"/> on.</summary>
    public abstract void Unpack(byte[] piece, int first, Span<SimulatedField> results);

    protected (int Tile, double Frequency) Locate(int group) => (group / Frequencies, simulation.Survey.Frequencies[group % Frequencies]);
}
