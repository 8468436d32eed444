using EmCluster.Inversion.Engine;
using EmCluster.Surveys;

namespace EmCluster.Inversion.Interfaces;

/// <summary>The engine's search, and the effort with which each group of data is predicted for it.</summary>
/// <param name="Search">Its predictions are known by their iterations, which count from 1.</param>
/// <param name="Efforts">Those of each iteration so far. The last are the trial's, or the answer's once the search is done.</param>
/// <param name="Rival">While two starts are being compared, the one that is not the trial; else empty.</param>
internal sealed record InterfaceSearch(Search Search, int[][] Efforts, double[] Rival)
{
    public const int MostIterations = 40;

    /// <summary>A datum counts as resolved if its numerical error is at most this share of its own, at the misfit reached.</summary>
    public const double NumericalShare = 1.0 / 3;

    // Finer than this, the merit shows the changes of the mesh from one model to the next.
    private const double Tolerance = 0.005;

    // A sketch is the coarser of the two solutions behind effort 1, and is wrong by about this many times their estimate.
    private const double SketchError = 3;

    private int Iteration => Efforts.Length;

    /// <summary>The first prediction is a converged one, to learn where a sketch will do.</summary>
    public static InterfaceSearch From(ProfileSurvey survey, double[] start, double[] rival) =>
        new(new(start), [[.. survey.Groups.Select(_ => 1)]], rival);

    public InterfaceSearch Next(InterfaceProblem problem, Func<int, GroupResponse[]> responsesOf)
    {
        var responses = responsesOf(Iteration);
        var (here, number) = (problem.Linearise(Search.Trial, responses), Iteration);
        var adapted = Adapt(problem, responses, here.Rms);
        if (Rival.Length > 0 && Iteration == 1)
        {
            return new(new(Rival), [.. Efforts, adapted], Search.Trial);
        }

        if (Rival.Length > 0 && problem.Linearise(Rival, responsesOf(1)) is var first && first.Merit(0) <= here.Merit(0))
        {
            (here, number) = (first, 1);
        }

        // An interface's depth enters far less linearly than a resistivity does.
        var goal = new Goal(problem.Target, Tolerance, MostIterations) { LongestStep = 1.2, Reweightings = 6 };
        var next = Search.Next(here, number, goal);
        var efforts = next.Best!.Number == Iteration ? adapted : Efforts[^1];
        if (next.IsDone || next.Left < 10 * Tolerance)
        {
            efforts = Array.ConvertAll(efforts, effort => Math.Max(effort, 1));
        }

        // Merits that were computed with different efforts can neither end the search nor condemn a step.
        var kept = next.IsDone ? next.Answer : next.Best;
        var isDoubtful = (next.IsDone || next.Retreats > 0) && !efforts.SequenceEqual(Efforts[kept.Number - 1]);
        return new(isDoubtful ? next.Resumed(kept.Model) : next, [.. Efforts, efforts], []);
    }

    /// <summary>More effort where the numerical error matters beside the misfit; at first, a sketch where it does not.</summary>
    private int[] Adapt(InterfaceProblem problem, GroupResponse[] responses, double rms)
    {
        var level = Math.Max(problem.Target, rms);
        int EffortOf(int effort, int group)
        {
            var (errors, readings) = (responses[group].Errors, problem.Survey.Groups[group].Readings);

            // A coil's secondary field is lost in the error of its primary, which only the converged solver takes off.
            var canSketch = Iteration == 1 && !readings.Any(reading => reading.Source is MagneticDipole);
            return canSketch && SketchError * errors.Average() < level ? 0
                : errors.Max() > NumericalShare * level ? Math.Min(effort + 1, GroupPlan.MostEffort)
                : effort;
        }

        return [.. Efforts[^1].Select(EffortOf)];
    }
}
