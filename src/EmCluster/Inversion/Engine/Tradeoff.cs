using MathNet.Numerics.RootFinding;

namespace EmCluster.Inversion.Engine;

/// <summary>Chooses how much misfit to give for smoothness.</summary>
internal static class Tradeoff
{
    // Weights are per squared rms. Below the least, neighbouring layers would be free to differ by orders of magnitude for nothing.
    private const double LeastWeight = 0.03;
    private const double GreatestWeight = 1e7;

    // The linearisation is not trusted to cut the rms to less than this share in one step.
    private const double BoldestCut = 0.35;

    // Aiming a little under the target lets a descent end on the right side of it.
    private const double Aim = 0.998;

    /// <summary>The greatest weight of the roughness that is expected to reach this step's goal, and the model that it leads to.</summary>
    public static (double Weight, double[] Model) Choose(Linearisation here, double target)
    {
        double Expected(double logWeight) => here.RmsOf(here.ExpectedLoss(here.Step(Math.Exp(logWeight), 0)));
        var level = 2 * Math.Log(Math.Max(here.Rms, target));
        var (least, most) = (level + Math.Log(LeastWeight), level + Math.Log(GreatestWeight));
        var best = Expected(least);
        var goal = Math.Max(Math.Max(Aim * target, BoldestCut * here.Rms), best * (1 + Slack(best / target)));
        var chosen = Expected(most) <= goal ? most
            : Brent.TryFindRoot(log => Math.Log(Expected(log) / goal), least, most, 3e-4, 30, out var root)
                || (root > least && root < most) ? root
            : least;
        return (Math.Exp(chosen), here.Step(Math.Exp(chosen), 0));
    }

    /// <summary>The last few per cent of a misfit that is out of reach would cost most of the smoothness, so they are given up.</summary>
    private static double Slack(double bestOverTarget) => double.Lerp(0.004, 0.05, Math.Clamp((bestOverTarget - 0.98) / 0.25, 0, 1));
}
