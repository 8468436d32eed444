using System.Numerics;
using System.Runtime.Intrinsics;
using EmCluster.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace EmCluster.Tests.Numerics;

public class FrontalMatrixTests
{
    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(7, 0, 2)]
    [InlineData(8, 4, 0)]
    [InlineData(12, 12, 5)]
    [InlineData(53, 29, 26)]
    public void Elimination_gives_each_lane_its_Schur_complement_and_couplings(int size, int pivots, int border)
    {
        var random = new Random(size);
        var matrices = Enumerable.Range(0, ComplexVector.Lanes).Select(_ => Symmetric(size + border, random)).ToArray();
        ComplexVector Entry(int i, int j) =>
            new(Vector512.Create([.. matrices.Select(m => m[i, j].Real)]), Vector512.Create([.. matrices.Select(m => m[i, j].Imaginary)]));
        var storage = new ComplexVector[FrontalMatrix.Length(size, border)];
        FrontalMatrix Front() => new(storage, size, border);

        // Whatever lies in the padding must not reach the result.
        Array.Fill<ComplexVector>(storage, Complex.NaN);
        Span<ComplexVector> Row(int i) => i < size ? Front().Row(i) : Front().BorderRow(i - size);
        var entries = (from i in Enumerable.Range(0, size + border) from j in Enumerable.Range(0, i + 1) select (i, j)).ToList();
        entries.FindAll(at => at.j < size).ForEach(at => Row(at.i)[at.j] = Entry(at.i, at.j));

        Front().Eliminate(pivots);

        foreach (var (lane, matrix) in matrices.Index())
        {
            var taken = pivots == 0 ? 0 * matrix : Eliminated(matrix, pivots);
            foreach (var (i, j) in entries.Where(at => at.j >= pivots))
            {
                var (expected, actual) = j < size
                    ? (matrix[i, j] - taken[i, j], Row(i)[j][lane])
                    : (taken[i, j], Front().BorderProduct(i - size, j - size, pivots)[lane]);
                Assert.Equal(0, (expected - actual).Magnitude, tolerance: 1e-11);
            }
        }
    }

    [Fact]
    public void Registers_of_every_width_give_a_tile_what_scalars_do()
    {
        var random = new Random(1);
        Vector512<double> Draw() => Vector512.Create([.. Enumerable.Range(0, ComplexVector.Lanes).Select(_ => random.NextDouble())]);
        ComplexVector[] before = [.. Enumerable.Range(0, 60).Select(_ => new ComplexVector(Draw(), Draw()))];
        var (wide, narrow, scalar) = (before[..], before[..], before[..]);

        TileProduct.Wide(ref wide[27], strideA: 11, ref wide[0], strideB: 9, depth: 5, column: 6);
        TileProduct.Narrow<System.Numerics.Vector<double>>(ref narrow[27], strideA: 11, ref narrow[0], strideB: 9, depth: 5, column: 6);
        TileProduct.Narrow<double>(ref scalar[27], strideA: 11, ref scalar[0], strideB: 9, depth: 5, column: 6);

        Assert.All(wide.Concat(narrow).Zip(scalar.Concat(scalar)), pair =>
            Assert.InRange(Vector512.Sum((pair.First - pair.Second).MagnitudeSquared), 0, 1e-28));
        Assert.Equal(9, before.Zip(wide).Count(pair => pair.First.Re != pair.Second.Re));
    }

    private static Matrix<Complex> Eliminated(Matrix<Complex> matrix, int pivots)
    {
        var rows = matrix.SubMatrix(0, pivots, 0, matrix.ColumnCount);
        return rows.Transpose() * matrix.SubMatrix(0, pivots, 0, pivots).Solve(rows);
    }

    private static Matrix<Complex> Symmetric(int size, Random random)
    {
        Matrix<Complex> Definite()
        {
            var root = Matrix<Complex>.Build.Dense(size, size, (_, _) => random.NextDouble() - 0.5);
            return root * root.Transpose();
        }

        return Definite() + Complex.ImaginaryOne * Definite();
    }
}
