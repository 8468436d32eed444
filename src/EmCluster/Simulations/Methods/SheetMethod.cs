using EmCluster.Lateral;
using EmCluster.Sheets;
using EmCluster.Surveys;

namespace EmCluster.Simulations.Methods;

/// <summary>The true field over a thin sheet with patches, whatever order is asked for.</summary>
internal sealed class SheetMethod : AnomalyMethod
{
    public override ReliefOrder Order => ReliefOrder.Converged;

    public override EarthFeatures Accepts => EarthFeatures.Patches;

    /// <summary>The solver refines its own mesh.</summary>
    public override int MostRefinements => 0;

    public override bool Serves(ReliefOrder asked) => true;

    /// <summary>A sheet is solved anew for each source in each tile, so its tiles are long and have few sources.</summary>
    public override Tiling Tile(Survey survey) => new(survey, mostReadings: 16384, mostSources: 8);

    public override IAnomalyPlan Plan(AnomalyProblem problem) => new SheetPlan(problem);
}
