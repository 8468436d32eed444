using System.Numerics;
using System.Runtime.InteropServices;

namespace EmCluster.Gds;

/// <summary>An average of the current density that every model that fits the data shares.</summary>
/// <param name="Angle">In degrees, from 0 for the sharpest averaging function to 90 for the least error.</param>
/// <param name="Spread">Σ(A − δ)² over the cells: 0 if the function is the target cell alone, near 1 if it misses it.</param>
/// <param name="Density">The average, in A/m².</param>
/// <param name="Error">One standard deviation of each part of it.</param>
/// <param name="PeakX">Where the averaging function is greatest, in m.</param>
/// <param name="PeakZ">The depth of that place, in m.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct TradeOff(double Angle, double Spread, Complex Density, double Error, double PeakX, double PeakZ);

/// <summary>Averaging functions on the cells, by Stinson eqs. 4.2.34–38.</summary>
internal sealed class BackusGilbert
{
    private readonly CellKernel kernel;
    private readonly ScaledMatrix matrix;
    private readonly GramBasis basis;
    private readonly double[] integrals, real, imaginary;

    public BackusGilbert(CellKernel kernel, Observations data)
    {
        (this.kernel, matrix) = (kernel, new(kernel.Matrix, data.Weights));
        basis = new(matrix, _ => 1);
        var sum = Lanes.Vector(matrix.Rows);
        for (var column = 0; column < matrix.Columns; column++)
        {
            Lanes.AddScaled(sum, 1, Column(column));
        }

        (integrals, real, imaginary) = (basis.Rotate(sum), basis.Rotate(data.Real), basis.Rotate(data.Imaginary));
    }

    /// <summary>Angles whose tangents are even in the logarithm, for the trade-off curve.</summary>
    public static double[] CurveAngles { get; } =
        [.. Enumerable.Range(-12, 19).Select(k => double.RadiansToDegrees(Math.Atan(Math.Pow(10, k / 2.0))))];

    /// <summary>The weight of each cell, which sum to one, in the average that is aimed at a point.</summary>
    public (double[] Weights, TradeOff Average) Aim(double x, double z, double angle)
    {
        var (region, (sin, cos)) = (kernel.Region, double.SinCosPi(angle / 180));
        var cell = region.CellAt(x, z);
        var target = basis.Rotate(Column(Array.IndexOf(kernel.Cells, cell)));

        // The variance is scaled by the mean eigenvalue, or the angle would depend on the units.
        var mean = basis.Values.Average();
        var diagonal = Array.ConvertAll(basis.Values, value => cos * value + sin * mean);
        double Product(double[] a) => a.Select((value, k) => value * integrals[k] / diagonal[k]).Sum();
        var beta = (1 - cos * Product(target)) / Product(integrals);
        var alpha = diagonal.Select((value, k) => (beta * integrals[k] + cos * target[k]) / value).ToArray();

        var weights = basis.Products(alpha);
        Array.Sort([.. kernel.Cells], weights);
        double Mean(double[] part) => alpha.Zip(part, (a, b) => a * b).Sum() / region.CellArea;
        var (spread, error) = (weights.Sum(w => w * w) - 2 * weights[cell] + 1, Math.Sqrt(alpha.Sum(a => a * a)) / region.CellArea);
        var peak = region.Centre(Array.IndexOf(weights, weights.Max()));
        return (weights, new(angle, spread, new(Mean(real), Mean(imaginary)), error, peak.X, peak.Z));
    }

    private double[] Column(int column)
    {
        var values = Lanes.Vector(matrix.Rows);
        matrix.UnscaledColumn(column, values);
        return values;
    }
}
