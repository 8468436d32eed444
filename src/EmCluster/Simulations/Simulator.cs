using EmCluster.Surveys;

namespace EmCluster.Simulations;

/// <summary>Computes a simulation on the calling thread, with no silo. The numbers are those that a job gives.</summary>
public static class Simulator
{
    /// <summary>Computes every source at every frequency and receiver.</summary>
    /// <exception cref="InputException">The simulation is impossible, or no method covers it.</exception>
    public static SimulationResult Run(Simulation simulation, CancellationToken cancellationToken = default)
    {
        SimulationCheck.Require(simulation);
        if (Unsupported(simulation) is { } refusal)
        {
            throw refusal;
        }

        var plan = SimulationPlan.For(simulation);
        var pieces = new byte[plan.Groups][];
        for (var group = 0; group < pieces.Length; group++)
        {
            for (Attempt? next = plan.FirstAttempt; next is { } attempt; next = plan.NextAttempt(pieces[group]))
            {
                var shares = Enumerable.Range(0, plan.Blocks(group, attempt)).Select(block => plan.Share(group, attempt, block, cancellationToken));
                pieces[group] = plan.Combine(group, attempt, [.. shares]);
            }
        }

        return new(simulation, new PieceFields(plan, group => pieces[group]));
    }

    /// <summary>Names what no method covers; null if the simulation can be computed.</summary>
    internal static InputException? Unsupported(Simulation simulation) => new OrderChoice(simulation).Unsupported();
}

/// <summary>The fields of a simulation.</summary>
public sealed class SimulationResult
{
    private readonly Simulation simulation;

    internal SimulationResult(Simulation simulation, ISimulatedFields fields) => (this.simulation, Fields) = (simulation, fields);

    /// <summary>Whether any field misses the tolerance, or <see cref="ReliefOrder.Auto"/> found no order that is good to 1 %.</summary>
    public bool IsFlagged => All().Any(result =>
        result.NumericalError > simulation.Tolerance || (simulation.Order == ReliefOrder.Auto && result.OrderError > LateralPlan.AcceptedOrderError));

    internal ISimulatedFields Fields { get; }

    private Survey Survey => simulation.Survey;

    /// <summary>One result, by the places of its source, frequency and receiver in the survey.</summary>
    public SimulatedField this[int source, int frequency, int receiver]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)source, (uint)Survey.Sources.Length, nameof(source));
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)frequency, (uint)Survey.Frequencies.Length, nameof(frequency));
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)receiver, (uint)Survey.ReceiversOf(Survey.Sources[source]).Length, nameof(receiver));
            var result = default(SimulatedField);
            Fields.Read(source, frequency, receiver, new(ref result));
            return result;
        }
    }

    /// <summary>Every result, in the field table's order: by source, then frequency, then receiver.</summary>
    public IEnumerable<SimulatedField> All() =>
        from source in Enumerable.Range(0, Survey.Sources.Length)
        from frequency in Enumerable.Range(0, Survey.Frequencies.Length)
        from receiver in Enumerable.Range(0, Survey.ReceiversOf(Survey.Sources[source]).Length)
        select this[source, frequency, receiver];
}
