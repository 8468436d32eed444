using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Numerics;

namespace EmCluster.Sheets;

/// <summary>Restarted GMRES (Saad and Schultz 1986), which leaves it to its caller to say when the answer is good enough.</summary>
/// <param name="apply">Writes the operator's product with its first argument into its second.</param>
/// <param name="right">The right-hand side.</param>
internal sealed class Gmres(Action<ComplexVector[], ComplexVector[]> apply, ComplexVector[] right)
{
    public const long BytesForBasis = 400 << 20;

    private const double FirstResidual = 1e-2;
    private const double Exact = 1e-13;

    private readonly int restart = (int)Math.Clamp(BytesForBasis / ((long)right.Length * Unsafe.SizeOf<ComplexVector>()), 30, 300);
    private readonly List<ComplexVector[]> basis = [];
    private readonly List<Complex[]> triangle = [];
    private readonly List<(Complex Cos, double Sin)> rotations = [];
    private readonly List<Complex> projected = [];

    /// <summary>The products taken so far.</summary>
    public int Products { get; private set; }

    /// <summary>
    /// The solution each time that the residual has fallen tenfold, and once more if it is exact or the products run out.
    /// The array is used again for the next.
    /// </summary>
    public IEnumerable<(ComplexVector[] Solution, double Residual, bool IsExact)> Iterate(int mostProducts, CancellationToken cancel)
    {
        var (start, solution) = (new ComplexVector[right.Length], new ComplexVector[right.Length]);
        var (size, target) = (Math.Sqrt(Dot(right, right).Real), FirstResidual);
        if (size == 0)
        {
            yield return (solution, 0, true);
            yield break;
        }

        Restart(start);
        while (true)
        {
            cancel.ThrowIfCancellationRequested();
            var residual = Step() / size;
            var isLast = !(residual > Exact) || Products >= mostProducts;
            if (residual <= target || isLast)
            {
                start.CopyTo(solution, 0);
                AddCorrection(solution);
                yield return (solution, residual, residual <= Exact);
                target = residual / 10;
            }

            if (isLast)
            {
                yield break;
            }

            if (triangle.Count == restart)
            {
                AddCorrection(start);
                Restart(start);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex Dot(ComplexVector[] a, ComplexVector[] b)
    {
        ComplexVector byReal = default, byImaginary = default;
        for (var i = 0; i < a.Length; i++)
        {
            byReal = ComplexVector.MultiplyAdd(b[i], a[i].Re, byReal);
            byImaginary = ComplexVector.MultiplyAdd(b[i], a[i].Im, byImaginary);
        }

        return (byReal - byImaginary.TimesI()).Sum();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddMultiple(ComplexVector[] sum, ComplexVector factor, ComplexVector[] term)
    {
        for (var i = 0; i < sum.Length; i++)
        {
            sum[i] = ComplexVector.MultiplyAdd(term[i], factor, sum[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Normalise(ComplexVector[] vector)
    {
        var length = Math.Sqrt(Dot(vector, vector).Real);
        var factor = Vector512.Create(length > 0 ? 1 / length : 0);
        foreach (ref var entry in vector.AsSpan())
        {
            entry *= factor;
        }

        return length;
    }

    private ComplexVector[] Vector(int index)
    {
        if (index == basis.Count)
        {
            basis.Add(new ComplexVector[right.Length]);
        }

        return basis[index];
    }

    private void Restart(ComplexVector[] start)
    {
        if (Products > 0)
        {
            apply(start, Vector(0));
        }

        AddMultiple(Vector(0), -Complex.One, right);
        triangle.Clear();
        rotations.Clear();
        projected.Clear();
        projected.Add(-Normalise(basis[0]));
    }

    /// <summary>One step of Arnoldi's process, with Givens rotations; returns the length of the residual.</summary>
    private double Step()
    {
        var step = triangle.Count;
        var (next, column) = (Vector(step + 1), new Complex[step + 1]);
        apply(basis[step], next);
        Products++;
        for (var i = 0; i <= step; i++)
        {
            AddMultiple(next, -(column[i] = Dot(basis[i], next)), basis[i]);
        }

        foreach (var (i, (c, s)) in rotations.Index())
        {
            (column[i], column[i + 1]) = (Complex.Conjugate(c) * column[i] + s * column[i + 1], c * column[i + 1] - s * column[i]);
        }

        var below = Normalise(next);
        var length = double.Hypot(column[step].Magnitude, below);
        var (cos, sin) = (column[step] / length, below / length);
        column[step] = length;
        rotations.Add((cos, sin));
        triangle.Add(column);
        projected.Add(-sin * projected[step]);
        projected[step] *= Complex.Conjugate(cos);
        return projected[^1].Magnitude;
    }

    private void AddCorrection(ComplexVector[] solution)
    {
        var amounts = projected.ToArray();
        for (var j = triangle.Count - 1; j >= 0; j--)
        {
            var amount = amounts[j] / triangle[j][j];
            AddMultiple(solution, amount, basis[j]);
            for (var i = 0; i < j; i++)
            {
                amounts[i] -= amount * triangle[j][i];
            }
        }
    }
}
