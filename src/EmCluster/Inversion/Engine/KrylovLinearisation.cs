using EmCluster.Numerics;

namespace EmCluster.Inversion.Engine;

/// <summary>Some rows of a Jacobian, known by their products. Few enough to stay in the processor's cache are best.</summary>
internal interface IJacobian
{
    /// <summary>change = J · step.</summary>
    void Multiply(ReadOnlySpan<double> step, Span<double> change);

    /// <summary>sum += Jᵀ · values.</summary>
    void AddTransposed(ReadOnlySpan<double> values, Span<double> sum);
}

/// <summary>For thousands of parameters: JᵀJ is never formed, and the steps come from products with J.</summary>
internal sealed class KrylovLinearisation(Objective objective, double[] model) : Linearisation(objective, model)
{
    private readonly List<(IJacobian Rows, double[] Weights, double[] Scratch)> parts = [];

    /// <summary>Jᵀr.</summary>
    public double[] Downhill { get; } = new double[model.Length];

    /// <summary>Takes in some of the data. Those whose residual is null are left out.</summary>
    public void Add(IJacobian rows, IReadOnlyList<double?> residuals)
    {
        var weights = new double[residuals.Count];
        var weighted = new double[residuals.Count];
        for (var row = 0; row < weights.Length; row++)
        {
            if (residuals[row] is { } residual)
            {
                Loss += Objective.LossOf(residual);
                weights[row] = Math.Pow(Objective.ScaleOf(residual), 2);
                weighted[row] = weights[row] * residual;
            }
        }

        rows.AddTransposed(weighted, Downhill);
        parts.Add((rows, weights, weighted));
        Loss = double.IsFinite(Loss + Downhill.Sum()) ? Loss : double.PositiveInfinity;
    }

    public override double ExpectedLoss(double[] other)
    {
        var step = StepTo(other);
        var loss = Loss - 2 * Vectors.Dot(Downhill, step);
        foreach (var (rows, weights, change) in parts)
        {
            rows.Multiply(step, change);
            for (var row = 0; row < change.Length; row++)
            {
                loss += weights[row] * change[row] * change[row];
            }
        }

        return loss;
    }

    public override ISteps Steps(double[] touching, double likelyWeight) => new LanczosSteps(this, touching, likelyWeight);

    /// <summary>JᵀJ times each step, in one pass over J.</summary>
    public double[][] NormalProducts(double[][] steps)
    {
        var sums = Array.ConvertAll(steps, step => new double[step.Length]);
        foreach (var (rows, weights, change) in parts)
        {
            for (var i = 0; i < steps.Length; i++)
            {
                rows.Multiply(steps[i], change);
                for (var row = 0; row < change.Length; row++)
                {
                    change[row] *= weights[row];
                }

                rows.AddTransposed(change, sums[i]);
            }
        }

        return sums;
    }
}
