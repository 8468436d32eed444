using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Surveys;

namespace EmCluster.Simulations;

/// <summary>A field as the sum of three parts.</summary>
public readonly record struct FieldParts
{
    internal FieldParts(Field halfSpace, Field layering, Field perturbation) =>
        (HalfSpace, Layering, Perturbation) = (halfSpace, layering, perturbation);

    /// <summary>The field if the top layer went down for ever; <see cref="Layered.HalfSpace"/> has its closed forms.</summary>
    public Field HalfSpace { get; }

    /// <summary>What the flat layers below add.</summary>
    public Field Layering { get; }

    /// <summary>What relief, blocks and patches add.</summary>
    public Field Perturbation { get; }
}

/// <summary>The fields of a simulation.</summary>
public sealed class SimulationResult
{
    private readonly Simulation simulation;

    internal SimulationResult(Simulation simulation, ISimulatedFields fields) => (this.simulation, Fields) = (simulation, fields);

    /// <summary>Whether any field misses the tolerance, or <see cref="ReliefOrder.Auto"/> found no order that is good to 1 %.</summary>
    public bool IsFlagged => All().Any(result =>
        result.NumericalError > simulation.Tolerance
            || (simulation.Order == ReliefOrder.Auto && result.OrderError > LateralPlan.AcceptedOrderError));

    internal ISimulatedFields Fields { get; }

    private Survey Survey => simulation.Survey;

    /// <summary>One result, by the places of its source, frequency and receiver in the survey.</summary>
    public SimulatedField this[int source, int frequency, int receiver]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)source, (uint)Survey.Sources.Length, nameof(source));
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)frequency, (uint)Survey.Frequencies.Length, nameof(frequency));
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(
                (uint)receiver, (uint)Survey.ReceiversOf(Survey.Sources[source]).Length, nameof(receiver));
            var result = default(SimulatedField);
            Fields.Read(source, frequency, receiver, new(ref result));
            return result;
        }
    }

    /// <summary>One result split into MacInnes's three parts, which add up to it.</summary>
    public FieldParts Parts(int source, int frequency, int receiver)
    {
        var result = this[source, frequency, receiver];
        var top = new EarthModel(simulation.Earth.Layers[0] with { Thickness = double.PositiveInfinity })
        {
            DisplacementCurrents = simulation.Earth.DisplacementCurrents,
        };
        var (reading, halfSpace) =
            (new Reading(Survey.Sources[source], Survey.ReceiversOf(Survey.Sources[source])[receiver]), default(FlatField));
        new FlatSolver(top, [reading], simulation.Tolerance)
            .Solve(Survey.Frequencies[frequency], new(ref halfSpace), CancellationToken.None);
        return new(halfSpace.Value, result.Flat - halfSpace.Value, result.Anomaly);
    }

    /// <summary>Every result, in the field table's order: by source, then frequency, then receiver.</summary>
    public IEnumerable<SimulatedField> All() =>
        from source in Enumerable.Range(0, Survey.Sources.Length)
        from frequency in Enumerable.Range(0, Survey.Frequencies.Length)
        from receiver in Enumerable.Range(0, Survey.ReceiversOf(Survey.Sources[source]).Length)
        select this[source, frequency, receiver];
}
