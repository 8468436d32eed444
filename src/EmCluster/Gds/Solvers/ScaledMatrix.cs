using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EmCluster.Gds;

/// <summary>
/// A matrix with its rows weighted and its columns then scaled to unit length. Neither is ever multiplied in, so data with any
/// errors share one matrix. Not thread-safe.
/// </summary>
internal sealed class ScaledMatrix
{
    private readonly PanelMatrix matrix;
    private readonly double[] weights;
    private readonly double[] weighted;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ScaledMatrix(PanelMatrix matrix, double[] weights)
    {
        (this.matrix, this.weights, weighted, Scales) = (matrix, weights, new double[matrix.Rows], new double[matrix.PaddedColumns]);
        var scales = Lanes.Of(Scales);
        for (var lane = 0; lane < scales.Length; lane++)
        {
            var panel = matrix.Panel(lane / 4 * PanelMatrix.Width);
            var sum = Vector512<double>.Zero;
            for (var row = 0; row < weights.Length; row++)
            {
                var entry = weights[row] * panel[4 * row + lane % 4];
                sum += entry * entry;
            }

            scales[lane] = Vector512.AndNot(Vector512<double>.One / Vector512.Sqrt(sum), Vector512.IsZero(sum));
        }
    }

    public int Rows => matrix.Rows;

    public int Columns => matrix.Columns;

    public int Likely => matrix.Likely;

    /// <summary>What each column is multiplied by; padded to whole panels.</summary>
    public double[] Scales { get; }

    public void Column(int column, double[] into) => Copy(column, Scales[column], into);

    /// <summary>A column with its rows weighted, at its own length.</summary>
    public void UnscaledColumn(int column, double[] into) => Copy(column, 1, into);

    /// <summary>The rows, and under them their negatives.</summary>
    public ScaledMatrix Mirrored()
    {
        var twice = new PanelMatrix(2 * Rows, Columns) { Likely = Likely };
        for (var column = 0; column < Columns; column++)
        {
            for (var row = 0; row < Rows; row++)
            {
                (twice[row, column], twice[Rows + row, column]) = (matrix[row, column], -matrix[row, column]);
            }
        }

        return new(twice, [.. weights, .. weights]);
    }

    /// <summary>
    /// Among the panels that hold the first <paramref name="count"/> columns, the column of greatest gain, column·dual − cost,
    /// if that is above <paramref name="least"/>; otherwise −1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Column, double Gain) Price(double[] dual, double[] costs, int count, double least)
    {
        var factors = weighted;
        for (var row = 0; row < factors.Length; row++)
        {
            factors[row] = dual[row] * weights[row];
        }

        // Each lane keeps its own best, so that the loop has no branch to mispredict.
        var (gains, places) = (Vector512.Create(least), Vector512.Create(-1.0));
        for (var first = 0; first < count; first += PanelMatrix.Width)
        {
            var panel = matrix.Panel(first);
            Vector512<double> a = default, b = default, c = default, d = default;
            for (var row = 0; row < factors.Length; row++)
            {
                var factor = Vector512.Create(factors[row]);
                var entries = panel.Slice(4 * row, 4);
                a = Vector512.MultiplyAddEstimate(factor, entries[0], a);
                b = Vector512.MultiplyAddEstimate(factor, entries[1], b);
                c = Vector512.MultiplyAddEstimate(factor, entries[2], c);
                d = Vector512.MultiplyAddEstimate(factor, entries[3], d);
            }

            Keep(a, first, costs, ref gains, ref places);
            Keep(b, first + 8, costs, ref gains, ref places);
            Keep(c, first + 16, costs, ref gains, ref places);
            Keep(d, first + 24, costs, ref gains, ref places);
        }

        var best = 0;
        for (var lane = 1; lane < 8; lane++)
        {
            best = gains[lane] > gains[best] ? lane : best;
        }

        return (places[best] < 0 ? -1 : (int)places[best] + best, gains[best]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Keep(Vector512<double> products, int at, double[] costs, ref Vector512<double> gains, ref Vector512<double> places)
    {
        var own = products * Vector512.Create(Scales, at) - Vector512.Create(costs, at);
        var isBetter = Vector512.GreaterThan(own, gains);
        gains = Vector512.ConditionalSelect(isBetter, own, gains);
        places = Vector512.ConditionalSelect(isBetter, Vector512.Create((double)at), places);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Copy(int column, double scale, double[] into)
    {
        Span<double> factors = weights, entries = matrix.From(column);
        for (var row = 0; row < factors.Length; row++)
        {
            into[row] = scale * factors[row] * entries[row * PanelMatrix.Width];
        }
    }
}
