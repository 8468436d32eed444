using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EmCluster.Earth;
using EmCluster.Lateral;
using EmCluster.Lateral.Elements;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Sheets;
using EmCluster.Surveys;

namespace EmCluster.Simulations;

/// <summary>
/// Over an earth that is not flat, a block's share is the layered field of its part of the readings, followed by what its range
/// of wavenumbers adds to the anomaly of all of them.
/// </summary>
internal sealed class LateralPlan : SimulationPlan
{
    /// <summary>The error of stopping at an order that <see cref="ReliefOrder.Auto"/> accepts.</summary>
    public const double AcceptedOrderError = 0.01;

    private const int MostRefinements = 3;

    // On random earths the finite elements' estimate falls short by up to this much, and their first refinement is cheap.
    private const double FirstMeshMargin = 3;

    private readonly EarthModel earth;
    private readonly OrderChoice orders;
    private readonly RecentValues<(int Group, Attempt Attempt), IAnomalyPlan> plans;

    public LateralPlan(Simulation simulation)
        : base(simulation, TilingOf(simulation))
    {
        (earth, orders) = (simulation.Earth, new(simulation));
        plans = new(8, key => Plan(
            key.Attempt.Order,
            new(earth, ReadingsOf(key.Group), Locate(key.Group).Frequency, simulation.Tolerance, key.Attempt.Refinement)));
    }

    public override bool Refines => !earth.HasPatches;

    public override Attempt FirstAttempt => new(earth.HasPatches ? ReliefOrder.Converged : orders.First);

    public override int Blocks(int group, Attempt attempt) => plans[(group, attempt)].Blocks;

    public override byte[] Share(int group, Attempt attempt, int block, CancellationToken cancel)
    {
        var (plan, readings) = (plans[(group, attempt)], ReadingsOf(group));
        var part = PartOf(readings.Length, block, plan.Blocks);
        var flat = new FlatField[readings.AsSpan(part).Length];

        // The flat field takes a tenth of the tolerance, which costs next to nothing beside the anomaly.
        new FlatSolver(earth.Flattened(), readings.AsSpan(part), Simulation.Tolerance / 10).Solve(Locate(group).Frequency, flat, cancel);
        return [.. MemoryMarshal.AsBytes(flat.AsSpan()), .. MemoryMarshal.AsBytes(plan.Share(block, cancel).AsSpan())];
    }

    public override byte[] Combine(int group, Attempt attempt, IReadOnlyList<byte[]> shares)
    {
        var (readings, frequency) = (ReadingsOf(group), Locate(group).Frequency);
        var (flat, sum) = Add(shares, readings.Length);
        var plan = plans[(group, attempt)];
        var flatFields = Array.ConvertAll(flat, field => field.Value);
        var anomalies = plan.Anomalies(sum, flatFields);
        var solver = new FlatSolver(earth, readings, Simulation.Tolerance);
        var (results, scales) = (new SimulatedField[readings.Length], new FieldSize[readings.Length]);
        for (var i = 0; i < readings.Length; i++)
        {
            var total = flat[i].Value + anomalies[i].Value;
            scales[i] = solver.Scale(i, frequency, flat[i], total);

            // A sheet's anomaly is its total less this very flat field, whose error therefore cancels.
            var error = earth.HasPatches ? anomalies[i].Error : flat[i].Error + anomalies[i].Error;
            if (IsInAir(readings[i].Receiver))
            {
                var unknown = new Complex(double.NaN, double.NaN);
                (total, error, scales[i]) = (total with { E = new(unknown, unknown, unknown) }, error with { E = 0 },
                    scales[i] with { E = double.PositiveInfinity });
            }

            results[i] = new(total, flat[i].Value, error.RelativeTo(scales[i]), 0, attempt.Order);
        }

        var problem = new AnomalyProblem(earth, readings, frequency, Simulation.Tolerance);
        var orderErrors = attempt.Order switch
        {
            ReliefOrder.First => SeriesError.Estimate(problem, 1, anomalies.Select(anomaly => anomaly.Value), scales),
            ReliefOrder.Second =>
                SeriesError.Estimate(problem, 2, ((TaylorPlan)plan).Terms(sum, flatFields).Select(terms => terms.Second), scales),
            _ => new double[results.Length],
        };
        for (var i = 0; i < results.Length; i++)
        {
            results[i] = results[i] with { OrderError = orderErrors[i] };
        }

        var next = (Refines ? Decide(attempt, results) : null) ?? default;
        return [.. MemoryMarshal.AsBytes([next]), .. MemoryMarshal.AsBytes(results.AsSpan())];
    }

    public override Attempt? NextAttempt(byte[] piece) =>
        MemoryMarshal.Read<Attempt>(piece) is { Order: not ReliefOrder.Auto } next ? next : null;

    public override void Unpack(byte[] piece, int first, Span<SimulatedField> results) =>
        MemoryMarshal.Cast<byte, SimulatedField>(piece.AsSpan(Unsafe.SizeOf<Attempt>())).Slice(first, results.Length).CopyTo(results);

    /// <summary>A sheet is solved anew for each source in each tile, so its tiles are long and have few sources.</summary>
    private static Tiling TilingOf(Simulation simulation) => simulation.Earth.HasPatches
        ? new(simulation.Survey, mostReadings: 16384, mostSources: 8)
        : new(simulation.Survey, mostReadings: 2048, mostSources: 64);

    private static Range PartOf(int readings, int block, int blocks) => (readings * block / blocks)..(readings * (block + 1) / blocks);

    private static (FlatField[] Flat, double[] Sum) Add(IReadOnlyList<byte[]> shares, int readings)
    {
        var flat = new FlatField[readings];
        double[]? sum = null;
        for (var block = 0; block < shares.Count; block++)
        {
            var layered = MemoryMarshal.AsBytes(flat.AsSpan(PartOf(readings, block, shares.Count)));
            shares[block].AsSpan(0, layered.Length).CopyTo(layered);
            var anomaly = MemoryMarshal.Cast<byte, double>(shares[block].AsSpan(layered.Length));
            sum ??= new double[anomaly.Length];
            for (var i = 0; i < sum.Length; i++)
            {
                sum[i] += anomaly[i];
            }
        }

        return (flat, sum!);
    }

    private IAnomalyPlan Plan(ReliefOrder order, AnomalyProblem problem) =>
        earth.HasPatches ? new SheetPlan(problem) : orders.Plan(order, problem);

    private bool IsInAir(Receiver receiver) => receiver.Location is { Z: { } z } place && z < earth.InterfaceZ(0, place.X, place.Y);

    private Attempt? Decide(Attempt attempt, SimulatedField[] results)
    {
        if (results.Any(result => result.OrderError > AcceptedOrderError) && orders.After(attempt.Order) is { } better)
        {
            return new(better);
        }

        var isFirstMesh = attempt is { Refinement: 0, Order: not ReliefOrder.First } && earth.Sheet is null;
        var allowed = Simulation.Tolerance / (isFirstMesh ? FirstMeshMargin : 1);

        // An infinite error marks a singular point, which no refinement mends.
        var missed = results.Any(result => result.NumericalError > allowed && double.IsFinite(result.NumericalError));
        return missed && attempt.Refinement < MostRefinements ? attempt with { Refinement = attempt.Refinement + 1 } : null;
    }
}
