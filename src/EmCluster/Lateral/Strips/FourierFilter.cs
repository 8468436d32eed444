using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Strips;

/// <summary>Weights at eight wavenumbers for an even spectrum, and for an odd one, whose sum is then multiplied by i.</summary>
internal readonly record struct FourierWeights(Vector512<double> Even, Vector512<double> Odd)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FourierWeights Plus(double factor, in FourierWeights other) => new(Even + other.Even * factor, Odd + other.Odd * factor);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex Sum(in ComplexVector spectrum, bool isOdd) => (isOdd ? spectrum.TimesI() * Odd : spectrum * Even).Sum();
}

/// <summary>
/// The inverse Fourier transform of spectra that are sampled evenly in ln k, eight at a time. Below the first sample a spectrum
/// is taken as constant, so that sample must be small against the reciprocal of every offset.
/// </summary>
internal sealed class FourierFilter
{
    private readonly DigitalFilter cosine;
    private readonly DigitalFilter sine;
    private readonly int firstSample;
    private readonly Vector512<double>[] wavenumbers;
    private readonly Vector512<double> tail;
    private readonly Vector512<double> tailCheck;

    public FourierFilter(int bandwidth, double leastWavenumber, double greatestWavenumber)
    {
        (cosine, sine) = (DigitalFilter.Of(Oscillator.Cosine, bandwidth), DigitalFilter.Of(Oscillator.SineOverX, bandwidth));
        var end = (int)Math.Ceiling(Math.Log(greatestWavenumber) / cosine.Step);
        var count = Math.Max(1, (int)Math.Ceiling((end - Math.Log(leastWavenumber) / cosine.Step) / ComplexVector.Lanes));
        firstSample = end - count * ComplexVector.Lanes;
        wavenumbers = [.. Enumerable.Range(0, count).Select(i => cosine.Wavenumbers(firstSample + i * ComplexVector.Lanes))];

        // The error of the samples left out shows in the slope of the first two.
        var omitted = Omitted(0);
        tail = Vector512.CreateScalar(omitted);
        tailCheck = (tail - Vector512<double>.Zero.WithElement(1, omitted)) / cosine.Step;
    }

    /// <summary>The number of vectors of wavenumbers.</summary>
    public int Count => wavenumbers.Length;

    public Vector512<double> Wavenumbers(int vector) => wavenumbers[vector];

    /// <summary>The last vector that starts at or below a wavenumber; −1 if none does.</summary>
    public int VectorBelow(double wavenumber) => Array.FindLastIndex(wavenumbers, vector => vector[0] <= wavenumber);

    /// <summary>The even weight of all samples below a vector, a geometric series.</summary>
    public double Omitted(int vector) => wavenumbers[vector][0] * cosine.Step / Math.PI / double.ExpM1(cosine.Step);

    public FilterOffset Prepare(double offset) => cosine.Offset(Math.Abs(offset));

    /// <summary>The weights of the transform at an offset or, with <paramref name="check"/>, those whose sum estimates its error.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FourierWeights Weights(int vector, double offset, in FilterOffset prepared, bool check = false)
    {
        var (sample, measure) = (firstSample + vector * ComplexVector.Lanes, wavenumbers[vector] * (cosine.Step / Math.PI));
        return new(
            cosine.Interpolate(sample, prepared, check) * measure + (vector > 0 ? default : check ? tailCheck : tail),
            sine.Interpolate(sample, prepared, check) * measure * wavenumbers[vector] * offset);
    }
}
