using System.Numerics;

namespace EmCluster.Gds;

/// <summary>The L1 model of Stinson (1981) section 4.4, with a budget on the summed misfit in place of his ±1σ boxes.</summary>
internal static class SparseModel
{
    /// <summary>The mean of |r| for a unit Gaussian, to one figure.</summary>
    private const double MisfitPerDatum = 0.8;

    /// <summary>The least slack over the best fit. Depth comes from the weight spending it; the best fit is a shallow smear.</summary>
    private const double Slack = 1.2;

    /// <summary>The current in each cell. Where several phases fit exactly, the one that needs the least weighted current wins.</summary>
    public static (Complex[] Currents, ImageStatus Status) Build(CellKernel kernel, Observations data, bool boxes)
    {
        var matrix = new ScaledMatrix(kernel.Matrix, data.Weights);
        var (currents, status, _) = new PhaseScan(matrix, data).Best()
            .Select(phase => AtPhase(kernel, matrix, data, phase, boxes)).MinBy(model => (model.Status, model.Cost));
        return (currents, status);
    }

    private static (Complex[] Currents, ImageStatus Status, double Cost) AtPhase(
        CellKernel kernel, ScaledMatrix matrix, Observations data, double phase, bool boxes)
    {
        var (currents, status, cost) = (new Complex[matrix.Columns], ImageStatus.Fitted, 0.0);
        foreach (var angle in data.IsReal ? [phase] : new[] { phase, phase + 90 })
        {
            var part = data.InPhaseWith(angle);
            var (sizes, outcome) = boxes ? WithinBoxes(matrix, part, kernel.Costs) : WithinBudget(matrix, part, kernel.Costs);
            var (sin, cos) = double.SinCosPi(angle / 180);
            for (var column = 0; column < sizes.Length; column++)
            {
                currents[kernel.Cells[column]] += sizes[column] * new Complex(cos, sin);
                cost += sizes[column] * kernel.Costs[column];
            }

            status = outcome > status ? outcome : status;
        }

        return (currents, status, cost);
    }

    private static (double[] Sizes, ImageStatus Status) WithinBudget(ScaledMatrix matrix, double[] data, double[] costs)
    {
        var (simplex, expected) = (new MisfitSimplex(matrix, data), MisfitPerDatum * matrix.Rows);

        // The least misfit matters only if it would raise the budget.
        var raised = Slack * simplex.LeastMisfit(enough: expected / Slack);
        var sizes = simplex.Cheapest(costs, Math.Max(expected, raised));
        return (sizes, !simplex.Converged ? ImageStatus.Unfitted : raised > expected ? ImageStatus.Loose : ImageStatus.Fitted);
    }

    private static (double[] Sizes, ImageStatus Status) WithinBoxes(ScaledMatrix matrix, double[] data, double[] costs)
    {
        var values = data.Take(matrix.Rows).ToList();
        var simplex = new MisfitSimplex(matrix.Mirrored(), [.. values.Select(d => 1 + d), .. values.Select(d => 1 - d)], excessOnly: true);
        var excess = simplex.LeastMisfit();
        var sizes = simplex.Cheapest(costs, excess + 1e-9);
        return (sizes, simplex.Converged && excess < 1e-6 ? ImageStatus.Fitted : ImageStatus.Unfitted);
    }
}
