namespace EmCluster.Simulations.Methods;

/// <summary>The one place that chooses among the methods for an earth that is not flat.</summary>
internal static class MethodChoice
{
    private static readonly AnomalyMethod[] CheapestFirst =
        [new StripMethod(), new SurfaceMethod(), new ConvergedMethod(), new TaylorMethod(), new SheetMethod()];

    /// <summary>The methods to try in turn, until the error of the order is accepted: at least one, and one to an order.</summary>
    /// <exception cref="InputException">No method covers the simulation.</exception>
    public static AnomalyMethod[] For(Simulation simulation)
    {
        var features = simulation.Earth.Features();
        var accepting = Array.FindAll(CheapestFirst, method => method.Accepts.HasFlag(features));
        if (accepting.Length == 0)
        {
            var key = BeyondSeries(features);
            throw new InputException(
                $"earth.{key}", $"{key} do not combine with three-dimensional relief", "Remove them, or make the relief two-dimensional");
        }

        var serving = Array.FindAll(accepting, method => method.Serves(simulation.Order));
        if (serving.Length == 0)
        {
            throw features.HasFlag(EarthFeatures.Surfaces)
                ? new InputException("order", "three-dimensional relief is computed to first order only", "Ask for 1 or \"auto\"")
                : new InputException(
                    "order", $"{BeyondSeries(features)} cannot be expanded in orders of relief", "Use \"converged\" or \"auto\"");
        }

        AnomalyMethod[] chosen =
        [
            .. serving.GroupBy(method => method.Order)
                .SelectMany(alike => alike.Where(method => method.Obstacle(simulation) is null).Take(1)),
        ];
        return chosen.Length > 0 ? chosen : throw serving[0].Obstacle(simulation)!;
    }

    /// <summary>The key of the earth that has no Taylor series.</summary>
    private static string BeyondSeries(EarthFeatures features) =>
        features.HasFlag(EarthFeatures.Blocks) ? "blocks" : features.HasFlag(EarthFeatures.Cells) ? "cells" : "outcrops";
}
