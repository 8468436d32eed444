using MathNet.Numerics.RootFinding;

namespace EmCluster.Inversion.Engine;

/// <summary>
/// Chooses how much misfit to give for smoothness: the greatest weight of the roughness whose step is expected to reach the goal
/// (Constable, Parker and Constable 1987). The linearised misfit is exact once the steps vanish, so a step costs one prediction.
/// </summary>
/// <param name="Steps">The steps among which one was chosen.</param>
/// <param name="Weight">The weight of the roughness.</param>
/// <param name="IsOutOfReach">Whether even the least weight misses the goal, so that this is the smoothest model near that fit.</param>
internal sealed record Tradeoff(ISteps Steps, double Weight, bool IsOutOfReach)
{
    // Weights are per squared rms. Below the least, neighbours would be free to differ by orders of magnitude for nothing.
    private const double LeastWeight = 0.03;
    private const double GreatestWeight = 1e7;

    // The evidence is sampled at this spacing in the logarithm of the weight.
    private const double LogSpacing = 0.5;

    // The linearisation is not trusted to cut the rms to less than this share in one step.
    private const double BoldestCut = 0.35;

    /// <summary>The logarithms of the weights that are worth trying at an rms, from next to no smoothing to a uniform model.</summary>
    public static double[] LogWeights(double rms) =>
    [
        .. Enumerable.Range(0, 1 + (int)(Math.Log(GreatestWeight / LeastWeight) / LogSpacing))
            .Select(i => Math.Log(LeastWeight * rms * rms) + i * LogSpacing),
    ];

    /// <summary>The choice for the next step. A blocky roughness is reweighted at the step's own end some times.</summary>
    public static Tradeoff Choose(Linearisation here, double target, Goal goal, double likelyWeight)
    {
        var choice = Choose(here, here.Steps(here.Model, likelyWeight), target, goal.Tolerance);
        for (var pass = 0; pass < goal.Reweightings && here.Objective.Roughness.IsBlocky; pass++)
        {
            choice = Choose(here, here.Steps(choice.Steps.Model(choice.Weight, 0), choice.Weight), target, goal.Tolerance);
        }

        return choice;
    }

    private static Tradeoff Choose(Linearisation here, ISteps steps, double target, double tolerance)
    {
        double Expected(double logWeight) => here.Objective.RmsOf(steps.ExpectedLoss(Math.Exp(logWeight)));
        var level = Math.Max(here.Rms, target);
        var most = Math.Log(GreatestWeight * level * level);

        // Aiming a little under the target lets a search end on the right side of it.
        var wanted = Math.Max((1 - tolerance) * target, BoldestCut * here.Rms);
        while (true)
        {
            var least = LeastLogWeight(steps, level);
            var best = Expected(least);
            var goal = Math.Max(wanted, best * (1 + Slack(best / target)));
            var chosen = Expected(most) <= goal ? most
                : Brent.TryFindRoot(log => Math.Log(Expected(log) / goal), least, most, 3e-4, 30, out var root)
                    || (root > least && root < most) ? root
                : least;
            if (!steps.Improve(Math.Exp(chosen)))
            {
                return new(steps, Math.Exp(chosen), goal > wanted);
            }
        }
    }

    /// <summary>The most probable weight, where that is known: no target may buy roughness that the data do not ask for.</summary>
    private static double LeastLogWeight(ISteps steps, double rms)
    {
        if (steps.LogEvidence(rms * rms) is null)
        {
            return Math.Log(LeastWeight * rms * rms);
        }

        var logs = LogWeights(rms);
        var evidence = Array.ConvertAll(logs, log => steps.LogEvidence(Math.Exp(log))!.Value);
        var peak = Array.IndexOf(evidence, evidence.Max());
        if (peak == 0 || peak == logs.Length - 1)
        {
            return logs[peak];
        }

        // The top of a parabola moves smoothly from step to step, as a sample would not.
        var rise = evidence[peak] - evidence[peak - 1];
        var fall = evidence[peak] - evidence[peak + 1];
        return logs[peak] + LogSpacing * (rise - fall) / (2 * (rise + fall));
    }

    /// <summary>The last few per cent of a misfit that is out of reach would cost most of the smoothness, so they are given up.</summary>
    private static double Slack(double bestOverTarget) => double.Lerp(0.004, 0.05, Math.Clamp((bestOverTarget - 0.98) / 0.25, 0, 1));
}
