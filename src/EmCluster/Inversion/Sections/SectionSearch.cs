using System.Numerics;
using EmCluster.Inversion.Engine;
using EmCluster.Surveys;
using MathNet.Numerics.Statistics;

namespace EmCluster.Inversion.Sections;

/// <summary>What a section's search waits for.</summary>
internal enum Stage
{
    /// <summary>The trial's predictions and derivatives on the inversion's mesh.</summary>
    Stepping,

    /// <summary>The answer's converged field.</summary>
    Checking,

    /// <summary>Nothing.</summary>
    Finished,
}

/// <summary>A model that was predicted, for the record of the search.</summary>
/// <param name="Iteration">How many models had been tried; a check has the number of the last.</param>
/// <param name="Rms">Its misfit, which is robust until the outliers are left out.</param>
/// <param name="Roughness">Its roughness.</param>
/// <param name="Weight">The weight of the roughness in the step to it.</param>
/// <param name="Stage">Whether it was a step or a check.</param>
internal readonly record struct Progress(double Rms, double Roughness, double Weight, int Iteration, Stage Stage);

/// <summary>
/// The engine's search on the inversion's own mesh, held to the converged field. When the search ends, its answer is predicted by the
/// converged solver. If that tells another story, the difference is added to all later predictions (defect correction) and the search
/// goes on, so the coarse mesh has to be right only about what changes from there.
/// </summary>
/// <param name="Search">Its predictions are known by the rounds in which they were made.</param>
/// <param name="Stage">What it waits for.</param>
/// <param name="Meshed">The model for whose skin depths the mesh is made.</param>
internal sealed record SectionSearch(Search Search, Stage Stage, double[] Meshed)
{
    public const int MostIterations = 40;

    // The last per cent of the merit changes nothing that one could see in the section.
    private const double Tolerance = 0.01;

    private const int MostChecks = 5;

    // While a step should gain more than this share of the merit, the model changes enough to need a new mesh, and hides the
    // change of mesh. One costs as much as a step, so every other step has one.
    private const double LargeGain = 0.25;

    /// <summary>For each datum, its converged value less that on the inversion's mesh; empty before the first check.</summary>
    public Complex[] Correction { get; init; } = [];

    /// <summary>The rows that are left out; null while the fit is robust, and they are not yet known.</summary>
    public int[]? Outliers { get; init; }

    public Progress[] Course { get; init; } = [];

    public static SectionSearch From(SectionProblem problem, CancellationToken cancel)
    {
        var start = problem.Start(cancel);
        return new(new(start), Stage.Stepping, start) { Outliers = problem.Options.Shared.Robust ? null : [] };
    }

    /// <summary>The state after the trial's responses, which were computed in some round.</summary>
    public SectionSearch AfterStep(SectionProblem problem, WindowResponse[] responses, int round)
    {
        var here = Linearise(problem, Search.Trial, responses);

        // A coil's secondary field is lost in the error of its primary until that has been taken off.
        var mustCheck = Correction is [] && problem.Data.Any(datum => datum.Observation.Reading?.Source is MagneticDipole);
        var next = Search.Next(here, round, GoalOf(problem) with { MostTrials = mustCheck ? 1 : MostIterations });
        if (next.Best!.Number != round && Meshed.AsSpan().SequenceEqual(Search.Trial))
        {
            // A merit from the old mesh cannot condemn a step on the new one, so the best model is predicted again.
            next = next.Resumed(next.Best.Model);
        }

        var isReshaped = Correction is [] && next is { IsDone: false, Retreats: 0, Left: > LargeGain };
        return this with
        {
            Search = next,
            Stage = next.IsDone ? Stage.Checking : Stage.Stepping,
            Meshed = isReshaped && next.Steps % 2 == 1 ? next.Trial : Meshed,
            Course = [.. Course, new(here.Rms, problem.Prior.Roughness.Of(here.Model), Search.Weight, next.Trials, Stage.Stepping)],
        };
    }

    /// <summary>The state after the answer's converged values are known, beside its responses on the inversion's mesh.</summary>
    public SectionSearch AfterCheck(SectionProblem problem, Complex[] converged, IEnumerable<WindowResponse> stored)
    {
        WindowResponse[] responses = [.. stored];
        var answer = Search.Answer;
        var hasStepped = Search.Trials > 1;
        var outliers = Outliers ?? (hasStepped ? problem.Outliers(problem.Residuals(converged, [])) : null);
        var rms = problem.Residuals(converged, outliers ?? []).OfType<double>().RootMeanSquare();
        var checkedState = this with
        {
            Outliers = outliers,
            Correction = [.. problem.Data.Zip(converged, Coarse(responses)).Select(Difference)],
            Course = [.. Course, new(rms, problem.Prior.Roughness.Of(answer.Model), Search.Weight, Search.Trials, Stage.Checking)],
        };
        var finished = checkedState with { Stage = Stage.Finished, Outliers = outliers ?? [] };
        var agrees = rms <= (1 + Tolerance) * Math.Max(answer.Rms, problem.Target) && rms >= (1 - 3 * Tolerance) * answer.Rms;
        if ((agrees && hasStepped && outliers?.Length == (Outliers ?? []).Length)
            || Course.Count(entry => entry.Stage == Stage.Checking) + 1 == MostChecks)
        {
            return finished;
        }

        var here = checkedState.Linearise(problem, answer.Model, responses);
        var resumed = Search.Resumed(answer.Model) with { Trials = Search.Trials - 1 };
        var next = resumed.Next(here, answer.Number, GoalOf(problem));
        return next.IsDone ? finished : checkedState with { Search = next, Stage = Stage.Stepping };
    }

    private static Goal GoalOf(SectionProblem problem) =>
        new(problem.Target, Tolerance, MostIterations) { LongestStep = 2, Reweightings = 2 };

    private static Complex[] Coarse(WindowResponse[] responses) => [.. responses.SelectMany(response => response.Predicted.ToArray())];

    /// <summary>Where either solver fails there is nothing to correct with.</summary>
    private static Complex Difference((Interfaces.Datum Datum, Complex Converged, Complex Coarse) entry) =>
        entry.Datum.Observation.Difference(entry.Converged, entry.Coarse) is var gap && Complex.IsFinite(gap) ? gap : 0;

    private KrylovLinearisation Linearise(SectionProblem problem, double[] model, WindowResponse[] responses)
    {
        Complex[] predicted = [.. Coarse(responses).Select((value, i) => value + Correction.ElementAtOrDefault(i))];
        return problem.Linearise(model, responses, problem.Residuals(predicted, Outliers ?? []), isRobust: Outliers is null);
    }
}
