using EmCluster.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace EmCluster.Tests.Numerics;

public class BandMatrixTests
{
    [Theory]
    [InlineData(1, 0)]
    [InlineData(9, 0)]
    [InlineData(3, 5)]
    [InlineData(23, 2)]
    [InlineData(40, 11)]
    [InlineData(17, 16)]
    public void It_solves_and_measures_as_a_dense_library_does(int size, int bandwidth)
    {
        var random = new Random(size);
        var band = new BandMatrix(size, bandwidth);
        var dense = Matrix<double>.Build.Dense(size, size);
        for (var i = 0; i < size; i++)
        {
            for (var j = Math.Max(0, i - bandwidth); j <= i; j++)
            {
                band[i, j] = dense[i, j] = dense[j, i] = random.NextDouble() + (i == j ? 2 * bandwidth + 1 : 0);
            }
        }

        var side = Vector<double>.Build.Dense(size, _ => random.NextDouble());
        var solution = side.ToArray();
        Assert.Equal(side * (dense * side), band.QuadraticForm(solution), tolerance: 1e-10);
        band.Factor();
        band.Solve(solution);
        Assert.All(dense.Solve(side).Zip(solution), pair => Assert.Equal(pair.First, pair.Second, tolerance: 1e-13));
        Assert.Equal(dense.Cholesky().DeterminantLn, band.LogDeterminant, tolerance: 1e-11);
    }
}
