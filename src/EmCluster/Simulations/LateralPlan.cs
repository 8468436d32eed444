using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EmCluster.Earth;
using EmCluster.Lateral;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Simulations.Methods;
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

    /// <summary>The usual cost of the converged field over that of first order.</summary>
    private const double NextOrderCost = 30;

    /// <summary>What has missed the tolerance once is likely to miss it again.</summary>
    private const double ReworkOfRefinement = 1;

    private readonly EarthModel earth;
    private readonly AnomalyMethod[] methods;
    private readonly GroundContacts? contacts;
    private readonly RecentValues<int, Reading[]> tiles;
    private readonly RecentValues<(int Group, Attempt Attempt), IAnomalyPlan> plans;

    public LateralPlan(Simulation simulation)
        : this(simulation, MethodChoice.For(simulation))
    {
    }

    private LateralPlan(Simulation simulation, AnomalyMethod[] methods)
        : base(simulation, methods[0].Tile(simulation.Survey))
    {
        earth = simulation.Earth;
        this.methods = methods;
        contacts = earth.HasBodies || earth.Outcrops ? new(earth) : null;
        tiles = new(4, Tiling.Readings);
        plans = new(8, key => MethodOf(key.Attempt).Plan(ProblemOf(key.Group, key.Attempt)));
    }

    public override bool Refines => methods.Length > 1 || methods[0].MostRefinements > 0;

    public override IReadOnlyList<ReliefOrder> Orders => field ??= [.. methods.Select(method => method.Order)];

    public override int Blocks(int group, Attempt attempt) => plans[(group, attempt)].Blocks;

    public override WorkCost Cost(int group, Attempt attempt)
    {
        var plan = plans[(group, attempt)];
        var anomaly = Enumerable.Range(0, plan.Blocks).Select(plan.Cost).Aggregate((sum, next) => sum.Then(next));
        return anomaly.Then(FlatCost.Of(earth, ReadingsOf(group))).Repeated(1 + MethodOf(attempt).LikelyRework);
    }

    public override double WorkAfter(int group, Attempt attempt)
    {
        var method = MethodOf(attempt);
        if (attempt.Refinement > 0)
        {
            return attempt.Refinement < method.MostRefinements ? ReworkOfRefinement : 0;
        }

        var failure = method == methods[^1] ? 0 : SeriesError.ChanceOfExceeding(AcceptedOrderError, earth, Locate(group).Frequency);
        return double.Lerp(method.LikelyRework, NextOrderCost, failure);
    }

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
            if (IsOnContact(readings[i].Receiver))
            {
                error = error with { E = double.PositiveInfinity };
            }
            else if (IsInAir(readings[i].Receiver))
            {
                var unknown = new Complex(double.NaN, double.NaN);
                (total, error, scales[i]) = (total with { E = new(unknown, unknown, unknown) }, error with { E = 0 },
                    scales[i] with { E = double.PositiveInfinity });
            }

            results[i] = new(total, flat[i].Value, error.RelativeTo(scales[i]), 0, attempt.Order);
        }

        var orderErrors = MethodOf(attempt).OrderErrors(new(ProblemOf(group, attempt), plan, sum, flatFields, anomalies, scales));
        for (var i = 0; i < results.Length; i++)
        {
            results[i] = results[i] with { OrderError = orderErrors[i] };
        }

        var next = Decide(attempt, results) ?? default;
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

    private AnomalyMethod MethodOf(Attempt attempt) => methods.Single(method => method.Order == attempt.Order);

    private AnomalyProblem ProblemOf(int group, Attempt attempt) =>
        new(earth, ReadingsOf(group), Locate(group).Frequency, Simulation.Tolerance, attempt.Refinement);

    /// <summary>Whether a receiver reads E right where two materials meet at the ground. A wire across the contact has a voltage.</summary>
    private bool IsOnContact(Receiver receiver) =>
        contacts is not null && Math.Abs(receiver.HalfWire.Dot(earth.AcrossStrike)) < GroundContacts.Near
        && receiver.Location.On(earth) is var place && contacts.Touches(place.Dot(earth.AcrossStrike), place.Z);

    private bool IsInAir(Receiver receiver) => receiver.Location is { Z: { } z } place && z < earth.InterfaceZ(0, place.X, place.Y);

    private Attempt? Decide(Attempt attempt, SimulatedField[] results)
    {
        var method = MethodOf(attempt);
        if (method != methods[^1] && results.Any(result => result.OrderError > AcceptedOrderError))
        {
            return new(methods[Array.IndexOf(methods, method) + 1].Order);
        }

        // An infinite error marks a singular point, which no refinement mends.
        var missed = results.Any(result => result.NumericalError > Simulation.Tolerance && double.IsFinite(result.NumericalError));
        return missed && attempt.Refinement < method.MostRefinements ? attempt with { Refinement = attempt.Refinement + 1 } : null;
    }
}
