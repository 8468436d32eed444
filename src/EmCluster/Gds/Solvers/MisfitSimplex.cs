using System.Runtime.CompilerServices;

namespace EmCluster.Gds;

/// <summary>
/// The revised simplex method for linear programmes in x ≥ 0 and the misfit M = Σ|A x − d|: first the least M, then, from that
/// basis, the least cost within a budget on M.
/// </summary>
/// <remarks>
/// The rows are A x + u − v = d and Σu + Σv + s = budget. Variables are numbered x, u, v, s. While M is minimised the budget is
/// zero and s = −M is free.
/// </remarks>
internal sealed class MisfitSimplex
{
    private const double Optimal = 1e-10, LeastPivot = 1e-9, Nudge = 1e-13, Drift = 1e-9;

    private readonly ScaledMatrix matrix;
    private readonly int rows, columns, slack;
    private readonly double shortfall, size;
    private readonly int[] basis;
    private readonly double[][] inverse;
    private readonly double[] target, values, dual, entering, direction;

    // Each variable's cost, and the same with infinity for those in the basis. The x have their own, padded for pricing.
    private readonly double[] costs, prices, columnPrices;
    private bool isBudgeted;

    /// <summary>Starts from x = 0. With <paramref name="excessOnly"/>, M counts only the rows where A x is above d.</summary>
    public MisfitSimplex(ScaledMatrix matrix, ReadOnlySpan<double> data, bool excessOnly = false)
    {
        (this.matrix, rows, columns, shortfall) = (matrix, matrix.Rows, matrix.Columns, excessOnly ? 0 : 1);
        (slack, basis, inverse) = (columns + 2 * rows, new int[rows + 1], new double[rows + 1][]);
        (target, values, dual, entering, direction) = (Row(), Row(), Row(), Row(), Row());
        (costs, prices, columnPrices) = (new double[slack + 1], new double[2 * rows + 1], new double[matrix.Scales.Length]);
        data[..rows].CopyTo(target);
        size = Math.Max(Lanes.Length(target), double.Epsilon);
        (basis[rows], inverse[rows], costs[slack]) = (slack, Row(), -1);
        inverse[rows][rows] = 1;
        for (var i = 0; i < rows; i++)
        {
            (basis[i], inverse[i]) = (columns + i + (data[i] < 0 ? rows : 0), Row());
            (inverse[i][i], inverse[rows][i]) = data[i] < 0 ? (-1, 1) : (1, -shortfall);
        }
    }

    /// <summary>Whether every programme so far reached its optimum within the limit on pivots.</summary>
    public bool Converged { get; private set; } = true;

    /// <summary>The least M, or the first that is no more than <paramref name="enough"/>.</summary>
    public double LeastMisfit(double enough = 0)
    {
        Optimise(enough);
        return Math.Max(0, -values[rows]);
    }

    /// <summary>The x of least cost whose M is within a budget, which <see cref="LeastMisfit"/> must have reached.</summary>
    public double[] Cheapest(ReadOnlySpan<double> columnCosts, double budget)
    {
        for (var j = 0; j < columns; j++)
        {
            costs[j] = columnCosts[j] * matrix.Scales[j];
        }

        (costs[slack], target[rows], isBudgeted) = (0, budget, true);
        Optimise(double.NegativeInfinity);
        var x = new double[columns];
        for (var i = 0; i <= rows; i++)
        {
            if (basis[i] < columns && values[i] > 10 * Nudge * size)
            {
                x[basis[i]] = values[i] * matrix.Scales[basis[i]];
            }
        }

        return x;
    }

    private double[] Row() => Lanes.Vector(rows + 1);

    private ref double PriceOf(int variable) => ref variable < columns ? ref columnPrices[variable] : ref prices[variable - columns];

    private void Optimise(double enough)
    {
        costs.AsSpan(0, columns).CopyTo(columnPrices);
        costs.AsSpan(columns).CopyTo(prices);
        Array.ForEach(basis, variable => PriceOf(variable) = double.PositiveInfinity);
        Recompute();
        for (var (pivots, stale) = (0, 0); pivots < 1000 + 200 * rows; pivots++, stale++)
        {
            var (variable, gain) = isBudgeted || -values[rows] > enough ? ChooseEntering() : (-1, 0);
            var isDone = variable < 0 || !TryExchange(variable, gain);
            if (isDone && (stale == 0 || !HasDrifted()))
            {
                Converged &= variable < 0;
                return;
            }

            if (isDone || stale > 200 + 2 * rows)
            {
                Reinvert();
                stale = -1;
            }
        }

        Converged = false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Variable, double Gain) ChooseEntering()
    {
        var (best, gain) = (-1, Optimal * Lanes.Length(dual));
        for (var k = 0; k < prices.Length; k++)
        {
            var own = (k < rows ? dual[k] + shortfall * dual[rows] : k < 2 * rows ? dual[rows] - dual[k - rows] : dual[rows]) - prices[k];
            if (own > gain)
            {
                (best, gain) = (columns + k, own);
            }
        }

        // The residuals cost nothing to price, and most pivots only change the sign of one.
        var found = best >= 0 && isBudgeted ? (Column: -1, Gain: 0)
            : matrix.Price(dual, columnPrices, isBudgeted ? columns : matrix.Likely, gain);
        found = found.Column >= 0 || best >= 0 || isBudgeted ? found : matrix.Price(dual, columnPrices, columns, gain);
        return found.Column >= 0 ? found : (best, gain);
    }

