namespace EmCluster.Inversion.Engine;

/// <summary>A model that a descent ended on, and the number of steps that it took.</summary>
internal sealed record Descent(Linearisation End, int Iterations);

/// <summary>Damped Gauss–Newton descents, for parameters that are logarithms.</summary>
internal static class GaussNewton
{
    private const double LongestStep = 2.5;
    private const int MostRetreats = 12;
    private const int MostSmoothSteps = 60;

    /// <summary>
    /// The least loss plus prior near a start (Marquardt 1963). It stops when less than this share of them is left to gain.
    /// </summary>
    public static Descent Fit(Objective objective, IEnumerable<double> start, int mostSteps, double tolerance, CancellationToken cancel)
    {
        var (here, damping, steps) = (new Linearisation(objective, objective.Clamp(start)), 1.0, 0);
        for (; steps < mostSteps && double.IsFinite(here.Loss); steps++)
        {
            cancel.ThrowIfCancellationRequested();
            if (Math.Abs(Gain(here, here.Step(0, 0), 0)) < tolerance * here.Merit(0) || Advance(here, 0, ref damping) is not { } next)
            {
                break;
            }

            here = next;
        }

        return new(here, steps);
    }

    /// <summary>
    /// The least rough model that has the target rms (Constable, Parker and Constable 1987). The roughness's weight is chosen from
    /// the linearised misfit, which is exact once the steps vanish, so a step costs one prediction.
    /// </summary>
    public static Descent Smooth(Objective objective, IEnumerable<double> start, double target, CancellationToken cancel)
    {
        var (here, damping, steps) = (new Linearisation(objective, objective.Clamp(start)), 0.0, 0);
        var (fitted, history) = ((Linearisation?)null, new List<double>());
        for (; steps < MostSmoothSteps && double.IsFinite(here.Loss) && !IsStuck(history, target); steps++)
        {
            cancel.ThrowIfCancellationRequested();
            history.Add(here.Rms);
            fitted = here.Rms <= target ? here : fitted;
            var (weight, aim) = Tradeoff.Choose(here, target);
            var expected = here.RmsOf(here.ExpectedLoss(aim));
            var settled = Math.Abs(here.Rms - expected) < 0.002 * expected && (here.Rms <= target || expected > target)
                && Math.Abs(Gain(here, aim, weight)) < 0.002 * Math.Max(here.Loss, target * target * objective.Data.DataCount);
            if (settled || Advance(here, weight, ref damping) is not { } next)
            {
                break;
            }

            here = next;
        }

        return new(here.Rms <= target ? here : fitted ?? here, steps);
    }

    /// <summary>Whether the rms is far off the target and has hardly moved in three steps.</summary>
    private static bool IsStuck(List<double> rms, double target) =>
        rms.Count > 3 && rms[^1] > 1.25 * target && rms[^4..].Max() < 1.01 * rms[^4..].Min();

    private static double Gain(Linearisation here, double[] model, double weight) =>
        here.Merit(weight) - here.ExpectedLoss(model) - here.Penalties(model, weight);

    /// <summary>One step that lowers the objective, damped as much as that needs; null if there is none.</summary>
    private static Linearisation? Advance(Linearisation here, double weight, ref double damping)
    {
        for (var retreats = 0; retreats < MostRetreats; retreats++)
        {
            var model = here.Step(weight, damping);
            while (model.Zip(here.Parameters).Any(pair => Math.Abs(pair.First - pair.Second) > LongestStep))
            {
                model = here.Step(weight, damping = Math.Max(3 * damping, 0.01));
            }

            var next = new Linearisation(here.Objective, model);
            var (gained, hoped) = (here.Merit(weight) - next.Merit(weight), Gain(here, model, weight));
            damping = gained > 0.6 * hoped && gained > 0 ? damping / 5 : gained > 0.25 * hoped && gained > 0 ? damping
                : Math.Max((4 << (retreats / 2)) * damping, 0.02 * (weight + here.Rms * here.Rms));
            if (gained > 0)
            {
                return next;
            }
        }

        return null;
    }
}
