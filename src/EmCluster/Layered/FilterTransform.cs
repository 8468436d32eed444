using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Numerics;

namespace EmCluster.Layered;

/// <summary>The fast transform: the kernels are sampled once, and every offset is a lagged convolution of the same samples.</summary>
internal sealed class FilterTransform : IRadialTransform
{
    private readonly DigitalFilter filterA;
    private readonly DigitalFilter filterB;
    private readonly Rented<Kernels> samples;
    private readonly int firstSample;
    private readonly int nodesPerSample;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FilterTransform(LineSamples line, TableKey key, double leastLogR, double greatestLogR, double precision)
    {
        var stack = line.Stack;
        var bandwidth = Bandwidth(precision, stack.SectorAngle);
        filterA = DigitalFilter.Of(key.Endless ? Oscillator.Cosine : Oscillator.J0, bandwidth);
        filterB = DigitalFilter.Of(key.Endless ? Oscillator.SineOverX : Oscillator.J1OverX, bandwidth);
        nodesPerSample = precision > 5e-6 ? 1 : 2;
        Step = filterA.Step / nodesPerSample;

        var least = LeastWavenumber(stack, key, Math.Max(Math.Exp(greatestLogR), key.VerticalDistance), precision);
        var firstVector = (int)Math.Floor(Math.Log(least) / filterA.Step / ComplexVector.Lanes);
        firstSample = firstVector * ComplexVector.Lanes;
        var lastSample = (int)Math.Ceiling((filterA.LogReach - leastLogR) / filterA.Step) + Stencil.Lead;

        samples = new((lastSample - firstSample) / ComplexVector.Lanes + 1);
        for (var i = 0; i < samples.Length; i++)
        {
            var lambda = filterA.Wavenumbers(firstSample + i * ComplexVector.Lanes);
            var measure = (key.Endless ? lambda : lambda * lambda * 0.5) * (filterA.Step / Math.PI);
            var kernels = line.Of(key, filterA.Step, firstVector + i, lambda);
            samples.Span[i] = new(kernels.A0 * measure, kernels.A1 * measure, kernels.B0 * measure, kernels.B1 * measure);
        }
    }

    public double Step { get; }

    /// <summary>The bandwidth that reaches a precision, rounded up so that few filters are ever designed.</summary>
    public static int Bandwidth(double precision, double sectorAngle) =>
        4 * (int)Math.Ceiling((11 - Math.Log(precision)) / sectorAngle / 4);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Transforms At(int node)
    {
        Convolution a0 = default, a1 = default, b0 = default, b1 = default;
        var position = firstSample * DigitalFilter.Phases + node * (DigitalFilter.Phases / nodesPerSample);
        foreach (ref readonly var sample in samples.Span)
        {
            var (a, b) = (filterA.At(position), filterB.At(position));
            a0.Add(sample.A0, a.Value, a.Check);
            a1.Add(sample.A1, a.Value, a.Check);
            b0.Add(sample.B0, b.Value, b.Check);
            b1.Add(sample.B1, b.Value, b.Check);
            position += ComplexVector.Lanes * DigitalFilter.Phases;
        }

        // What lies below the first sample is at most a geometric series that starts with it.
        ref readonly var lowest = ref samples.Span[0];
        var omitted = Transforms.Magnitudes(Transforms.Pack(lowest.A0[0], lowest.A1[0], lowest.B0[0], lowest.B1[0])) / filterA.Step;
        var aliased = Transforms.Magnitudes(Transforms.Pack(a0.Check.Sum(), a1.Check.Sum(), b0.Check.Sum(), b1.Check.Sum()));
        var rounding = Vector256.Create(Vector512.Sum(a0.Size), Vector512.Sum(a1.Size), Vector512.Sum(b0.Size), Vector512.Sum(b1.Size));
        return new(
            Transforms.Pack(a0.Value.Sum(), a1.Value.Sum(), b0.Value.Sum(), b1.Value.Sum()),
            omitted + aliased + rounding * DigitalFilter.Noise);
    }

    public void Dispose() => samples.Dispose();

    /// <summary>Towards λ = 0 a kernel may grow as 1/λ, until λ reaches the least |γ|.</summary>
    private static double LeastWavenumber(LayerStack stack, TableKey key, double longest, double precision)
    {
        var (least, greatest) = stack.ConstantSizes;
        if (key.Endless)
        {
            return precision / 30 * Math.Min(1 / longest, least);
        }

        // Below that, what is left out goes as λ². Many skin depths away it must be small beside a field that is itself a remainder.
        var growing = precision / (30 * longest);
        var level = Math.Min(least, Math.Min(1, 1 / (greatest * longest)) / longest);
        return Math.Max(growing, Math.Sqrt(growing * level) / 3);
    }

    private struct Convolution
    {
        public ComplexVector Value;
        public ComplexVector Check;
        public Vector512<double> Size;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(in ComplexVector sample, Vector512<double> weight, Vector512<double> check)
        {
            Value = ComplexVector.MultiplyAdd(sample, weight, Value);
            Check = ComplexVector.MultiplyAdd(sample, check, Check);
            Size = Vector512.MultiplyAddEstimate(Vector512.Abs(sample.Re) + Vector512.Abs(sample.Im), Vector512.Abs(weight), Size);
        }
    }
}
