namespace EmCluster.Inversion.Engine;

/// <summary>What a search seeks, and how hard. The parameters are logarithms.</summary>
/// <param name="TargetRms">The misfit of which the least rough model is sought; null for the least merit at the search's weight.</param>
/// <param name="Tolerance">The search ends when less than this share of the merit is left to gain, and of the rms to change.</param>
/// <param name="MostTrials">It ends after this many models in any case.</param>
internal sealed record Goal(double? TargetRms, double Tolerance, int MostTrials)
{
    /// <summary>No step changes a parameter by more.</summary>
    public double LongestStep { get; init; } = 2.5;

    /// <summary>How many times a blocky step is solved again, with its roughness reweighted.</summary>
    public int Reweightings { get; init; }
}

/// <summary>A model that has been predicted.</summary>
/// <param name="Model">The parameters.</param>
/// <param name="Number">The caller's own number for the prediction.</param>
/// <param name="Rms">Its rms.</param>
/// <param name="Misfit">Its loss plus its prior.</param>
internal sealed record Visit(double[] Model, int Number, double Rms, double Misfit);

/// <summary>
/// The one inversion engine: a Gauss–Newton search between two predictions. It computes no field. Its caller predicts the data of the
/// <see cref="Trial"/>, wherever it likes, and asks for the <see cref="Next"/> state; a state that is stored resumes the search. A step
/// is damped to stay within a trusted radius (Marquardt 1963), and one that does not lower the merit is shortened along its line.
/// </summary>
/// <param name="Trial">The model that is to be predicted now.</param>
internal sealed record Search(double[] Trial)
{
    private const int MostRetreats = 8;
    private const int MostLoosenings = 10;

    // A change of a logarithm that no data could show.
    private const double ShortestStep = 1e-12;

    // A step that gains more than the first share of what was hoped widens the radius, and one that gains less than the second narrows it.
    private const double GoodGain = 0.6, PoorGain = 0.25;

    // The number of models in a row whose rms must be alike for a search to count as stuck.
    private const int Remembered = 4;

    // Beyond this many times the target, a search is not worth as much patience.
    private const double FarMiss = 1.25;

    // A search that is stuck short of its target gives up this share of its rms for smoothness.
    private const double Easing = 0.02;

    /// <summary>Where the step to the trial began; null if the trial is to be taken whatever its merit.</summary>
    public Visit? Best { get; init; }

    /// <summary>The latest model that had the target misfit.</summary>
    public Visit? Fitted { get; init; }

    /// <summary>The weight of the roughness by which the trial is judged.</summary>
    public double Weight { get; init; }

    /// <summary>By how much the trial should lower the merit.</summary>
    public double Hoped { get; init; }

    /// <summary>The share of the merit that an undamped step should gain.</summary>
    public double Left { get; init; }

    public double Radius { get; init; } = double.PositiveInfinity;

    /// <summary>That of the latest damped step, from which the next one's is sought.</summary>
    public double Damping { get; init; }

    /// <summary>The rms that is sought in place of a target that proved out of reach; zero until then.</summary>
    public double EasedTarget { get; init; }

    /// <summary>The rms of the latest models that were taken.</summary>
    public double[] Recent { get; init; } = [];

    /// <summary>How many models have been predicted.</summary>
    public int Trials { get; init; }

    /// <summary>How many steps have been taken.</summary>
    public int Steps { get; init; }

    /// <summary>How many times the step to the trial has been shortened.</summary>
    public int Retreats { get; init; }

    public bool IsDone { get; init; }

    /// <summary>The result so far.</summary>
    public Visit Answer => Fitted ?? Best!;

    /// <summary>Goes on from a model whose merit cannot be compared with the earlier ones', since data or physics changed.</summary>
    public Search Resumed(double[] model) => new(model) { Weight = Weight, Trials = Trials, Steps = Steps };

    /// <summary>The state after the trial, which <paramref name="here"/> describes and the caller knows by a number.</summary>
    public Search Next(Linearisation here, int number, Goal goal)
    {
        var counted = this with { Trials = Trials + 1 };
        if (Best is null)
        {
            return counted.Take(here, number, goal).StepFrom(here, goal, double.PositiveInfinity);
        }

        var before = Best.Misfit + Weight * here.Objective.Roughness.Of(Best.Model);
        var gained = before - here.Merit(Weight);
        if (!(gained > 0))
        {
            return counted.Retreat(gained, before, goal);
        }

        var length = Distance(Best.Model, Trial);
        var radius = gained > GoodGain * Hoped ? Math.Max(Radius, 2 * length) : gained > PoorGain * Hoped ? Radius : length / 2;
        return (counted with { Steps = Steps + 1, Radius = radius }).Take(here, number, goal).StepFrom(here, goal, gained / before);
    }

    private static double Distance(double[] first, double[] second)
    {
        var most = 0.0;
        for (var p = 0; p < first.Length; p++)
        {
            most = Math.Max(most, Math.Abs(first[p] - second[p]));
        }

        return most;
    }

