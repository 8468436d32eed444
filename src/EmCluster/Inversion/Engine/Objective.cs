namespace EmCluster.Inversion.Engine;

/// <summary>
/// What is minimised within the bounds: the merit, loss(data) + prior(m) + weight · roughness(m). The weight is chosen on the way.
/// </summary>
/// <param name="DataCount">How many numbers are fitted.</param>
/// <param name="Bounds">The least and the greatest value of each parameter; equal for one that is fixed.</param>
internal sealed record Objective(int DataCount, (double Least, double Most)[] Bounds)
{
    /// <summary>A robust loss is the square up to this many errors, and grows as the logarithm beyond.</summary>
    public const double RobustBend = 2.5;

    /// <summary>A penalty of fixed weight.</summary>
    public Penalty Prior { get; init; } = new();

    public Penalty Roughness { get; init; } = new();

    public bool IsRobust { get; init; }

    public static double RobustLoss(double residual) => Math.Abs(residual) <= RobustBend ? residual * residual
        : RobustBend * RobustBend * (1 + 2 * Math.Log(Math.Abs(residual) / RobustBend));

    /// <summary>Of one residual, in errors.</summary>
    public double LossOf(double residual) => IsRobust ? RobustLoss(residual) : residual * residual;

    /// <summary>The factor on a datum's row and residual with which least squares has the gradient of its loss.</summary>
    public double ScaleOf(double residual) => IsRobust && Math.Abs(residual) > RobustBend ? RobustBend / Math.Abs(residual) : 1;

    public double RmsOf(double loss) => Math.Sqrt(Math.Max(0, loss) / DataCount);

    public bool IsFixed(int parameter) => Bounds[parameter].Least == Bounds[parameter].Most;

    /// <summary>Whether a parameter cannot go the way that is downhill for it.</summary>
    public bool IsBlocked(int parameter, double value, double downhill) =>
        IsFixed(parameter) || value == (downhill > 0 ? Bounds[parameter].Most : Bounds[parameter].Least);

    /// <summary>Brings a model within the bounds, in place.</summary>
    public double[] Clamp(double[] model)
    {
        for (var p = 0; p < model.Length; p++)
        {
            model[p] = Math.Clamp(model[p], Bounds[p].Least, Bounds[p].Most);
        }

        return model;
    }
}
