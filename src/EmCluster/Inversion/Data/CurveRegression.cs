using System.Numerics;
using EmCluster.Numerics;

namespace EmCluster.Inversion.Data;

/// <summary>How far a value lies from the curve through all the others.</summary>
/// <param name="Miss">The value less that curve; zero in a part that was not measured.</param>
/// <param name="Surprise">The squared miss over its variance, which counts the curve's own doubt: χ², of a degree for each part.</param>
/// <param name="SquaredResidual">The squared distance from the curve through all, itself included.</param>
/// <param name="Freedom">What <paramref name="SquaredResidual"/> is expected to be, in units of the noise's variance.</param>
internal readonly record struct Departure(Complex Miss, double Surprise, double SquaredResidual, double Freedom);

/// <summary>The likeliest sum of a basis's shapes through some samples: Bayesian linear regression with a unit prior.</summary>
internal sealed class CurveRegression
{
    private readonly CurveSample[] samples;
    private readonly (double[] Size, double[] Phase)[] rows;
    private readonly int firstOfInstrument;
    private readonly Complex level;
    private readonly BandMatrix factor;
    private readonly double[] amounts;

    /// <summary>With <paramref name="hasFreePhase"/>, the phases are taken about their own mean, and not about 45°.</summary>
    public CurveRegression(CurveSample[] samples, CurveBasis basis, bool hasFreePhase)
    {
        this.samples = samples;
        rows = Array.ConvertAll(samples, sample => basis.At(sample.LogFrequency));
        firstOfInstrument = basis.FirstOfInstrument;
        factor = BandMatrix.Dense(basis.Count);
        amounts = new double[basis.Count];
        var turns = samples.Where(sample => sample.HasPhase).Select(sample => Complex.FromPolarCoordinates(1, sample.Value.Imaginary));
        level = new(
            samples.Where(sample => sample.HasSize).Select(sample => sample.Value.Real).DefaultIfEmpty().Average(),
            hasFreePhase ? turns.Aggregate(Complex.Zero, Complex.Add).Phase : 0);
    }

    /// <summary>Fits the curve. The noise is a standard deviation of each part. A sample that is left out is still judged.</summary>
    public Departure[] Fit(double[] noise, bool[] isLeftOut)
    {
        // The rows of each shape's column, and of the targets, are weighted by the noise: two for each sample.
        var columns = Array.ConvertAll(amounts, _ => new double[2 * samples.Length]);
        var targets = new double[2 * samples.Length];
        for (var i = 0; i < samples.Length; i++)
        {
            var ofSize = samples[i].HasSize && !isLeftOut[i] ? 1 / noise[i] : 0;
            var ofPhase = samples[i].HasPhase && !isLeftOut[i] ? 1 / noise[i] : 0;

            // The phase is taken on the branch that is nearest to the last fit.
            var target = CurveAt(i) + Residual(i);
            targets[2 * i] = ofSize * target.Real;
            targets[2 * i + 1] = ofPhase * target.Imaginary;
            for (var j = 0; j < columns.Length; j++)
            {
                columns[j][2 * i] = ofSize * rows[i].Size[j];
                columns[j][2 * i + 1] = ofPhase * rows[i].Phase[j];
            }
        }

        for (var j = 0; j < columns.Length; j++)
        {
            amounts[j] = Vectors.Dot(columns[j], targets);
            for (var k = 0; k <= j; k++)
            {
                factor[j, k] = Vectors.Dot(columns[j], columns[k]) + (j == k ? 1 : 0);
            }
        }

        factor.Factor();
        factor.Solve(amounts);
        return [.. samples.Select((_, i) => Judge(i, noise[i] * noise[i], isLeftOut[i]))];
    }

    /// <summary>The phase, in radians, by which the instrument lags at a sample, and the standard deviation of that.</summary>
    public (double Lag, double Error) LagAt(int sample)
    {
        var row = (double[])rows[sample].Phase.Clone();
        Array.Clear(row, 0, firstOfInstrument);
        var lag = -Vectors.Dot(row, amounts);
        factor.SolveLower(row);
        return (lag, Math.Sqrt(Vectors.Dot(row, row)));
    }

    /// <summary>The fitted phase less 45°, in radians, the instrument's lag included.</summary>
    public double PhaseAt(int sample) => level.Imaginary + CurveAt(sample).Imaginary;

    private Complex CurveAt(int i) => new(Vectors.Dot(rows[i].Size, amounts), Vectors.Dot(rows[i].Phase, amounts));

    private Complex Residual(int i)
    {
        var residual = samples[i].Value - level - CurveAt(i);
        return new(samples[i].HasSize ? residual.Real : 0, samples[i].HasPhase ? Math.IEEERemainder(residual.Imaginary, Math.Tau) : 0);
    }

    /// <summary>
    /// With P the curve's covariance at a sample and s² its noise, the residual has the covariance s² − P if the sample was fitted
    /// and s² + P if it was not, and leaving it out makes its residual s² (s² − P)⁻¹ times as large.
    /// </summary>
    private Departure Judge(int i, double variance, bool isLeftOut)
    {
        var size = Whitened(rows[i].Size, samples[i].HasSize);
        var phase = Whitened(rows[i].Phase, samples[i].HasPhase);
        var sign = isLeftOut ? 1 : -1;
        var ofSize = variance + sign * Vectors.Dot(size, size);
        var ofPhase = variance + sign * Vectors.Dot(phase, phase);
        var shared = sign * Vectors.Dot(size, phase);
        var residual = Residual(i);
        var scaled = new Complex(
            ofPhase * residual.Real - shared * residual.Imaginary,
            ofSize * residual.Imaginary - shared * residual.Real) / (ofSize * ofPhase - shared * shared);
        var surprise = residual.Real * scaled.Real + residual.Imaginary * scaled.Imaginary;
        var squared = residual.Real * residual.Real + residual.Imaginary * residual.Imaginary;
        var freedom = ((samples[i].HasSize ? ofSize : 0) + (samples[i].HasPhase ? ofPhase : 0)) / variance;
        return new(isLeftOut ? residual : variance * scaled, surprise, squared, freedom);
    }

    private double[] Whitened(double[] row, bool isMeasured)
    {
        var whitened = isMeasured ? (double[])row.Clone() : new double[row.Length];
        factor.SolveLower(whitened);
        return whitened;
    }
}
