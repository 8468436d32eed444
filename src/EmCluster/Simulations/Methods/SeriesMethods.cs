using EmCluster.Lateral;
using EmCluster.Lateral.Elements;
using EmCluster.Lateral.Strips;
using EmCluster.Lateral.Surfaces;

namespace EmCluster.Simulations.Methods;

/// <summary>A Taylor polynomial in a factor that scales all relief. The survey must make sense on the flat earth too.</summary>
internal abstract class SeriesMethod : AnomalyMethod
{
    public override InputException? Obstacle(Simulation simulation) =>
        StripPlan.Obstacle(simulation.Earth, simulation.Survey) ?? SurfacePlan.Obstacle(simulation.Earth, simulation.Survey);
}

internal abstract class FirstOrderMethod : SeriesMethod
{
    public override ReliefOrder Order => ReliefOrder.First;

    /// <summary>Only weak fields are refined, and they are rare.</summary>
    public override double LikelyRework => 0.1;

    public override double[] OrderErrors(SolvedProblem solved) =>
        SeriesError.Estimate(solved.Problem, 1, solved.Anomalies.Select(anomaly => anomaly.Value), solved.Scales);
}

/// <summary>First order for buried two-dimensional relief. Its filters cannot pass the branch point of waves in the air.</summary>
internal sealed class StripMethod : FirstOrderMethod
{
    public override EarthFeatures Accepts => EarthFeatures.Profiles;

    public override IAnomalyPlan Plan(AnomalyProblem problem) => new StripPlan(problem);
}

/// <summary>First order for any relief.</summary>
internal sealed class SurfaceMethod : FirstOrderMethod
{
    public override EarthFeatures Accepts =>
        EarthFeatures.Profiles | EarthFeatures.Topography | EarthFeatures.Surfaces | EarthFeatures.DisplacementCurrents;

    public override IAnomalyPlan Plan(AnomalyProblem problem) => new SurfacePlan(problem);
}

/// <summary>Second order for two-dimensional relief, by finite elements.</summary>
internal sealed class TaylorMethod : SeriesMethod
{
    public override ReliefOrder Order => ReliefOrder.Second;

    public override EarthFeatures Accepts => EarthFeatures.Profiles | EarthFeatures.Topography | EarthFeatures.DisplacementCurrents;

    public override double LikelyRework => ConvergedMethod.Rework;

    /// <summary>It costs more than the converged field, so it is used only when it is asked for by number.</summary>
    public override bool Serves(ReliefOrder asked) => asked == Order;

    public override IAnomalyPlan Plan(AnomalyProblem problem) => TaylorPlan.For(problem, degree: 2);

    public override double[] OrderErrors(SolvedProblem solved) => SeriesError.Estimate(
        solved.Problem, 2, ((TaylorPlan)solved.Plan).Terms(solved.Sum).Select(terms => terms.Second), solved.Scales);
}
