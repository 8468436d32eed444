using EmCluster.Lateral;
using EmCluster.Lateral.Elements;

namespace EmCluster.Simulations.Methods;

/// <summary>The true field over any two-dimensional earth, by finite elements.</summary>
internal sealed class ConvergedMethod : AnomalyMethod
{
    /// <summary>About one mesh in ten is refined, at two or three times the cost.</summary>
    public const double Rework = 0.3;

    public override ReliefOrder Order => ReliefOrder.Converged;

    public override EarthFeatures Accepts =>
        EarthFeatures.Profiles | EarthFeatures.Topography | EarthFeatures.Blocks | EarthFeatures.Cells | EarthFeatures.Outcrops
        | EarthFeatures.DisplacementCurrents;

    public override double LikelyRework => Rework;

    public override IAnomalyPlan Plan(AnomalyProblem problem) => ConvergedPlan.For(problem);
}
