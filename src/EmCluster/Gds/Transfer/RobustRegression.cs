using System.Numerics;
using MathNet.Numerics.Statistics;

namespace EmCluster.Gds;

/// <summary>
/// A bounded-influence M-estimate (after Egbert and Booker 1986, and Chave and Thomson 2004) of one output from a few inputs. Rows,
/// each its inputs and then its output, are weighted a batch at a time and then only summed, so any number of them fit in memory.
/// </summary>
internal sealed class RobustRegression(int inputs)
{
    // Huber's and Tukey's limits, in rms residuals, and the limit on leverage, in multiples of its mean.
    private const double Huber = 1.5, Tukey = 4, Leverage = 5;

    /// <summary>Half-overlapping Hann windows are correlated by 1/6, and the products that make up the error by its square.</summary>
    private const double Overlap = 1 + 2.0 / 36;

    private readonly Complex[,] sums = new Complex[inputs + 1, inputs + 1];
    private readonly Complex[,] scatter = new Complex[inputs, inputs];
    private double weightSum, slopeSum;

    /// <summary>Weighs a batch of rows, takes in the first <paramref name="count"/> of them, and returns the weights.</summary>
    public double[] Add(Complex[][] rows, int count)
    {
        var (limits, weights) = (LeverageWeights(rows), new double[rows.Length]);
        var (residuals, closeness) = (new double[rows.Length], new double[rows.Length]);
        limits.CopyTo(weights, 0);
        Complex[,]? inverse = null;
        for (var pass = 0; pass < 12; pass++)
        {
            var batch = Sum(rows, weights);
            if ((inverse = CrossPower.Inverse(batch, inputs)) is null)
            {
                return limits;
            }

            // Huber's weights find the neighbourhood of the answer; Tukey's then shut outliers out.
            var scale = Residuals(rows, Solve(batch, inverse), residuals);
            for (var i = 0; i < rows.Length; i++)
            {
                closeness[i] = Math.Max(0, 1 - Math.Pow(residuals[i] / (Tukey * scale), 2));
                weights[i] = limits[i] * (pass < 8 ? Math.Min(1, Huber * scale / residuals[i]) : closeness[i] * closeness[i]);
            }
        }

        for (var i = 0; i < count; i++)
        {
            var hat = Math.Min(0.9, weights[i] * CrossPower.Form(inverse!, rows[i]));
            CrossPower.Add(sums, rows[i], weights[i]);
            CrossPower.Add(scatter, rows[i], Math.Pow(weights[i] * residuals[i] / (1 - hat), 2));
            (weightSum, slopeSum) = (weightSum + weights[i], slopeSum + limits[i] * closeness[i] * (3 * closeness[i] - 2));
        }

        return weights;
    }

    /// <summary>The coefficients, with errors by the sandwich formula; none if the inputs are dependent.</summary>
    public IEnumerable<TransferElement> Elements(int output)
    {
        if (CrossPower.Inverse(sums, inputs) is not { } inverse)
        {
            return [];
        }

        var (values, power) = (Solve(sums, inverse), sums[inputs, inputs].Real);
        var coherence = power > 0 ? Math.Clamp(values.Select((value, k) => (sums[inputs, k] * value).Real).Sum() / power, 0, 1) : 0;
        return values.Select((value, input) =>
        {
            var variance = CrossPower.Form(scatter, [.. Enumerable.Range(0, inputs).Select(k => inverse[input, k])]);
            var error = Math.Sqrt(Math.Max(0, variance) * Overlap / 2) * weightSum / Math.Max(slopeSum, weightSum / 4);
            return new TransferElement(output, input, value, error, coherence);
        });
    }

    private Complex[,] Sum(Complex[][] rows, double[] weights)
    {
        var batch = new Complex[inputs + 1, inputs + 1];
        for (var i = 0; i < rows.Length; i++)
        {
            CrossPower.Add(batch, rows[i], weights[i]);
        }

        return batch;
    }

    private Complex[] Solve(Complex[,] products, Complex[,] inverse) => [.. Enumerable.Range(0, inputs).Select(i =>
        Enumerable.Range(0, inputs).Aggregate(Complex.Zero, (sum, k) => sum + inverse[i, k] * products[k, inputs]))];

    /// <summary>Fills in the size of each residual, and returns their rms as judged by their median, which is √(ln 2) of it.</summary>
    private double Residuals(Complex[][] rows, Complex[] values, double[] sizes)
    {
        for (var i = 0; i < rows.Length; i++)
        {
            var residual = rows[i][inputs];
            for (var k = 0; k < inputs; k++)
            {
                residual -= values[k] * rows[i][k];
            }

            sizes[i] = residual.Magnitude;
        }

        return Math.Max(sizes.Median() / Math.Sqrt(Math.Log(2)), 1e-100);
    }

    /// <summary>Weights that keep any one row, such as one with a fault in its inputs, from deciding the fit.</summary>
    private double[] LeverageWeights(Complex[][] rows)
    {
        var (weights, limit) = (Array.ConvertAll(rows, _ => 1.0), Leverage * inputs / rows.Length);
        for (var pass = 0; pass < 8 && CrossPower.Inverse(Sum(rows, weights), inputs) is { } inverse; pass++)
        {
            for (var i = 0; i < rows.Length; i++)
            {
                weights[i] = Math.Min(1, limit / Math.Abs(CrossPower.Form(inverse, rows[i])));
            }
        }

        return weights;
    }
}
