using System.Runtime.CompilerServices;

namespace EmCluster.Gds;

/// <summary>Non-negative least squares (Lawson and Hanson 1974, chapter 23). A fit may start from an earlier one.</summary>
internal sealed class NonNegativeFit(ScaledMatrix matrix)
{
    private readonly UpdatedQr factors = new(matrix.Rows, matrix.Rows);
    private readonly List<(int Column, double Value)> used = [];
    private readonly double[] trial = new double[matrix.Rows];
    private readonly double[] column = Lanes.Vector(matrix.Rows);

    // Infinite for the columns in use, so that pricing passes over them.
    private readonly double[] costs = new double[matrix.Scales.Length];

    /// <summary>The data less the last fit.</summary>
    public double[] Residual { get; } = Lanes.Vector(matrix.Rows);

    /// <summary>The columns of the last fit, with their coefficients.</summary>
    public (int Column, double Value)[] Solution => [.. used];

    /// <summary>Fits padded data, and returns the length of the residual.</summary>
    public double Fit(double[] data, ReadOnlySpan<(int Column, double Value)> start = default)
    {
        used.ForEach(entry => costs[entry.Column] = 0);
        used.Clear();
        factors.Clear();
        foreach (var (index, value) in start)
        {
            TryUse(index, value);
        }

        var (rounding, misfit) = (1e-12 * Lanes.Length(data), Settle(data));
        for (var before = double.PositiveInfinity; misfit < before && TryEnter(1e-8 * misfit + rounding);)
        {
            (before, misfit) = (misfit, Settle(data));
        }

        return misfit;
    }

    private bool TryEnter(double least)
    {
        var (best, _) = matrix.Price(Residual, costs, matrix.Likely, least);
        best = best >= 0 ? best : matrix.Price(Residual, costs, matrix.Columns, least).Column;
        return best >= 0 && TryUse(best, 0);
    }

    private bool TryUse(int index, double value)
    {
        matrix.Column(index, column);
        if (!factors.TryAdd(column))
        {
            return false;
        }

        used.Add((index, value));
        costs[index] = double.PositiveInfinity;
        return true;
    }

    /// <summary>Moves towards the best fit by the columns in use, dropping each whose coefficient reaches zero on the way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Settle(double[] data)
    {
        while (true)
        {
            var (misfit, step, blocking) = (factors.Solve(data, trial, Residual), 1.0, -1);
            for (var k = 0; k < used.Count; k++)
            {
                if (trial[k] < 0 && used[k].Value / (used[k].Value - trial[k]) is var reach && reach <= step)
                {
                    (step, blocking) = (reach, k);
                }
            }

            for (var k = 0; k < used.Count; k++)
            {
                used[k] = (used[k].Column, Math.Max(0, used[k].Value + step * (trial[k] - used[k].Value)));
            }

            if (blocking < 0)
            {
                return misfit;
            }

            costs[used[blocking].Column] = 0;
            used.RemoveAt(blocking);
            factors.RemoveAt(blocking);
        }
    }
}
