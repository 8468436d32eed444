using EmCluster.Inversion.Engine;
using EmCluster.Jobs;
using EmCluster.Jobs.Invert;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace EmCluster.Tests.Inversion;

/// <summary>The engine on problems with no physics: a box seen through a blur, whose answers linear algebra gives.</summary>
public class EngineTests
{
    private const int Rows = 90, Count = 60;
    private const double Noise = 0.02;

    private static readonly Matrix<double> Blur =
        Matrix<double>.Build.Dense(Rows, Count, (i, j) => Math.Exp(-Math.Pow((i * 2.0 / 3 - j) / 4, 2)) / 7 / Noise);

    private static readonly Vector<double> Box = Vector<double>.Build.Dense(Count, j => j is >= 20 and < 38 ? 1.5 : 0);
    private static readonly Goal Smoothest = new(TargetRms: 1, Tolerance: 0.002, MostTrials: 60) { Reweightings = 2 };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_smoothest_model_has_the_target_misfit_and_is_the_least_of_its_merit(bool byProducts)
    {
        var data = Data(Blur * Box);
        var objective = ObjectiveOf();

        var search = Run(model => Linear(objective, model, data, byProducts), Smoothest);

        var differences = Matrix<double>.Build.Dense(Count - 1, Count, (i, j) => j == i + 1 ? 1 : j == i ? -1 : 0);
        var exact = (Blur.TransposeThisAndMultiply(Blur) + search.Weight * differences.TransposeThisAndMultiply(differences))
            .Solve(Blur.TransposeThisAndMultiply(data));
        Assert.InRange(search.Answer.Rms, 0.995, 1);
        Assert.All(exact.Zip(search.Answer.Model), pair => Assert.Equal(pair.First, pair.Second, tolerance: 0.02));
    }

