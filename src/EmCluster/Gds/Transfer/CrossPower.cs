using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace EmCluster.Gds;

/// <summary>Small Hermitian matrices of summed products conj(vᵢ)·vₖ.</summary>
internal static class CrossPower
{
    /// <summary>Adds the products of as many of the values as the matrix has rows.</summary>
    public static void Add(Complex[,] sums, ReadOnlySpan<Complex> values, double weight)
    {
        for (var i = 0; i < sums.GetLength(0); i++)
        {
            for (var k = 0; k < sums.GetLength(0); k++)
            {
                sums[i, k] += weight * Complex.Conjugate(values[i]) * values[k];
            }
        }
    }

    /// <summary>The inverse of the leading block; null if those channels are all but dependent, or one is dead.</summary>
    public static Complex[,]? Inverse(Complex[,] sums, int size)
    {
        var block = Matrix<Complex>.Build.Dense(size, size, (i, k) => sums[i, k]);
        return block.Determinant().Real > 1e-9 * Math.Pow(block.Trace().Real / size, size) ? block.Inverse().ToArray() : null;
    }

    /// <summary>Σ vᵢ·matrix[i, k]·conj(vₖ).</summary>
    public static double Form(Complex[,] matrix, ReadOnlySpan<Complex> values)
    {
        var sum = Complex.Zero;
        for (var i = 0; i < matrix.GetLength(0); i++)
        {
            for (var k = 0; k < matrix.GetLength(0); k++)
            {
                sum += values[i] * matrix[i, k] * Complex.Conjugate(values[k]);
            }
        }

        return sum.Real;
    }
}
