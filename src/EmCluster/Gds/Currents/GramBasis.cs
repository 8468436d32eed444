using MathNet.Numerics.LinearAlgebra;

namespace EmCluster.Gds;

/// <summary>The eigenvectors of the Gram matrix Σ a·aᵀ/cost of the weighted kernel's columns a (Stinson eq. 4.2.28).</summary>
internal sealed class GramBasis
{
    private readonly ScaledMatrix matrix;
    private readonly double[][] vectors;

    public GramBasis(ScaledMatrix matrix, Func<int, double> cost)
    {
        this.matrix = matrix;
        var (gram, column) = (Enumerable.Range(0, matrix.Rows).Select(_ => Lanes.Vector(matrix.Rows)).ToArray(), Lanes.Vector(matrix.Rows));
        for (var j = 0; j < matrix.Columns; j++)
        {
            matrix.UnscaledColumn(j, column);
            for (var i = 0; i < gram.Length; i++)
            {
                Lanes.AddScaled(gram[i], column[i] / cost(j), column);
            }
        }

        var eigen = Matrix<double>.Build.Dense(matrix.Rows, matrix.Rows, (i, k) => gram[Math.Min(i, k)][Math.Max(i, k)])
            .Evd(Symmetricity.Symmetric);
        var floor = Math.Max(1e-12 * eigen.EigenValues.Max(value => value.Real), 1e-200);
        Values = [.. eigen.EigenValues.Select(value => Math.Max(value.Real, floor))];
        vectors =
            [.. eigen.EigenVectors.EnumerateColumns().Select(vector => (double[])[.. vector, .. new double[column.Length - gram.Length]])];
    }

    /// <summary>The eigenvalues, none below 1e-12 of the largest.</summary>
    public double[] Values { get; }

    /// <summary>Padded data in this basis.</summary>
    public double[] Rotate(double[] data) => Array.ConvertAll(vectors, vector => Lanes.Dot(vector, data));

    /// <summary>Each column's product with a vector that is given in this basis.</summary>
    public double[] Products(IEnumerable<double> rotated)
    {
        var (sum, column, products) = (Lanes.Vector(matrix.Rows), Lanes.Vector(matrix.Rows), new double[matrix.Columns]);
        foreach (var (share, vector) in rotated.Zip(vectors))
        {
            Lanes.AddScaled(sum, share, vector);
        }

        for (var j = 0; j < products.Length; j++)
        {
            matrix.UnscaledColumn(j, column);
            products[j] = Lanes.Dot(column, sum);
        }

        return products;
    }
}
