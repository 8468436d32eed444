using EmCluster.Inversion.Engine;
using EmCluster.Inversion.Forward;

namespace EmCluster.Inversion;

/// <summary>A model that a search ended on.</summary>
/// <param name="Model">The model.</param>
/// <param name="Iterations">The steps that led to it.</param>
internal sealed record Estimate(StationModel Model, int Iterations)
{
    /// <summary>For few layers, the standard deviation of each ln ρ and then each ln h.</summary>
    public double[] Errors { get; init; } = [];

    /// <summary>For fitted layers, the correlations of the same, by rows.</summary>
    public double[] Correlations { get; init; } = [];

    /// <summary>For stripped layers, how many times the data's errors had grown when each was read.</summary>
    public double[] Amplifications { get; init; } = [];
}

/// <summary>What a station's neighbours ask of it.</summary>
/// <param name="Towards">Their mean model, with as many layers as the station's.</param>
/// <param name="Weight">The strength of the tie; about one between evenly spaced stations.</param>
internal sealed record Tie(Strata Towards, double Weight);

/// <summary>Occam's inversion of one station.</summary>
internal static class SmoothSearch
{
    /// <summary>Starts from the given earth or the best half-space; if that stalls near a source, from other half-spaces too.</summary>
    public static Estimate Find(StationData data, InversionOptions options, double[] tops, double halfSpace, CancellationToken cancel)
    {
        Estimate From(Strata earth) => Refine(data, options, new(earth.Resampled(tops), []), null, cancel);
        double Loss(Estimate found) => data.Residuals(data.Predict(found.Model)).Sum(r => options.Robust ? Objective.RobustLoss(r) : r * r);
        var best = From(options.Start is { } start ? Strata.Of(start) : Strata.Uniform(halfSpace));
        if (data.Observations.All(observation => observation.Reading is null))
        {
            return best;
        }

        var loss = Loss(best);
        foreach (var factor in (ReadOnlySpan<double>)[0.1, 10, 0.01, 100])
        {
            if (loss <= Math.Pow(1.2 * options.TargetRms, 2) * data.Count)
            {
                break;
            }

            var other = From(Strata.Uniform(factor * halfSpace));
            (best, loss) = Loss(other) is var less && less < 0.9 * loss ? (other, less) : (best, loss);
        }

        return best;
    }

    /// <summary>Descends from a model, on its own layering. A tie counts as roughness, so the target misfit still holds.</summary>
    public static Estimate Refine(StationData data, InversionOptions options, StationModel start, Tie? tie, CancellationToken cancel)
    {
        var problem = new StationProblem(data, start.Earth.Count, start.Earth.Thicknesses);
        var roughness = Penalty.None(problem.Parameters) with { Chained = start.Earth.Count };
        for (var j = 0; tie is not null && j < start.Earth.Count; j++)
        {
            (roughness.Weights[j], roughness.Centres[j]) = (tie.Weight, Math.Log(tie.Towards.Resistivities[j]));
        }

        var descent = GaussNewton.Smooth(problem.Objective(options) with { Roughness = roughness }, problem.Pack(start), options.TargetRms, cancel);
        return new(problem.Unpack(descent.End.Parameters), descent.Iterations);
    }
}