    [Fact]
    public void Products_give_the_steps_and_the_misfits_that_the_normal_equations_do()
    {
        var objective = ObjectiveOf();
        objective.Prior.Add([(3, 1), (50, -2)], centre: 1, weight: 40);
        objective.Bounds[7] = (0.3, 0.3);
        var model = objective.Clamp([.. Box.Select((value, j) => value / 2 + Math.Sin(j) / 9)]);
        var dense = Linear(objective, model, Data(Blur * Box), false).Steps(model, 30);
        var krylov = Linear(objective, model, Data(Blur * Box), true).Steps(model, 30);

        // A far smaller weight takes the basis beyond what this one needs.
        Assert.True(krylov.Improve(1e-6));
        while (krylov.Improve(1e-6))
        {
        }

        Assert.All(dense.Model(30, 0).Zip(krylov.Model(30, 0)), pair => Assert.Equal(pair.First, pair.Second, tolerance: 1e-4));
        Assert.Equal(1, krylov.ExpectedLoss(30) / dense.ExpectedLoss(30), tolerance: 1e-4);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Bounds_and_fixed_values_hold_while_the_rest_fit(bool byProducts)
    {
        var objective = ObjectiveOf();
        Array.Fill(objective.Bounds, (0, 1.5));
        objective.Bounds[10] = (0.05, 0.05);

        var answer = Run(model => Linear(objective, objective.Clamp(model), Data(Blur * Box), byProducts), Smoothest).Answer;

        Assert.All(answer.Model, value => Assert.InRange(value, 0, 1.5));
        Assert.Equal(0.05, answer.Model[10]);
        Assert.InRange(answer.Rms, 0.9, 1.15);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_blocky_roughness_finds_a_box_better(bool byProducts)
    {
        double Miss(double rounding) =>
            (Box - Vector(Run(model => Linear(ObjectiveOf(rounding), model, Data(Blur * Box), byProducts), Smoothest).Answer)).L2Norm();

        Assert.InRange(Miss(0.003) / Miss(0), 0, 0.7);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_robust_loss_ignores_spikes(bool byProducts)
    {
        var spiked = Data(Blur * Box);
        spiked[12] += 80;
        spiked[70] -= 60;
        var robust = ObjectiveOf() with { IsRobust = true };
        Vector<double> Found(Vector<double> data, double target) =>
            Vector(Run(model => Linear(robust, model, data, byProducts), Smoothest with { TargetRms = target }).Answer);

        Assert.InRange((Found(spiked, 1.45) - Found(Data(Blur * Box), 1)).InfinityNorm(), 0, 0.15);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_target_out_of_reach_gives_a_smooth_model_near_the_best_fit(bool byProducts)
    {
        var data = Data(Blur * Box, noise: 3);

        var answer = Run(model => Linear(ObjectiveOf(), model, data, byProducts), Smoothest).Answer;

        var start = new double[Count];
        var roughest = Math.Sqrt(Linear(ObjectiveOf(), start, data, false).Steps(start, 1).ExpectedLoss(weight: 1) / Rows);
        Assert.InRange(answer.Rms / roughest, 1.02, 1.15);
        Assert.InRange((Box - Vector(answer)).InfinityNorm(), 0, 0.9);
    }

    [Fact]
    public void A_step_that_overshoots_is_shortened_along_its_line()
    {
        // Newton's steps on the arctangent grow without end from beyond 1.39.
        var objective = new Objective(1, [(-100, 100)]);
        List<double> trials = [];
        Linearisation Arctangent(double[] model)
        {
            var here = new DenseLinearisation(objective, model);
            here.Add([-Math.Atan(model[0])], [1 / (1 + model[0] * model[0])]);
            trials.Add(model[0]);
            return here;
        }

        var end = Descent.From([2], Arctangent, new(null, 1e-6, 30) { LongestStep = 50 }, TestContext.Current.CancellationToken).End;

        Assert.InRange(trials[1], -4, -3);
        Assert.InRange(trials[2], -1, 1);
        Assert.Equal(0, end.Model[0], tolerance: 1e-6);
    }

    [Fact]
    public void A_search_that_is_stored_after_every_trial_ends_on_the_same_bits()
    {
        var data = Data(Blur * Box.PointwiseExp());
        Linearisation Exponential(double[] model)
        {
            var values = Vector<double>.Build.Dense(model).PointwiseExp();
            var here = new KrylovLinearisation(ObjectiveOf(), model);
            here.Add(new Products(Blur * Matrix<double>.Build.DenseOfDiagonalVector(values)), [.. data - Blur * values]);
            return here;
        }

        var kept = Run(Exponential, Smoothest);
        var stored = Run(Exponential, Smoothest, search => Packing.Unpack(Packing.Pack(to => to.WriteSearch(search)), Stored.ReadSearch));

        Assert.InRange(kept.Answer.Rms, 0.995, 1.06);
        Assert.Equal(kept.Answer.Model, stored.Answer.Model);
    }

    private static Vector<double> Vector(Visit visit) => Vector<double>.Build.Dense(visit.Model);

    /// <summary>The noise has an rms of exactly <paramref name="noise"/> errors.</summary>
    private static Vector<double> Data(Vector<double> exact, double noise = 1) =>
        exact + noise * Math.Sqrt(Rows) * Vector<double>.Build.Random(Rows, new Normal(new Random(1))).Normalize(2);

    private static Objective ObjectiveOf(double rounding = 0)
    {
        var objective = new Objective(Rows, [.. Enumerable.Repeat((-20.0, 20.0), Count)]);
        for (var j = 1; j < Count; j++)
        {
            objective.Roughness.Add([(j - 1, -1), (j, 1)], rounding: rounding);
        }

        return objective;
    }

    private static Linearisation Linear(Objective objective, double[] model, Vector<double> data, bool byProducts)
    {
        var residuals = data - Blur * Vector<double>.Build.Dense(model);
        var dense = new DenseLinearisation(objective, model);
        var krylov = new KrylovLinearisation(objective, model);
        krylov.Add(new Products(Blur), [.. residuals]);
        dense.Add(residuals.ToArray(), Blur.ToColumnMajorArray());
        return byProducts ? krylov : dense;
    }

    private static Search Run(Func<double[], Linearisation> linearise, Goal goal, Func<Search, Search>? between = null)
    {
        var search = new Search(new double[Count]);
        while (!search.IsDone)
        {
            search = search.Next(linearise(search.Trial), search.Trials, goal);
            search = between?.Invoke(search) ?? search;
        }

        return search;
    }

    private sealed class Products(Matrix<double> matrix) : IJacobian
    {
        public void Multiply(ReadOnlySpan<double> step, Span<double> change) =>
            (matrix * Vector<double>.Build.Dense(step.ToArray())).AsArray().CopyTo(change);

        public void AddTransposed(ReadOnlySpan<double> values, Span<double> sum) =>
            EmCluster.Numerics.Vectors.AddScaled(1, (Vector<double>.Build.Dense(values.ToArray()) * matrix).AsArray(), sum);
    }
}
