using EmCluster.Lateral;
using EmCluster.Surveys;

namespace EmCluster.Simulations.Methods;

/// <summary>A way to compute what lateral structure adds to the flat earth's field, with a statement of what it accepts.</summary>
internal abstract class AnomalyMethod
{
    /// <summary>The order of what it computes.</summary>
    public abstract ReliefOrder Order { get; }

    /// <summary>All that an earth may have.</summary>
    public abstract EarthFeatures Accepts { get; }

    /// <summary>How often a result that misses the tolerance is worth computing again, more finely.</summary>
    public virtual int MostRefinements => 3;

    /// <summary>The work that refinements are likely to add to an attempt, as a share of its own.</summary>
    public virtual double LikelyRework => 0;

    /// <summary>Whether it may be used when this order is asked for.</summary>
    public virtual bool Serves(ReliefOrder asked) => asked == Order || asked == ReliefOrder.Auto;

    /// <summary>Names what stands in its way on an earth that it accepts; null if nothing does.</summary>
    public virtual InputException? Obstacle(Simulation simulation) => null;

    public virtual Tiling Tile(Survey survey) => new(survey, mostReadings: 2048, mostSources: 64);

    public abstract IAnomalyPlan Plan(AnomalyProblem problem);

    /// <summary>For each reading, the error of stopping at <see cref="Order"/>, as a share of its scale.</summary>
    public virtual double[] OrderErrors(SolvedProblem solved) => new double[solved.Scales.Length];
}

/// <summary>What a method has found for a problem.</summary>
/// <param name="Problem">The problem.</param>
/// <param name="Plan">The method's plan for it.</param>
/// <param name="Sum">The sum of the plan's shares.</param>
/// <param name="Flat">Each reading's field over the flat earth.</param>
/// <param name="Anomalies">What the structure adds to it.</param>
/// <param name="Scales">What each reading's errors are a share of.</param>
internal sealed record SolvedProblem(
    AnomalyProblem Problem, IAnomalyPlan Plan, double[] Sum, Field[] Flat, FieldEstimate[] Anomalies, FieldSize[] Scales);
