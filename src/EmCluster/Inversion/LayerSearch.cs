using EmCluster.Inversion.Engine;
using EmCluster.Inversion.Forward;

namespace EmCluster.Inversion;

/// <summary>
/// Seeks the few layers that fit best. Their misfit has many minima, so each count of layers is tried from many starts: a few
/// steps from each, and the whole way from the most promising.
/// </summary>
internal sealed class LayerSearch(StationData data, InversionOptions options, DepthRange depths, double halfSpace, CancellationToken cancel)
{
    private const int MostUnasked = 8;
    private const int Finalists = 4;

    // A prior this wide, in the logarithm, only keeps what the data cannot see from drifting to its bounds.
    private const double Vague = 10;

    // The difference from its neighbours, in the logarithm, that costs a tied parameter as much as one error costs a datum.
    private const double TiedScatter = 0.15;

    private static readonly Goal Glance = new(TargetRms: null, Tolerance: 1e-3, MostTrials: 12);
    private static readonly Goal Polish = new(TargetRms: null, Tolerance: 1e-6, MostTrials: 200);

    public Estimate Find()
    {
        var smooth = SmoothSearch.Find(data, options, depths.Tops(), halfSpace, cancel).Model;
        Strata[] guides = [.. new[] { smooth.Earth, DirectInterpretation.Strip(data.Observations, null)?.Model.Earth }.OfType<Strata>()];
        var most = options.FewLayerCount ?? Math.Clamp((data.Count - data.ShiftCount) / 3, 1, MostUnasked);
        List<Descent> bests = [];
        for (var count = 1; count <= most; count++)
        {
            var starts = LayerStarts.For(count, guides, bests.Count == 0 ? null : Model(bests[^1]).Earth, depths, halfSpace);
            starts = options.Start is { } given && given.Layers.Length == count ? starts.Prepend(Strata.Of(given)) : starts;
            bests.Add(Best(count, starts.Select(earth => new StationModel(earth, smooth.Shifts))));
            if (options.FewLayerCount is null
                && (bests[^1].End.Rms <= options.TargetRms || bests.IndexOf(bests.MinBy(Information)!) < count - 2))
            {
                break;
            }
        }

        return Describe(
            options.FewLayerCount is not null || bests[^1].End.Rms <= options.TargetRms ? bests[^1] : bests.MinBy(Information)!);
    }

    /// <summary>Descends from a model, and from its neighbours' if it is tied to them.</summary>
    public Estimate Refine(StationModel start, Tie? tie)
    {
        var problem = new StationProblem(data, start.Earth.Count);
        var objective = ObjectiveOf(problem, start.Earth.Count, tie);
        StationModel[] starts = tie is null ? [start] : [start, start with { Earth = tie.Towards }];
        var descents = starts.Select(model => problem.Descend(objective, problem.Pack(model), Polish, cancel));
        return Describe(descents.MinBy(descent => descent.End.Merit(0))!);
    }

    private StationModel Model(Descent descent) =>
        new StationProblem(data, (descent.End.Model.Length - data.ShiftCount + 1) / 2).Unpack(descent.End.Model);

    /// <summary>Schwarz's criterion, for errors known only up to a factor: whether more layers earn their parameters.</summary>
    private double Information(Descent descent) =>
        data.Count * Math.Log(descent.End.Loss) + descent.End.Model.Length * Math.Log(data.Count);

    private Descent Best(int count, IEnumerable<StationModel> starts)
    {
        var problem = new StationProblem(data, count);
        var objective = ObjectiveOf(problem, count, null);
        Descent Finish(Descent trial)
        {
            var rest = problem.Descend(objective, trial.End.Model, Polish, cancel);
            return rest with { Iterations = trial.Iterations + rest.Iterations };
        }

        return starts.Select(start => problem.Descend(objective, problem.Pack(start), Glance, cancel))
            .OrderBy(trial => trial.End.Merit(0))
            .DistinctBy(trial => Math.Round(300 * Math.Log(trial.End.Merit(0))))
            .Take(Finalists)
            .Select(Finish)
            .MinBy(descent => descent.End.Merit(0))!;
    }

    private Objective ObjectiveOf(StationProblem problem, int count, Tie? tie)
    {
        var objective = problem.Objective(options, constrained: count == options.FewLayerCount);
        var typical = Math.Sqrt(depths.Shallowest * depths.Deepest);
        var centre = tie?.Towards ?? new([.. Enumerable.Repeat(halfSpace, count)], [.. Enumerable.Repeat(typical, count - 1)]);
        var weight = 1 / (Vague * Vague) + (tie?.Weight ?? 0) / (TiedScatter * TiedScatter);
        var centres = problem.Pack(new(centre, []));
        for (var p = 0; p < problem.EarthParameters; p++)
        {
            objective.Prior.Add([(p, 1)], centres[p], weight * options.TargetRms * options.TargetRms);
        }

        return objective;
    }

    /// <summary>Adds the linearised errors that the station's own data leave, widened by the rms where that is over one.</summary>
    private Estimate Describe(Descent descent)
    {
        var model = Model(descent);
        var problem = new StationProblem(data, model.Earth.Count);
        var end = problem.Linearise(ObjectiveOf(problem, model.Earth.Count, null), descent.End.Model);
        var posterior = new DenseSteps(end, end.Model).Posterior(weight: 0);
        var own = Enumerable.Range(0, problem.EarthParameters);
        var covariance = own.Select(posterior.Covariances).ToArray();
        var errors = own.Select(i => Math.Sqrt(covariance[i][i])).ToArray();
        return new(model, descent.Iterations)
        {
            Errors = Array.ConvertAll(errors, error => error * Math.Max(1, descent.End.Rms)),
            Correlations = [.. from i in own from j in own select covariance[i][j] / (errors[i] * errors[j])],
        };
    }
}
