namespace EmCluster.Inversion.Engine;

/// <summary>All that the engine knows of the physics. Data and predictions are divided by their errors.</summary>
internal interface ILeastSquares
{
    int Rows { get; }

    /// <summary>How many of the rows are data; the others are always zero.</summary>
    int DataCount { get; }

    /// <summary>
    /// Fills observed less predicted, and the predictions' derivatives, which run over the rows for each parameter in turn.
    /// </summary>
    void Evaluate(ReadOnlySpan<double> parameters, Span<double> residuals, Span<double> jacobian);
}

/// <summary>What is minimised: the data's loss, plus a prior, plus a roughness whose weight is chosen on the way.</summary>
/// <param name="Data">The data.</param>
/// <param name="Bounds">The least and the greatest value of each parameter; equal for one that is fixed.</param>
/// <param name="Prior">A penalty of fixed weight.</param>
internal sealed record Objective(ILeastSquares Data, (double Least, double Most)[] Bounds, Penalty Prior)
{
    /// <summary>A robust loss is the square up to this many errors, and grows as the logarithm beyond.</summary>
    public const double RobustBend = 2.5;

    public Penalty Roughness { get; init; } = Penalty.None(Bounds.Length);

    public bool IsRobust { get; init; }

    public static double RobustLoss(double residual) => Math.Abs(residual) <= RobustBend ? residual * residual
        : RobustBend * RobustBend * (1 + 2 * Math.Log(Math.Abs(residual) / RobustBend));

    public double[] Clamp(IEnumerable<double> parameters) =>
        [.. parameters.Select((value, i) => Math.Clamp(value, Bounds[i].Least, Bounds[i].Most))];
}

/// <summary>Σ Weights·(p − Centres)², plus the squared differences between neighbours among the first <paramref name="Chained"/>.</summary>
internal sealed record Penalty(double[] Weights, double[] Centres, int Chained = 0)
{
    public static Penalty None(int parameters) => new(new double[parameters], new double[parameters]);

    public double Of(ReadOnlySpan<double> p)
    {
        var sum = 0.0;
        for (var i = 0; i < p.Length; i++)
        {
            sum += Weights[i] * (p[i] - Centres[i]) * (p[i] - Centres[i]);
            sum += i > 0 && i < Chained ? (p[i] - p[i - 1]) * (p[i] - p[i - 1]) : 0;
        }

        return sum;
    }

    /// <summary>
    /// Adds a multiple of the penalty to the lower triangle and the right side of the normal equations for a step from p.
    /// </summary>
    public void AddTo(Span<double> matrix, Span<double> downhill, ReadOnlySpan<double> p, double scale)
    {
        var n = p.Length;
        for (var i = 0; i < n; i++)
        {
            matrix[i * n + i] += scale * Weights[i];
            downhill[i] += scale * Weights[i] * (Centres[i] - p[i]);
            if (i > 0 && i < Chained)
            {
                matrix[i * n + i] += scale;
                matrix[(i - 1) * n + i - 1] += scale;
                matrix[i * n + i - 1] -= scale;
                downhill[i] -= scale * (p[i] - p[i - 1]);
                downhill[i - 1] += scale * (p[i] - p[i - 1]);
            }
        }
    }
}
