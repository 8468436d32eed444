using System.Runtime.CompilerServices;
using EmCluster.Numerics;

namespace EmCluster.Inversion.Engine;

/// <summary>For up to some hundreds of parameters: JᵀJ is formed, and each step is a Cholesky factorisation.</summary>
internal sealed class DenseLinearisation(Objective objective, double[] model) : Linearisation(objective, model)
{
    /// <summary>JᵀJ.</summary>
    public BandMatrix Normal { get; } = BandMatrix.Dense(model.Length);

    /// <summary>Jᵀr.</summary>
    public double[] Downhill { get; } = new double[model.Length];

    /// <summary>The number of ways in which the model can be rough. If it is given, the evidence is weighed.</summary>
    public int? RoughnessRank { get; init; }

    /// <summary>Takes in some of the data. Their derivatives run over the rows for each parameter in turn. Both are overwritten.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Span<double> residuals, Span<double> jacobian)
    {
        var rows = residuals.Length;
        for (var row = 0; row < rows; row++)
        {
            Loss += Objective.LossOf(residuals[row]);
            var scale = Objective.ScaleOf(residuals[row]);
            residuals[row] *= scale;
            for (var p = 0; scale < 1 && p < Downhill.Length; p++)
            {
                jacobian[p * rows + row] *= scale;
            }
        }

        for (var i = 0; i < Downhill.Length; i++)
        {
            var column = jacobian.Slice(i * rows, rows);
            var isSeen = column.ContainsAnyExcept(0);
            Downhill[i] += Vectors.Dot(column, residuals);
            for (var j = 0; isSeen && j <= i; j++)
            {
                Normal[i, j] += Vectors.Dot(column, jacobian[(j * rows)..]);
            }
        }

        Loss = double.IsFinite(Loss + Downhill.Sum()) ? Loss : double.PositiveInfinity;
    }

    public override double ExpectedLoss(double[] other)
    {
        var step = StepTo(other);
        return Loss - 2 * Vectors.Dot(Downhill, step) + Normal.QuadraticForm(step);
    }

    public override ISteps Steps(double[] touching, double likelyWeight) => new DenseSteps(this, touching);
}
