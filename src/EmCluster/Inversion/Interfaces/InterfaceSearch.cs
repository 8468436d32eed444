using EmCluster.Surveys;

namespace EmCluster.Inversion.Interfaces;

/// <summary>A model, the effort with which each group of data is predicted for it, and the iteration in which that is done.</summary>
internal sealed record Visit(double[] Model, int[] Efforts, int Iteration);

/// <summary>
/// A trust-region Gauss–Newton descent between two iterations. It computes no field: its caller predicts the data of the
/// <see cref="Trial"/>, wherever it likes, and asks for the <see cref="Next"/> state.
/// </summary>
/// <param name="Trial">What is to be predicted now. When the search is done, it is the answer and has been.</param>
internal sealed record InterfaceSearch(Visit Trial)
{
    public const int MostIterations = 40;

    /// <summary>A datum counts as resolved if its numerical error is at most this share of its own, at the misfit reached.</summary>
    public const double NumericalShare = 1.0 / 3;

    private const double WidestRadius = 1.2;
    private const int MostSetbacks = 3;

    // A sketch is the coarser of the two solutions behind effort 1, and is wrong by about this many times their estimate.
    private const double SketchError = 3;

    /// <summary>The best so far; null if the trial is to be taken whatever its merit.</summary>
    public Visit? Best { get; init; }

    /// <summary>Another start that is still to be tried; empty if there is none.</summary>
    public double[] Rival { get; init; } = [];

    /// <summary>The weight of the roughness by which the trial is judged.</summary>
    public double Weight { get; init; }

    /// <summary>The gain expected of the trial; zero if it is not a step.</summary>
    public double Hoped { get; init; }

    public double Radius { get; init; } = WidestRadius;

    /// <summary>How many steps in a row have gained next to nothing.</summary>
    public int Setbacks { get; init; }

    public bool IsDone { get; init; }

    /// <summary>The first prediction is a converged one, to learn where a sketch will do.</summary>
    public static InterfaceSearch From(ProfileSurvey survey, double[] start, double[] rival) =>
        new(new Visit(start, [.. survey.Groups.Select(_ => 1)], 1)) { Rival = rival };

    public InterfaceSearch Next(InterfaceProblem problem, Func<Visit, GroupResponse[]> responsesOf)
    {
        var responses = responsesOf(Trial);
        var trial = new InterfaceFit(problem, Trial.Model, responses);
        var best = Best is null ? null : new InterfaceFit(problem, Best.Model, responsesOf(Best));
        var gained = best is null ? double.PositiveInfinity : best.Merit(Weight) - trial.Merit(Weight);
        var (here, kept) = gained > 0 ? (trial, Trial) : (best!, Best!);
        var efforts = gained > 0 ? Adapt(problem, responses, trial.Rms) : Trial.Efforts;
        if (Rival.Length > 0)
        {
            return new(new Visit(Rival, efforts, Trial.Iteration + 1)) { Best = kept };
        }

        var slight = (here.Rms > 1.5 * problem.Target ? 0.01 : 0.003) * here.Merit(Weight);
        var (radius, setbacks) = (NextRadius(gained), Hoped > 0 && gained < slight ? Setbacks + 1 : 0);
        var step = here.Propose(radius);
        var isSettled = step.Left < slight || !(step.Hoped > 0) || (setbacks > 0 && Hoped < 4 * slight) || setbacks >= MostSetbacks
            || Trial.Iteration >= MostIterations;
        efforts = isSettled || step.Left < 10 * slight ? Array.ConvertAll(efforts, effort => Math.Max(effort, 1)) : efforts;

        // Merits that were computed with different efforts can neither end the search nor condemn a step.
        return !efforts.SequenceEqual(kept.Efforts) && (isSettled || (Hoped > 0 && gained <= 0))
            ? new(new Visit(kept.Model, efforts, Trial.Iteration + 1)) { Weight = step.Weight, Radius = Math.Max(radius, Radius) }
            : isSettled ? new(kept) { IsDone = true }
            : new(new Visit(step.Model, efforts, Trial.Iteration + 1))
            {
                Best = kept,
                Weight = step.Weight,
                Hoped = step.Hoped,
                Radius = radius,
                Setbacks = setbacks,
            };
    }

    private double NextRadius(double gained) => Hoped == 0 ? Radius
        : gained > 0.6 * Hoped ? Math.Min(WidestRadius, 2 * Radius)
        : gained > 0.25 * Hoped ? Radius
        : 0.4 * Trial.Model.Zip(Best!.Model, (first, second) => Math.Abs(first - second)).Max();

    /// <summary>More effort where the numerical error matters beside the misfit; at first, a sketch where it does not.</summary>
    private int[] Adapt(InterfaceProblem problem, GroupResponse[] responses, double rms)
    {
        var level = Math.Max(problem.Target, rms);
        int EffortOf(int effort, int group)
        {
            var (errors, readings) = (responses[group].Errors, problem.Survey.Groups[group].Readings);

            // A coil's secondary field is lost in the error of its primary, which only the converged solver takes off.
            var canSketch = Trial.Iteration == 1 && !readings.Any(reading => reading.Source is MagneticDipole);
            return canSketch && SketchError * errors.Average() < level ? 0
                : errors.Max() > NumericalShare * level ? Math.Min(effort + 1, GroupPlan.MostEffort)
                : effort;
        }

        return [.. Trial.Efforts.Select(EffortOf)];
    }
}
