using EmCluster.Inversion.Engine;
using EmCluster.Inversion.Forward;

namespace EmCluster.Inversion;

/// <summary>Occam's inversion of one station.</summary>
internal static class SmoothSearch
{
    // Up to this many times the target, a miss may be the layering's fault. Beyond, it is the data's or a false minimum's.
    private const double NearMiss = 1.25;

    // Ties outweigh the vertical roughness, or stations with little noise would smooth themselves away from their neighbours.
    private const double TieWeight = 8;

    /// <summary>Starts from the given earth or the best half-space; if that stalls near a source, from others till two agree.</summary>
    public static Estimate Find(StationData data, InversionOptions options, double[] tops, double halfSpace, CancellationToken cancel)
    {
        (Estimate Found, double Rms) From(Strata earth) => Descend(data, options, new(earth.Resampled(tops), []), cancel);
        var best = From(options.Start is { } start ? Strata.Of(start) : Strata.Uniform(halfSpace));
        double[] factors = data.Observations.Any(observation => observation.Reading is not null) ? [0.1, 10, 0.01, 100] : [];
        for (var (i, agreeing) = (0, 0); i < factors.Length && agreeing < 2 && best.Rms > NearMiss * options.TargetRms; i++)
        {
            var other = From(Strata.Uniform(factors[i] * halfSpace));
            agreeing += Math.Abs(other.Rms / best.Rms - 1) < 0.05 ? 1 : 0;
            best = other.Rms < 0.95 * best.Rms ? other : best;
        }

        return best.Found;
    }

    /// <summary>Precise data over sharp contrasts can miss the target for want of layers; then twice as many reach it.</summary>
    public static Estimate Sharpen(StationData data, InversionOptions options, Estimate coarse, DepthRange depths, CancellationToken cancel)
    {
        if (Rms(data, options, coarse) / options.TargetRms is <= 1 or > NearMiss)
        {
            return coarse;
        }

        var tops = (depths with { Shallowest = depths.Shallowest / 3 }).Tops(2 * coarse.Model.Earth.Count);
        var (fine, rms) = Descend(data, options, coarse.Model with { Earth = coarse.Model.Earth.Resampled(tops) }, cancel);
        return rms <= options.TargetRms ? fine with { Iterations = coarse.Iterations + fine.Iterations } : coarse;
    }

    /// <summary>Descends from a model, on its own layering. A tie counts as roughness, so the target misfit still holds.</summary>
    public static Estimate Refine(StationData data, InversionOptions options, StationModel start, Tie? tie, CancellationToken cancel)
    {
        var problem = new StationProblem(data, start.Earth.Count, start.Earth.Thicknesses);
        var roughness = new Penalty();
        for (var j = 1; j < start.Earth.Count; j++)
        {
            roughness.Add([(j - 1, -1), (j, 1)]);
        }

        for (var j = 0; tie is not null && j < start.Earth.Count; j++)
        {
            roughness.Add([(j, 1)], Math.Log(tie.Towards.Resistivities[j]), TieWeight * tie.Weight);
        }

        var goal = new Goal(options.TargetRms, Tolerance: 0.002, MostTrials: 80);
        var descent = problem.Descend(problem.Objective(options) with { Roughness = roughness }, problem.Pack(start), goal, cancel);
        return new(problem.Unpack(descent.End.Model), descent.Iterations);
    }

    private static (Estimate Found, double Rms) Descend(
        StationData data, InversionOptions options, StationModel start, CancellationToken cancel)
    {
        var found = Refine(data, options, start, null, cancel);
        return (found, Rms(data, options, found));
    }

    private static double Rms(StationData data, InversionOptions options, Estimate found) =>
        Math.Sqrt(data.Residuals(data.Predict(found.Model)).Sum(r => options.Robust ? Objective.RobustLoss(r) : r * r) / data.Count);
}
