using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EmCluster.Lateral;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Simulations;

/// <summary>Over a flat earth a frequency is cheap, so each group is one block.</summary>
internal sealed class FlatPlan : SimulationPlan
{
    private readonly RecentValues<int, FlatSolver> solvers;

    public FlatPlan(Simulation simulation)
        : base(simulation, new(simulation.Survey, mostReadings: simulation.Earth.DisplacementCurrents ? 1024 : 4096, mostSources: 512)) =>
        solvers = new(4, tile => new(simulation.Earth, Tiling.Readings(tile), simulation.Tolerance));

    public override bool Refines => false;

    public override IReadOnlyList<ReliefOrder> Orders { get; } = [ReliefOrder.Converged];

    public override int Blocks(int group, Attempt attempt) => 1;

    public override WorkCost Cost(int group, Attempt attempt) => FlatCost.Of(Simulation.Earth, Tiling.Readings(Locate(group).Tile));

    public override double WorkAfter(int group, Attempt attempt) => 0;

    public override byte[] Share(int group, Attempt attempt, int block, CancellationToken cancel)
    {
        var (tile, frequency) = Locate(group);
        var solver = solvers[tile];
        var piece = GC.AllocateUninitializedArray<byte>(solver.Count * Unsafe.SizeOf<Stored>());
        solver.Solve(frequency, new Packer(piece), cancel);
        return piece;
    }

    public override byte[] Combine(int group, Attempt attempt, IReadOnlyList<byte[]> shares) => shares[0];

    public override Attempt? NextAttempt(byte[] piece) => null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Unpack(byte[] piece, int first, Span<SimulatedField> results)
    {
        var stored = MemoryMarshal.Cast<byte, Stored>(piece.AsSpan()).Slice(first, results.Length);
        for (var i = 0; i < results.Length; i++)
        {
            results[i] = new(stored[i].Field, stored[i].Field, stored[i].Error, 0, ReliefOrder.Converged);
        }
    }

    [StructLayout(LayoutKind.Sequential)]
    private record struct Stored(Field Field, double Error);

    private readonly ref struct Packer(byte[] piece) : IFieldSink
    {
        private readonly Span<Stored> stored = MemoryMarshal.Cast<byte, Stored>(piece.AsSpan());

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Take(int reading, in FlatField field, double relativeError)
        {
            // A new value would be built on the stack and copied again.
            stored[reading].Field = field.Value;
            stored[reading].Error = relativeError;
        }
    }
}