    private bool TryExchange(int variable, double gain)
    {
        FindDirection(variable);
        var leaving = ChooseLeaving();
        if (leaving < 0)
        {
            return false;
        }

        var step = values[leaving] / direction[leaving];
        Lanes.AddScaled(values, -step, direction);
        PriceOf(basis[leaving]) = costs[basis[leaving]];
        (values[leaving], basis[leaving], PriceOf(variable)) = (step, variable, double.PositiveInfinity);
        Pivot(leaving);
        Lanes.AddScaled(dual, -gain, inverse[leaving]);
        return true;
    }

    /// <summary>Harris's ratio test, which takes the largest pivot among near ties. Zeros are nudged up, so that no step is nil.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ChooseLeaving()
    {
        var (bounded, nudge, reach, leaving) = (isBudgeted ? rows + 1 : rows, Nudge * size, double.PositiveInfinity, -1);
        var pivot = LeastPivot * Lanes.Length(direction);
        for (var i = 0; i < bounded; i++)
        {
            if (values[i] < nudge)
            {
                values[i] = nudge * (1 + i * 0.618034 % 1);
            }

            if (direction[i] > pivot && values[i] + nudge < reach * direction[i])
            {
                reach = (values[i] + nudge) / direction[i];
            }
        }

        for (var i = 0; i < bounded; i++)
        {
            if (values[i] <= reach * direction[i] && direction[i] > pivot)
            {
                (leaving, pivot) = (i, direction[i]);
            }
        }

        return leaving;
    }

    private void LoadColumn(int variable)
    {
        Array.Clear(entering);
        if (variable < columns)
        {
            matrix.Column(variable, entering);
        }
        else if (variable < columns + rows)
        {
            (entering[variable - columns], entering[rows]) = (1, shortfall);
        }
        else
        {
            // For s the first of these is the budget's row too.
            entering[variable - columns - rows] = -1;
            entering[rows] = 1;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindDirection(int variable)
    {
        LoadColumn(variable);
        var own = (variable - columns) % rows;
        for (var i = 0; i <= rows; i++)
        {
            direction[i] = variable < columns ? Lanes.Dot(inverse[i], entering)
                : inverse[i][own] * entering[own] + inverse[i][rows] * entering[rows];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pivot(int row)
    {
        Lanes.Scale(inverse[row], 1 / direction[row]);
        for (var i = 0; i <= rows; i++)
        {
            if (i != row && direction[i] != 0)
            {
                Lanes.AddScaled(inverse[i], -direction[i], inverse[row]);
            }
        }
    }

    private void Recompute()
    {
        Array.Clear(dual);
        for (var i = 0; i <= rows; i++)
        {
            values[i] = Lanes.Dot(inverse[i], target);
            Lanes.AddScaled(dual, costs[basis[i]], inverse[i]);
        }
    }

    /// <summary>Whether rounding has spoilt the equations that the values and the dual should meet.</summary>
    private bool HasDrifted()
    {
        var (residual, worst) = ((double[])target.Clone(), 0.0);
        for (var i = 0; i <= rows; i++)
        {
            LoadColumn(basis[i]);
            Lanes.AddScaled(residual, -values[i], entering);
            worst = Math.Max(worst, Math.Abs(Lanes.Dot(entering, dual) - costs[basis[i]]));
        }

        return Lanes.Length(residual) > Drift * size || worst > Drift * Lanes.Length(dual);
    }

    /// <summary>Gauss–Jordan elimination with row pivoting, the sparse columns first; so s keeps the last row.</summary>
    private void Reinvert()
    {
        var free = Enumerable.Range(0, rows + 1).ToList();
        foreach (var i in free)
        {
            Array.Clear(inverse[i]);
            inverse[i][i] = 1;
        }

        foreach (var variable in basis.OrderDescending().ToArray())
        {
            FindDirection(variable);
            var row = free.MaxBy(i => Math.Abs(direction[i]));
            free.Remove(row);
            basis[row] = variable;
            Pivot(row);
        }

        Recompute();
    }
}
