using System.Buffers;

namespace EmCluster.Inversion.Engine;

/// <summary>An objective at one model, with the Gauss–Newton picture of its surroundings.</summary>
internal sealed class Linearisation
{
    // Keeps the equations regular where neither data nor penalties see a parameter.
    private const double LeastDamping = 1e-9;

    private readonly double[] normal;
    private readonly double[] downhill;
    private readonly int n;

    public Linearisation(Objective objective, double[] parameters)
    {
        var rows = objective.Data.Rows;
        (Objective, Parameters, Residuals, n) = (objective, parameters, new double[rows], parameters.Length);
        (normal, downhill) = (new double[n * n], new double[n]);
        var jacobian = ArrayPool<double>.Shared.Rent(rows * n);
        objective.Data.Evaluate(parameters, Residuals, jacobian.AsSpan(0, rows * n));
        var weighted = objective.IsRobust ? Reweigh(jacobian) : Residuals;
        Loss = objective.IsRobust ? Residuals.Sum(Objective.RobustLoss) : SmallMatrix.Dot(Residuals, Residuals);
        for (var i = 0; i < n; i++)
        {
            var column = jacobian.AsSpan(i * rows, rows);
            downhill[i] = SmallMatrix.Dot(column, weighted);
            for (var j = 0; j <= i; j++)
            {
                normal[i * n + j] = SmallMatrix.Dot(column, jacobian.AsSpan(j * rows, rows));
            }
        }

        ArrayPool<double>.Shared.Return(jacobian);
        Loss = double.IsFinite(Loss + downhill.Sum()) ? Loss : double.PositiveInfinity;
    }

    public Objective Objective { get; }

    public double[] Parameters { get; }

    public double[] Residuals { get; }

    /// <summary>χ², or its robust counterpart; infinite where the data cannot be predicted.</summary>
    public double Loss { get; }

    public double Rms => RmsOf(Loss);

    public double RmsOf(double loss) => Math.Sqrt(Math.Max(0, loss) / Objective.Data.DataCount);

    /// <summary>The whole objective, with this weight on the roughness.</summary>
    public double Merit(double weight) => Loss + Penalties(Parameters, weight);

    public double Penalties(double[] model, double weight) => Objective.Prior.Of(model) + weight * Objective.Roughness.Of(model);

    /// <summary>The loss that the linearised data would have at another model.</summary>
    public double ExpectedLoss(double[] model)
    {
        Span<double> step = stackalloc double[n];
        var loss = Loss;
        for (var i = 0; i < n; i++)
        {
            step[i] = model[i] - Parameters[i];
            loss += step[i] * (2 * SmallMatrix.Dot(normal.AsSpan(i * n, i), step) + normal[i * n + i] * step[i] - 2 * downhill[i]);
        }

        return loss;
    }

    /// <summary>The model within the bounds that a damped Gauss–Newton step leads to.</summary>
    public double[] Step(double weight, double damping)
    {
        var (matrix, model) = (ArrayPool<double>.Shared.Rent(n * n), new double[n]);
        Factor(matrix, model, weight, damping);
        SmallMatrix.Solve(matrix, model);
        ArrayPool<double>.Shared.Return(matrix);
        for (var i = 0; i < n; i++)
        {
            model[i] = Math.Clamp(Parameters[i] + model[i], Objective.Bounds[i].Least, Objective.Bounds[i].Most);
        }

        return model;
    }

    /// <summary>The parameters' covariance under the data and the prior, by rows. Fixed parameters have none.</summary>
    public double[] Covariance()
    {
        var (matrix, covariance) = (new double[n * n], new double[n * n]);
        Factor(matrix, new double[n], 0, 0, holdAtBounds: false);
        for (var i = 0; i < n; i++)
        {
            covariance[i * n + i] = Objective.Bounds[i].Least < Objective.Bounds[i].Most ? 1 : 0;
            SmallMatrix.Solve(matrix, covariance.AsSpan(i * n, n));
        }

        return covariance;
    }

    private void Factor(Span<double> matrix, Span<double> side, double weight, double damping, bool holdAtBounds = true)
    {
        normal.CopyTo(matrix);
        downhill.CopyTo(side);
        Objective.Prior.AddTo(matrix, side, Parameters, 1);
        Objective.Roughness.AddTo(matrix, side, Parameters, weight);
        for (var i = 0; i < n; i++)
        {
            var (least, most) = Objective.Bounds[i];
            if (least == most || (holdAtBounds && Parameters[i] == (side[i] > 0 ? most : least)))
            {
                for (var j = 0; j < n; j++)
                {
                    matrix[i * n + j] = matrix[j * n + i] = 0;
                }

                side[i] = 0;
            }

            matrix[i * n + i] += damping + LeastDamping;
        }

        SmallMatrix.Factor(matrix, n);
    }

    /// <summary>
    /// Scales the rows beyond the bend so that least squares has the robust loss's gradient, and returns their residuals.
    /// </summary>
    private double[] Reweigh(double[] jacobian)
    {
        var weighted = Array.ConvertAll(Residuals, residual => Math.Clamp(residual, -Objective.RobustBend, Objective.RobustBend));
        for (var row = 0; row < weighted.Length; row++)
        {
            for (var i = 0; weighted[row] != Residuals[row] && i < n; i++)
            {
                jacobian[i * weighted.Length + row] *= weighted[row] / Residuals[row];
            }
        }

        return weighted;
    }
}
