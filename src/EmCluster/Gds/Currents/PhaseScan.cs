namespace EmCluster.Gds;

/// <summary>
/// Finds the phase θ at which currents that flow one way best fit both parts of d·exp(−iθ): the least f(θ) + f(θ + 90°), in steps of
/// 5°, where f is the χ² of non-negative least squares on the real part.
/// </summary>
internal sealed class PhaseScan(ScaledMatrix matrix, Observations data)
{
    private const int Step = 5, Steps = 360 / Step, Quarter = Steps / 4;

    /// <summary>Few data, or Bz alone, fit all but exactly at many phases. Under this χ² for each datum, f cannot choose.</summary>
    private const double Exact = 0.002;

    private static readonly (double Sin, double Cos)[] Turns =
        [.. Enumerable.Range(0, Steps).Select(k => double.SinCosPi(2.0 * k / Steps))];

    private readonly NonNegativeFit fit = new(matrix);
    private readonly (int, double)[]?[] solutions = new (int, double)[]?[Steps];

    // f where there is a solution, and elsewhere a lower bound on it. Most phases are ruled out by those, and never fitted.
    private readonly double[] bounds = new double[Steps];

    /// <summary>The best phase, in degrees, and then any others that fit exactly. Real data have only 0 and 180.</summary>
    public List<double> Best()
    {
        List<int> open = data.IsReal ? [0, Steps / 2] : [.. Enumerable.Range(0, Steps)];
        List<double> best = [];
        while (open.Count > 0)
        {
            var step = open.MinBy(Sum);
            var next = solutions[step] is null || data.IsReal ? step : (step + Quarter) % Steps;
            if (best.Count > 0 && Sum(step) > Exact * data.Count)
            {
                break;
            }

            if (solutions[next] is null)
            {
                Fit(next);
            }
            else
            {
                best.Add(Step * step);
                open.Remove(step);
            }
        }

        return best;
    }

    private double Sum(int step) => bounds[step] + (data.IsReal ? 0 : bounds[(step + Quarter) % Steps]);

    private void Fit(int step)
    {
        var nearest = Enumerable.Range(1, Quarter)
            .Select(away => solutions[(step + away) % Steps] ?? solutions[(step + Steps - away) % Steps])
            .FirstOrDefault(found => found is not null);
        var misfit = fit.Fit(data.InPhaseWith(Step * step), nearest);
        (bounds[step], solutions[step]) = (misfit * misfit, fit.Solution);

        // The residual r has no positive product with any column, so (r·d/|r|)² is a lower bound on f for any other d.
        var (real, imaginary) = (Lanes.Dot(fit.Residual, data.Real) / misfit, Lanes.Dot(fit.Residual, data.Imaginary) / misfit);
        for (var k = misfit > 1e-2 ? 0 : Steps; k < Steps; k++)
        {
            var reach = real * Turns[k].Cos + imaginary * Turns[k].Sin;
            bounds[k] = solutions[k] is not null || reach < 0 ? bounds[k] : Math.Max(bounds[k], reach * reach);
        }
    }
}
