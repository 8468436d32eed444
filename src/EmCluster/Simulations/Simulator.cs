namespace EmCluster.Simulations;

/// <summary>Computes a simulation on the calling thread, with no silo. The numbers are those that a job gives.</summary>
public static class Simulator
{
    /// <summary>Computes every source at every frequency and receiver.</summary>
    /// <exception cref="InputException">The simulation is impossible, or no method covers it.</exception>
    public static SimulationResult Run(Simulation simulation, CancellationToken cancellationToken = default)
    {
        using var culture = new InvariantScope();
        SimulationCheck.Require(simulation);
        var plan = SimulationPlan.For(simulation);
        var pieces = new byte[plan.Groups][];
        for (var group = 0; group < pieces.Length; group++)
        {
            for (Attempt? next = plan.FirstAttempt; next is { } attempt; next = plan.NextAttempt(pieces[group]))
            {
                var shares = Enumerable.Range(0, plan.Blocks(group, attempt))
                    .Select(block => plan.Share(group, attempt, block, cancellationToken));
                pieces[group] = plan.Combine(group, attempt, [.. shares]);
            }
        }

        return new(simulation, new PieceFields(plan, group => pieces[group]));
    }
}
