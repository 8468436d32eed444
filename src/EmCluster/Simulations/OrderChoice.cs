using EmCluster.Earth;
using EmCluster.Lateral;
using EmCluster.Lateral.Strips;
using EmCluster.Surveys;

namespace EmCluster.Simulations;

/// <summary>Which method computes each order for a simulation's earth, and in what sequence <see cref="ReliefOrder.Auto"/> tries them.</summary>
internal sealed class OrderChoice(Simulation simulation)
{
    private readonly EarthModel earth = simulation.Earth;

    public ReliefOrder First => simulation.Order == ReliefOrder.Auto ? ReliefOrder.First : simulation.Order;

    /// <summary>What cannot be computed, by name.</summary>
    public InputException? Unsupported() =>
        earth.IsFlat ? null
        : !earth.Blocks.IsEmpty ? new("earth.blocks", "blocks are not supported yet", "Remove them")
        : earth.HasTopography ? new("earth.relief", "topography (interface 0) is not supported yet", "Remove it")
        : earth.Relief.Any(shape => shape is ReliefSurface) ? new("earth.relief", "three-dimensional relief is not supported yet", "Remove it")
        : First != ReliefOrder.First ? new("order", "only order 1 is supported yet", "Ask for 1")
        : StripPlan.Obstacle(earth, simulation.Survey);

    /// <summary>The order to try when one has not been good enough; null if there is none.</summary>
    public ReliefOrder? After(ReliefOrder order) => simulation.Order == order ? null : null;

    public IAnomalyPlan Plan(ReliefOrder order, AnomalyProblem problem) => order == First ? new StripPlan(problem) : throw new NotSupportedException();

    /// <summary>For each reading, the estimated error of stopping at an order, as a share of its scale.</summary>
    public double[] Errors(ReliefOrder order, AnomalyProblem problem, IAnomalyPlan plan, double[] sum, FieldEstimate[] anomalies, FieldSize[] scales) =>
        order == First && plan is not null && sum is not null ? FirstOrderError.Estimate(problem, anomalies, scales) : new double[scales.Length];
}
