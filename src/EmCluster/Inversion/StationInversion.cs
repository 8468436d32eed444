using System.Numerics;
using EmCluster.Inversion.Engine;
using EmCluster.Inversion.Forward;
using EmCluster.Surveys;

namespace EmCluster.Inversion;

/// <summary>Takes one station from its observations to a checked model. It belongs to one thread.</summary>
internal sealed class StationInversion
{
    // The greatest numerical error of a prediction, as a share of its datum's error at the target misfit.
    private const double NumericalShare = 0.1;

    // Short of this many errors, an outlier is kept if the target can be reached with it.
    private const double GrossMiss = 5;

    // With fewer layers, a smooth model's own interfaces are too far apart to find the depth of investigation among.
    private const int FineLayers = 10;

    private readonly IReadOnlyList<Observation> observations;
    private readonly InversionOptions options;
    private readonly CancellationToken cancel;
    private readonly double halfSpace;
    private readonly DepthRange depths;
    private readonly bool isLayeringFree;
    private StationData data;
    private int rung;

    /// <param name="observations">At least one.</param>
    /// <param name="options">How to invert.</param>
    /// <param name="depths">The range of a layering shared with other stations; null for the station's own.</param>
    /// <param name="cancel">Stops the work.</param>
    public StationInversion(IReadOnlyList<Observation> observations, InversionOptions options, DepthRange? depths, CancellationToken cancel)
    {
        (this.observations, this.options, this.cancel) = (observations, options, cancel);

        // A coil's secondary field and an endless line's E come from far smaller wavenumbers than a wire's fields.
        rung = observations.Any(observation => observation.Reading?.Source is MagneticDipole or WireLoop or LineSource) ? 1 : 0;
        data = DataOn(rung);
        halfSpace = data.BestHalfSpace().Resistivity;
        isLayeringFree = depths is null && options.LayerCount is null;
        this.depths = depths ?? DepthRange.Of(observations, halfSpace);
    }

    public DepthRange Depths => depths;

    private InversionOptions Plain => options with { Robust = false };

    public StationResult Run()
    {
        if (Search() is not { } found)
        {
            return StationResult.Failure("direct interpretation needs resistivity and phase at three far-field frequencies or more");
        }

        if (!options.Robust || options.Model == ModelKind.Direct)
        {
            return Confirm(found, [], null);
        }

        var residuals = data.Residuals(data.Predict(found.Model));
        var (outliers, worst) = (Outliers(residuals), residuals.Max(Math.Abs));
        if (worst < GrossMiss)
        {
            var whole = Confirm(worst <= Objective.RobustBend ? found : Refine(found, [], null), [], null);
            if (whole.Status != FitStatus.Stalled || outliers.Length == 0)
            {
                return whole;
            }
        }

        return Confirm(Refine(found, outliers, null), outliers, null);
    }

    /// <summary>Goes on from an earlier result, tied to the neighbours' models.</summary>
    public StationResult Run(StationResult earlier, Tie tie) =>
        Confirm(Refine(earlier.Estimate, earlier.Outliers, tie), earlier.Outliers, tie);

    private StationData DataOn(int grid) =>
        new(observations, WavenumberGrid.Ladder[grid], options.StaticShift && options.Model != ModelKind.Direct);

    private Estimate? Search() => options.Model switch
    {
        ModelKind.Smooth => SmoothSearch.Find(data, options, depths.Tops(options.LayerCount), halfSpace, cancel) switch
        {
            var found when isLayeringFree => SmoothSearch.Sharpen(data, options, found, depths, cancel),
            var found => found,
        },
        ModelKind.Layers => new LayerSearch(data, options, depths, halfSpace, cancel).Find(),
        _ => DirectInterpretation.Strip(observations, options.LayerCount),
    };

    private Estimate Refine(Estimate start, int[] outliers, Tie? tie)
    {
        var refined = options.Model switch
        {
            ModelKind.Smooth => SmoothSearch.Refine(data.Without(outliers), Plain, start.Model, tie, cancel),
            ModelKind.Layers => new LayerSearch(data.Without(outliers), Plain, depths, halfSpace, cancel).Refine(start.Model, tie),
            _ => start,
        };
        return refined with { Iterations = start.Iterations + refined.Iterations };
    }

    /// <summary>The rows that miss a robust fit by far, the worst first, and never more than a quarter of the data.</summary>
    private int[] Outliers(double[] residuals)
    {
        var worst = Enumerable.Range(0, residuals.Length).OrderByDescending(row => Math.Abs(residuals[row])).ToList();
        var limit = Outlier.Limit(Math.Abs(residuals[worst[data.Count / 2]]), options.TargetRms);
        return [.. worst.Take(data.Count / 4).Where(row => Math.Abs(residuals[row]) > limit)];
    }

    /// <summary>Predicts the model's data on a finer grid of wavenumbers, and fits again on that until two grids agree.</summary>
    private StationResult Confirm(Estimate estimate, int[] outliers, Tie? tie)
    {
        while (true)
        {
            var finer = DataOn(rung + 1);
            var (coarse, fine) = (data.Predict(estimate.Model), finer.Predict(estimate.Model));
            var gap = observations.Select((datum, i) => datum.Weighted(datum.Difference(coarse[i], fine[i])).Magnitude);
            if (gap.All(share => share <= NumericalShare * options.TargetRms))
            {
                return Conclude(estimate, outliers, fine);
            }

            if (++rung == WavenumberGrid.Ladder.Length - 1)
            {
                return StationResult.Failure(
                    "its data cannot be computed to a tenth of their errors: a component may vanish, or the errors be too small");
            }

            data = finer;
            estimate = Refine(estimate, outliers, tie);
        }
    }

    private StationResult Conclude(Estimate estimate, int[] outliers, Complex[] predicted)
    {
        var used = data.Without(outliers);
        var rms = used.Rms(predicted);
        var moreTops = options.Model == ModelKind.Smooth && estimate.Model.Earth.Count >= FineLayers ? [] : depths.Tops();
        return new(rms <= 1.005 * options.TargetRms ? FitStatus.Fitted : FitStatus.Stalled, estimate)
        {
            Predicted = predicted,
            Outliers = outliers,
            DataUsed = used.Count,
            Rms = rms,
            RmsWithOutliers = data.Rms(predicted),
            DepthOfInvestigation = Investigation.Depth(used, estimate.Model.Earth, rms, moreTops),
        };
    }
}
