using EmCluster.Inversion.Engine;

namespace EmCluster.Inversion.Interfaces;

/// <summary>A sum of squares as a function of a step s from a model: Value − 2 Downhill·s + s·Matrix·s.</summary>
internal sealed class Quadratic(int count)
{
    public double Value { get; set; }

    public double[] Downhill { get; } = new double[count];

    /// <summary>By rows; only the lower triangle is kept.</summary>
    public double[] Matrix { get; } = new double[count * count];

    /// <summary>Adds weight·(residual − row·s)².</summary>
    public void Add(ReadOnlySpan<(int Parameter, double Slope)> row, double residual, double weight = 1)
    {
        Value += weight * residual * residual;
        foreach (var (i, first) in row)
        {
            Downhill[i] += weight * first * residual;
            foreach (var (j, second) in row)
            {
                Matrix[i * count + j] += j <= i ? weight * first * second : 0;
            }
        }
    }

    /// <summary>This plus a multiple of another.</summary>
    public Quadratic Plus(double weight, Quadratic other)
    {
        var sum = new Quadratic(count) { Value = Value + weight * other.Value };
        for (var i = 0; i < count; i++)
        {
            sum.Downhill[i] = Downhill[i] + weight * other.Downhill[i];
        }

        for (var i = 0; i < Matrix.Length; i++)
        {
            sum.Matrix[i] = Matrix[i] + weight * other.Matrix[i];
        }

        return sum;
    }

    /// <summary>A copy whose slope is that at the end of a step of some parameters.</summary>
    public Quadratic Holding(IReadOnlyDictionary<int, double> steps)
    {
        var moved = steps.Count == 0 ? this : Plus(0, this);
        foreach (var (j, step) in steps)
        {
            for (var i = 0; i < count; i++)
            {
                moved.Downhill[i] -= step * Matrix[Math.Max(i, j) * count + Math.Min(i, j)];
            }
        }

        return moved;
    }

    public double At(double[] step)
    {
        var value = Value;
        for (var i = 0; i < count; i++)
        {
            value += step[i] * (2 * SmallMatrix.Dot(Matrix.AsSpan(i * count, i), step) + Matrix[i * count + i] * step[i] - 2 * Downhill[i]);
        }

        return value;
    }

    /// <summary>The step to the least of this plus damping·|s|², with some parameters held.</summary>
    public Minimum Minimise(Predicate<int> isHeld, double damping = 0)
    {
        var (factor, free) = (Matrix.ToArray(), Enumerable.Range(0, count).Select(i => !isHeld(i)).ToArray());
        for (var i = 0; i < count; i++)
        {
            for (var j = 0; j < i; j++)
            {
                factor[i * count + j] *= free[i] && free[j] ? 1 : 0;
            }

            factor[i * count + i] = free[i] ? factor[i * count + i] + damping : 1;
        }

        SmallMatrix.Factor(factor, count);
        return new(factor, free, Downhill);
    }
}

/// <summary>Where a <see cref="Quadratic"/> is least, and its curvature there.</summary>
internal sealed class Minimum
{
    private readonly double[] factor;
    private readonly bool[] free;

    public Minimum(double[] factor, bool[] free, double[] downhill)
    {
        (this.factor, this.free) = (factor, free);
        Step = Solve(i => downhill[i]);
    }

    public double[] Step { get; }

    public double LogDeterminant => -2 * free.Select((_, i) => Math.Log(factor[i * free.Length + i])).Sum();

    /// <summary>A row of the inverse of the matrix; zero for what is held.</summary>
    public double[] Inverse(int row) => Solve(i => i == row ? 1 : 0);

    private double[] Solve(Func<int, double> side)
    {
        double[] solution = [.. free.Select((isFree, i) => isFree ? side(i) : 0)];
        SmallMatrix.Solve(factor, solution);
        return solution;
    }
}
