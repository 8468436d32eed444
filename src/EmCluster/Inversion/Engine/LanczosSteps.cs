using System.Runtime.CompilerServices;
using EmCluster.Numerics;

namespace EmCluster.Inversion.Engine;

/// <summary>
/// Conjugate gradients for all weights and dampings at once. With the roughness's matrix factored as K = LLᵀ, D = K and y = Lᵀs, a
/// step solves (A + (weight + damping) I) y = b + weight · g, where A = L⁻¹(JᵀJ + P)L⁻ᵀ, and b and g are the downhill directions of
/// the misfit and the roughness. Shifting A does not change its Krylov space of b and g, so one orthonormal basis V of that, built by
/// the band Lanczos process, serves every step, and VᵀAV has five diagonals. The data constrain few combinations of the parameters, so
/// the basis stays far smaller than either the data or the model.
/// </summary>
internal sealed class LanczosSteps : ISteps
{
    // A roughness does not see a uniform change, so K is made regular with this share of its mean diagonal. That only damps steps.
    private const double Ridge = 1e-5;

    // A step is exact enough when at most this share of the merit could still be gained.
    private const double Tolerance = 0.003;

    // What is left of a vector after this much has cancelled is rounding, and no new direction.
    private const double Exhausted = 1e-10;

    private const int Starts = 2;
    private const int LeastGrowth = 8;
    private const int MostVectors = 1500;

    private readonly KrylovLinearisation here;
    private readonly BandMatrix factor;
    private readonly int[] held;
    private readonly double misfit;
    private readonly double roughness;
    private readonly List<double[]> basis = [];
    private readonly double[] misfitSide;
    private readonly double[] roughnessSide;

    // For each vector that has been multiplied, its column of VᵀAV from the diagonal down.
    private readonly List<double[]> columns = [];

    public LanczosSteps(KrylovLinearisation here, double[] touching, double likelyWeight)
    {
        this.here = here;
        var (objective, model) = (here.Objective, here.Model);
        var fitting = here.Downhill.ToArray();
        var smoothing = new double[model.Length];
        factor = new(model.Length, objective.Roughness.Bandwidth);
        misfit = here.Loss + objective.Prior.AddTo(null, fitting, model, model);
        roughness = objective.Roughness.AddTo(factor, smoothing, model, touching);

        var all = Enumerable.Range(0, model.Length);
        var ridge = Ridge * all.Average(p => factor[p, p]) + double.Epsilon;
        for (var p = 0; p < model.Length; p++)
        {
            factor[p, p] += ridge;
        }

        held = [.. all.Where(p => objective.IsBlocked(p, model[p], fitting[p] + likelyWeight * smoothing[p]))];
        Array.ForEach(held, p => factor.Hold(p, 0, smoothing));
        factor.Factor();
        misfitSide = Extend(Lowered(fitting));
        roughnessSide = Extend(Lowered(smoothing));
        Grow();
    }

    public double[] Model(double weight, double damping)
    {
        var step = new double[here.Model.Length];
        foreach (var (coefficient, vector) in Solve(weight, damping).Coefficients.Zip(basis))
        {
            Vectors.AddScaled(coefficient, vector, step);
        }

        factor.SolveUpper(step);
        return here.After(step);
    }

    public double ExpectedLoss(double weight)
    {
        // The merit does not tell a prior's part from the loss, so then it takes a pass over J.
        if (!here.Objective.Prior.IsEmpty)
        {
            return here.ExpectedLoss(Model(weight, 0));
        }

        var (y, merit, _) = Solve(weight, 0);
        var roughnessAfter = roughness - 2 * Vectors.Dot(roughnessSide, y) + Vectors.Dot(y, y);
        return merit - weight * roughnessAfter;
    }

    public double? LogEvidence(double weight)
    {
        var (_, merit, matrix) = Solve(weight, 0);
        return (matrix.Size * Math.Log(weight) - here.Objective.DataCount * Math.Log(merit) - matrix.LogDeterminant) / 2;
    }

    /// <summary>The equations' residual lies along the vectors that are still to be multiplied, and bounds what is left to gain.</summary>
    public bool Improve(double weight)
    {
        var (y, merit, _) = Solve(weight, 0);
        var residual = new double[Starts];
        for (var j = Math.Max(0, y.Length - Starts); j < y.Length; j++)
        {
            for (var i = y.Length; i < j + columns[j].Length; i++)
            {
                residual[i - y.Length] += columns[j][i - j] * y[j];
            }
        }

        return Vectors.Dot(residual, residual) / weight > Tolerance * merit && Grow();
    }

    /// <summary>Lengthens the basis by a quarter; false if it can grow no more.</summary>
    private bool Grow()
    {
        var before = columns.Count;
        var wanted = Math.Min(MostVectors, before + Math.Max(LeastGrowth, before / 4));
        while (columns.Count < Math.Min(wanted, basis.Count))
        {
            var steps = basis[columns.Count..].Select(vector => vector.ToArray()).ToArray();
            Array.ForEach(steps, step => factor.SolveUpper(step));
            foreach (var (step, product) in steps.Zip(here.NormalProducts(steps)))
            {
                here.Objective.Prior.AddProduct(step, product);
                columns.Add(Extend(Lowered(product))[columns.Count..]);
            }
        }

        return columns.Count > before;
    }

    /// <summary>L⁻¹ times the free part of a vector, in its place.</summary>
    private double[] Lowered(double[] vector)
    {
        Array.ForEach(held, p => vector[p] = 0);
        factor.SolveLower(vector);
        return vector;
    }

    /// <summary>Adds what is new in a vector to the basis, and returns the vector's coordinates in that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Extend(double[] vector)
    {
        var length = Math.Sqrt(Vectors.Dot(vector, vector));
        var coordinates = new double[basis.Count + 1];

        // Nearly all of it lies along the latest vectors. With that gone, one pass over the rest leaves only rounding.
        foreach (var first in (ReadOnlySpan<int>)[Math.Max(0, basis.Count - 2 * Starts), 0])
        {
            for (var i = first; i < basis.Count; i++)
            {
                var along = Vectors.Dot(basis[i], vector);
                Vectors.AddScaled(-along, basis[i], vector);
                coordinates[i] += along;
            }
        }

        var left = Math.Sqrt(Vectors.Dot(vector, vector));
        if (!(left > Exhausted * length))
        {
            return coordinates[..^1];
        }

        coordinates[^1] = left;
        for (var p = 0; p < vector.Length; p++)
        {
            vector[p] /= left;
        }

        basis.Add(vector);
        return coordinates;
    }

    /// <summary>The step within the basis, the merit that is expected of it if it is undamped, and the factor of its equations.</summary>
    private (double[] Coefficients, double Merit, BandMatrix Matrix) Solve(double weight, double damping)
    {
        var matrix = new BandMatrix(columns.Count, Starts);
        for (var j = 0; j < columns.Count; j++)
        {
            for (var i = j; i < Math.Min(columns.Count, j + columns[j].Length); i++)
            {
                matrix[i, j] = columns[j][i - j];
            }

            matrix[j, j] += weight + damping;
        }

        var side = new double[columns.Count];
        Vectors.AddScaled(1, misfitSide, side);
        Vectors.AddScaled(weight, roughnessSide, side);
        var y = side.ToArray();
        matrix.Factor();
        matrix.Solve(y);
        var before = misfit + weight * roughness;
        return (y, Math.Max(before - Vectors.Dot(side, y), 1e-12 * before + double.Epsilon), matrix);
    }
}
