using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EmCluster.Earth;
using EmCluster.Lateral;
using EmCluster.Lateral.Elements;
using EmCluster.Layered;
using EmCluster.Numerics;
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

    private readonly EarthModel earth;
    private readonly OrderChoice orders;
    private readonly RecentValues<int, Reading[]> tiles;
    private readonly RecentValues<(int Group, Attempt Attempt), IAnomalyPlan> plans;

    public LateralPlan(Simulation simulation)
        : this(simulation, new(simulation))
    {
    }

    private LateralPlan(Simulation simulation, OrderChoice orders)
        : base(simulation, orders.Tiling())
    {
        (earth, this.orders, tiles) = (simulation.Earth, orders, new(4, Tiling.Readings));
        plans = new(8, key => orders.Plan(
            key.Attempt.Order,
            new(earth, ReadingsOf(key.Group), Locate(key.Group).Frequency, simulation.Tolerance, key.Attempt.Refinement)));
    }

    public override bool Refines => orders.Refines;

    public override Attempt FirstAttempt => new(orders.First);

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
        var (results, scales) = (new SimulatedField[readings.Length], new FieldSize[readings.Length]);
        for (var i = 0; i < readings.Length; i++)
        {
            var total = flat[i].Value + anomalies[i].Value;
            scales[i] = flat[i].Scale(total, readings[i], frequency, earth, Simulation.Tolerance);
            var error = plan.CancelsFlatError ? anomalies[i].Error : flat[i].Error + anomalies[i].Error;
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

    private Reading[] ReadingsOf(int group) => tiles[Locate(group).Tile];

    private bool IsInAir(Receiver receiver) => receiver.Location is { Z: { } z } place && z < earth.InterfaceZ(0, place.X, place.Y);

    private Attempt? Decide(Attempt attempt, SimulatedField[] results)
    {
        if (results.Any(result => result.OrderError > AcceptedOrderError) && orders.After(attempt.Order) is { } better)
        {
            return new(better);
        }

        // An infinite error marks a singular point, which no refinement mends.
        var missed = results.Any(result => result.NumericalError > Simulation.Tolerance && double.IsFinite(result.NumericalError));
        return missed && attempt.Refinement < MostRefinements ? attempt with { Refinement = attempt.Refinement + 1 } : null;
    }
}