    private Search Take(Linearisation here, int number, Goal goal)
    {
        var visit = new Visit(here.Model, number, here.Rms, here.Merit(0));
        return this with
        {
            Best = visit,
            Fitted = here.Rms <= goal.TargetRms ? visit : Fitted,
            Recent = [.. Recent.AsSpan(Recent.Length < Remembered ? 0 : 1), here.Rms],
            Radius = Math.Min(Radius, goal.LongestStep),
            Retreats = 0,
        };
    }

    /// <summary>The line search: to the least of the parabola through both ends that sets out as a Gauss–Newton step does.</summary>
    private Search Retreat(double gained, double merit, Goal goal)
    {
        if (Retreats == MostRetreats || Trials >= goal.MostTrials || Hoped < goal.Tolerance * merit / 10)
        {
            return this with { IsDone = true };
        }

        var share = double.IsFinite(gained) ? Math.Max(0.1, Hoped / (2 * Hoped - gained)) : 0.1;
        double[] shorter = [.. Best!.Model.Zip(Trial, (from, to) => from + share * (to - from))];
        return this with
        {
            Trial = shorter,
            Hoped = Hoped * share * (2 - share),
            Radius = Distance(Best.Model, shorter),
            Retreats = Retreats + 1,
        };
    }

    private Search StepFrom(Linearisation here, Goal goal, double gainedShare)
    {
        if (!double.IsFinite(here.Loss) || Trials >= goal.MostTrials)
        {
            return this with { IsDone = true };
        }

        var target = EasedTarget > 0 ? EasedTarget : goal.TargetRms;
        var choice = target is null ? AtWeight(here) : Tradeoff.Choose(here, target.Value, goal, Weight);
        var whole = choice.Steps.Model(choice.Weight, 0);
        var gain = here.Gain(whole, choice.Weight);

        // The merit of a perfect fit is no yardstick.
        var left = Math.Abs(gain) / Math.Max(here.Merit(choice.Weight), target * target * here.Objective.DataCount ?? 0);
        var chosen = this with { Weight = choice.Weight, Left = left };
        if (!(left >= goal.Tolerance) && (target is null || HasArrived(here, whole, target.Value, goal.Tolerance)))
        {
            return chosen with { IsDone = true };
        }

        if (target is null || !IsStuck(target.Value, goal.Tolerance, gainedShare))
        {
            return chosen.Towards(here, choice.Steps, whole, gain);
        }

        // The linearisation promises a fit that the physics does not keep, so this model is rougher than its rms needs.
        var isTooRough = EasedTarget == 0 && Fitted is null && !choice.IsOutOfReach && here.Rms > (1 + Easing) * target;
        return isTooRough
            ? (this with { EasedTarget = (1 + Easing) * here.Rms, Recent = [] }).StepFrom(here, goal, gainedShare)
            : chosen with { IsDone = true };
    }

    private Tradeoff AtWeight(Linearisation here)
    {
        var steps = here.Steps(here.Model, Weight);
        while (steps.Improve(Weight))
        {
        }

        return new(steps, Weight, IsOutOfReach: false);
    }

    /// <summary>Whether a step would leave the rms as it is, and on the same side of the target.</summary>
    private static bool HasArrived(Linearisation here, double[] next, double target, double tolerance)
    {
        var expected = here.Objective.RmsOf(here.ExpectedLoss(next));
        return Math.Abs(here.Rms - expected) < tolerance * expected && (here.Rms <= target || expected > target);
    }

    private bool IsStuck(double target, double tolerance, double gainedShare)
    {
        var slight = Recent is [.., var rms] && rms > FarMiss * target ? 5 * tolerance : tolerance;
        return Recent.Length == Remembered && Recent.Max() < (1 + slight) * Recent.Min() && gainedShare < slight;
    }

    /// <summary>Damps the step until it is within the radius and, for all that the bounds cut off, leads downhill.</summary>
    private Search Towards(Linearisation here, ISteps steps, double[] model, double gain)
    {
        var length = Distance(here.Model, model);
        if (length <= Radius && gain > 0)
        {
            return this with { Trial = model, Hoped = gain };
        }

        // From the latest damping, come down until the step is nearly too long. Then go up until it is not.
        var damping = Damping > 0 ? Damping / 4 : here.Merit(Weight) / (100 * length * length);
        var wanted = Math.Min(Radius, length) / 2;
        model = steps.Model(Weight, damping);
        for (var tries = 0; tries < MostLoosenings && Distance(here.Model, model) < wanted; tries++)
        {
            damping /= 8;
            model = steps.Model(Weight, damping);
        }

        while ((length = Distance(here.Model, model)) > ShortestStep)
        {
            if (length <= Radius && here.Gain(model, Weight) is > 0 and var hoped)
            {
                return this with { Trial = model, Hoped = hoped, Damping = damping };
            }

            // A step shrinks at most in proportion to its damping, so this factor cannot overshoot by much.
            damping = Math.Max(damping * Math.Max(2, length / Radius), double.Epsilon);
            model = steps.Model(Weight, damping);
        }

        return this with { IsDone = true };
    }
}
