using EmCluster.Earth;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Simulations;

/// <summary>How relief is accounted for.</summary>
public enum ReliefOrder
{
    /// <summary>The cheapest order whose estimated error is under 1 % of the field; else the best there is, flagged.</summary>
    Auto,

    /// <summary>The Taylor polynomial of degree 1 in a factor that scales all relief.</summary>
    First,

    /// <summary>The Taylor polynomial of degree 2.</summary>
    Second,

    /// <summary>The true field.</summary>
    Converged,
}

/// <summary>A survey over an earth, and how well its fields are wanted.</summary>
public sealed record Simulation
{
    internal const double LeastTolerance = 1e-10;
    internal const double GreatestTolerance = 0.1;

    /// <summary>Creates the simulation, with <see cref="ReliefOrder.Auto"/> and a tolerance of 1e-3.</summary>
    public Simulation(EarthModel earth, Survey survey) => (Earth, Survey) = (earth, survey);

    /// <summary>The earth.</summary>
    public EarthModel Earth { get; init; }

    /// <summary>The sources, receivers and frequencies.</summary>
    public Survey Survey { get; init; }

    /// <summary>How relief is accounted for.</summary>
    public ReliefOrder Order { get; init; }

    /// <summary>The bound on the numerical error, relative to the length of E and of H at each receiver.</summary>
    public double Tolerance { get; init => field = Require.Between(value, LeastTolerance, GreatestTolerance, nameof(Tolerance)); } = 1e-3;
}
