using EmCluster.Earth;
using EmCluster.Lateral;
using EmCluster.Lateral.Elements;
using EmCluster.Lateral.Strips;
using EmCluster.Lateral.Surfaces;
using EmCluster.Sheets;

namespace EmCluster.Simulations;

/// <summary>
/// Which method computes each order for a simulation's earth, and which orders <see cref="ReliefOrder.Auto"/> tries. It never
/// tries the second, which costs more than the converged field.
/// </summary>
internal sealed class OrderChoice
{
    private readonly Simulation simulation;
    private readonly EarthModel earth;
    private readonly bool isThreeDimensional;
    private readonly InputException? seriesObstacle;

    public OrderChoice(Simulation simulation)
    {
        (this.simulation, earth) = (simulation, simulation.Earth);
        isThreeDimensional = earth.Relief.Any(shape => shape is ReliefSurface);
        seriesObstacle = StripPlan.Obstacle(earth, simulation.Survey) ?? SurfacePlan.Obstacle(earth, simulation.Survey);
        var firstIsCheaper = earth.Blocks.IsEmpty && seriesObstacle is null;
        First = earth.HasPatches ? ReliefOrder.Converged
            : simulation.Order != ReliefOrder.Auto ? simulation.Order
            : isThreeDimensional || firstIsCheaper ? ReliefOrder.First
            : ReliefOrder.Converged;
    }

    /// <summary>The order to start with.</summary>
    public ReliefOrder First { get; }

    /// <summary>Whether another attempt can do better. The sheet solver refines its own mesh.</summary>
    public bool Refines => !earth.HasPatches;

    /// <summary>A sheet is solved anew for each source in each tile, so its tiles are long and have few sources.</summary>
    public Tiling Tiling() => earth.HasPatches
        ? new(simulation.Survey, mostReadings: 16384, mostSources: 8)
        : new(simulation.Survey, mostReadings: 2048, mostSources: 64);

    /// <summary>What cannot be computed, by name.</summary>
    public InputException? Unsupported() =>
        earth.Outcrops || !earth.Cells.IsEmpty
            || earth.Blocks.Any(block => block != new Block(block.FromX, block.ToX, block.Top, block.Bottom, block.Resistivity))
            ? new("earth", "outcrops, cells and blocks other than plain rectangles are not computed", "Use relief and rectangles")
        : isThreeDimensional && !earth.Blocks.IsEmpty
            ? new("earth.blocks", "blocks do not combine with three-dimensional relief", "Remove them, or make the relief two-dimensional")
        : isThreeDimensional && First != ReliefOrder.First
            ? new("order", "three-dimensional relief is computed to first order only", "Ask for 1 or \"auto\"")
        : First == ReliefOrder.Converged ? null
        : seriesObstacle;

    /// <summary>The order to try when one has not been good enough; null if there is none.</summary>
    public ReliefOrder? After(ReliefOrder order) =>
        simulation.Order == ReliefOrder.Auto && order == ReliefOrder.First && !isThreeDimensional ? ReliefOrder.Converged : null;

    public IAnomalyPlan Plan(ReliefOrder order, AnomalyProblem problem) => order switch
    {
        _ when earth.HasPatches => new SheetPlan(problem),
        ReliefOrder.Converged => ConvergedPlan.For(problem),
        ReliefOrder.Second => TaylorPlan.For(problem, degree: 2),
        _ when isThreeDimensional || earth.HasTopography || earth.DisplacementCurrents => new SurfacePlan(problem),
        _ => new StripPlan(problem),
    };
}
