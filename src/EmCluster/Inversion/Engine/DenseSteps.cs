using System.Runtime.CompilerServices;
using EmCluster.Numerics;

namespace EmCluster.Inversion.Engine;

/// <summary>Steps by a Cholesky factorisation each, with D = I.</summary>
internal sealed class DenseSteps : ISteps
{
    // Keeps the equations regular where neither data nor penalties see a parameter.
    private const double LeastDamping = 1e-9;

    private readonly DenseLinearisation here;
    private readonly Objective objective;
    private readonly Quadratic misfit;
    private readonly Quadratic roughness;
    private readonly BandMatrix matrix;
    private readonly Dictionary<int, double> stopped = [];

    public DenseSteps(DenseLinearisation here, double[] touching)
    {
        this.here = here;
        objective = here.Objective;
        matrix = BandMatrix.Dense(touching.Length);
        roughness = Quadratic.Of(objective.Roughness, here.Model, touching);
        var prior = Quadratic.Of(objective.Prior, here.Model, here.Model);
        prior.Matrix.Add(1, here.Normal);
        Vectors.AddScaled(1, here.Downhill, prior.Downhill);
        misfit = prior with { Value = prior.Value + here.Loss };
    }

    /// <summary>A parameter that would pass a bound stops there, and the rest are solved for again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Model(double weight, double damping)
    {
        var step = new double[matrix.Size];
        stopped.Clear();
        do
        {
            Assemble(step, weight, damping);
            for (var p = 0; p < step.Length; p++)
            {
                if (objective.IsBlocked(p, here.Model[p], step[p]))
                {
                    stopped.TryAdd(p, 0);
                }
            }

            foreach (var (p, change) in stopped)
            {
                matrix.Hold(p, change, step);
            }

            matrix.Factor();
            matrix.Solve(step);
        }
        while (StopWorst(step));

        return here.After(step);
    }

    public double ExpectedLoss(double weight) => here.ExpectedLoss(Model(weight, 0));

    public double? LogEvidence(double weight) => here.RoughnessRank is { } rank
        ? (rank * Math.Log(weight) - objective.DataCount * Math.Log(Posterior(weight).Merit) - matrix.LogDeterminant) / 2
        : null;

    public bool Improve(double weight) => false;

    /// <summary>
    /// The Gaussian whose logarithm is minus half the merit. It knows of fixed parameters, but not of bounds, and holds until the next
    /// step is asked for.
    /// </summary>
    public Posterior Posterior(double weight)
    {
        var side = new double[matrix.Size];
        Assemble(side, weight, 0);
        foreach (var p in Enumerable.Range(0, side.Length).Where(objective.IsFixed))
        {
            matrix.Hold(p, 0, side);
        }

        var step = side.ToArray();
        matrix.Factor();
        matrix.Solve(step);
        var before = misfit.Value + weight * roughness.Value;
        return new(objective, matrix, step, Math.Max(before - Vectors.Dot(side, step), 1e-12 * before + double.Epsilon));
    }

    private void Assemble(double[] side, double weight, double damping)
    {
        matrix.CopyFrom(misfit.Matrix);
        matrix.Add(weight, roughness.Matrix);
        misfit.Downhill.CopyTo(side, 0);
        Vectors.AddScaled(weight, roughness.Downhill, side);
        for (var p = 0; p < side.Length; p++)
        {
            matrix[p, p] += damping + LeastDamping;
        }
    }

    /// <summary>Stops those that pass their bounds by at least half as much as the worst; false if none passes.</summary>
    private bool StopWorst(double[] step)
    {
        double Allowed(int p) => Math.Clamp(step[p], objective.Bounds[p].Least - here.Model[p], objective.Bounds[p].Most - here.Model[p]);
        var worst = 0.0;
        for (var p = 0; p < step.Length; p++)
        {
            worst = Math.Max(worst, Math.Abs(step[p] - Allowed(p)));
        }

        var before = stopped.Count;
        for (var p = 0; p < step.Length && worst > 0; p++)
        {
            if (Math.Abs(step[p] - Allowed(p)) >= worst / 2)
            {
                stopped.TryAdd(p, Allowed(p));
            }
        }

        return stopped.Count > before;
    }

    /// <summary>A function of a step s: Value − 2 Downhill·s + s·Matrix·s.</summary>
    private sealed record Quadratic(double Value, double[] Downhill, BandMatrix Matrix)
    {
        public static Quadratic Of(Penalty penalty, double[] model, double[] touching)
        {
            var downhill = new double[model.Length];
            var matrix = BandMatrix.Dense(model.Length);
            return new(penalty.AddTo(matrix, downhill, model, touching), downhill, matrix);
        }
    }
}

/// <summary>A Gaussian over the parameters.</summary>
/// <param name="Objective">Says which are fixed.</param>
/// <param name="Factor">That of the inverse of its covariance.</param>
/// <param name="Step">From the model to its mean.</param>
/// <param name="Merit">That which is expected at its mean.</param>
internal sealed record Posterior(Objective Objective, BandMatrix Factor, double[] Step, double Merit)
{
    /// <summary>The covariances of one parameter with all. Fixed parameters have none.</summary>
    public double[] Covariances(int parameter)
    {
        var row = new double[Step.Length];
        row[parameter] = Objective.IsFixed(parameter) ? 0 : 1;
        Factor.Solve(row);
        return row;
    }
}
