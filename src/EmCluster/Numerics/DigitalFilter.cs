using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EmCluster.Numerics;

/// <summary>The oscillating factor B(x) of a transform. Each is Jν(x)/x^ν times a constant; the value is 2ν.</summary>
internal enum Oscillator
{
    Cosine = -1,
    J0 = 0,
    SineOverX = 1,
    J1OverX = 2,
}

/// <summary>
/// A filter for Hankel and Fourier transforms: on wavenumbers λₖ = exp(k·<see cref="Step"/>),
/// ∫ g(λ) B(λr) dλ/λ = Step · Σ g(λₖ) B̃(λₖr), where B̃ is B with all that oscillates too fast for the samples taken out.
/// B̃ is designed here from the Mellin transform of B. It equals B for small arguments, so the filter has no left end and
/// holds down to r = 0. If g is analytic for |arg λ| &lt; α, the error falls as exp(−α · bandwidth).
/// </summary>
internal sealed class DigitalFilter
{
    /// <summary>B̃ is tabulated this many times per step, for offsets between the samples' own.</summary>
    public const int Phases = 4;

    /// <summary>The rounding error of B̃ relative to its size.</summary>
    public const double Noise = 1e-14;

    private const int Lanes = ComplexVector.Lanes;
    private const double LogOfNegligible = -19;

    private static readonly ConcurrentDictionary<(Oscillator, int), Lazy<DigitalFilter>> Designs = new();

    // Entry [phase · length + k] is for ln x = (first + k + phase / Phases) · Step.
    private readonly double[] values;
    private readonly double[] checks;
    private readonly int first;
    private readonly int length;

    private DigitalFilter(Oscillator oscillator, int bandwidth)
    {
        Step = Math.PI / bandwidth;
        var window = new Window(bandwidth);
        var edge = Math.Log(bandwidth);
        LogReach = edge + window.Ringing;
        first = (int)(LogOfNegligible / Step) - Lanes;
        length = (int)(LogReach / Step) + 1 + Lanes - first;
        (values, checks) = (new double[Phases * length], new double[Phases * length]);

        // Any line Re s > 0 gives the same B̃. Far to the right, rounding errors fall as fast as kernels can grow.
        var (near, far) = (new MellinLine(oscillator, window, 1), new MellinLine(oscillator, window, 6));
        for (var i = 0; i < values.Length; i++)
        {
            var t = (first + i % length + (double)(i / length) / Phases) * Step;
            (values[i], checks[i]) = t > LogReach ? default
                : t < edge - window.Ringing ? (PowerSeries(oscillator, Math.Exp(t)), 0)
                : (t < edge ? near : far).Invert(t);
        }
    }

    /// <summary>The spacing of the samples in ln λ.</summary>
    public double Step { get; }

    /// <summary>Beyond this ln(λr), B̃ is zero.</summary>
    public double LogReach { get; }

    public static DigitalFilter Of(Oscillator oscillator, int bandwidth) =>
        Designs.GetOrAdd((oscillator, bandwidth), static key => new(() => new(key.Item1, key.Item2))).Value;

    /// <summary>
    /// B̃ at eight samples in a row, the first at ln(λr) = <paramref name="position"/> · Step / Phases. Check is the part of B̃
    /// from the top of its band: summed like B̃ it gives several times the error, since the kernel's spectrum falls.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Vector512<double> Value, Vector512<double> Check) At(int position) =>
        (Vector512.Create(values, IndexOf(position)), Vector512.Create(checks, IndexOf(position)));

    /// <summary>The same for eight samples from λ = exp(<paramref name="sample"/> · Step), at any offset.</summary>
    public (Vector512<double> Value, Vector512<double> Check) At(int sample, in FilterOffset offset) =>
        (Interpolate(sample, offset, check: false), Interpolate(sample, offset, check: true));

    /// <summary>One of those two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector512<double> Interpolate(int sample, in FilterOffset offset, bool check)
    {
        var (table, position, sum) = (check ? checks : values, sample * Phases + offset.FirstPosition, Vector512<double>.Zero);
        for (var node = 0; node < Stencil.Size; node++)
        {
            var weight = Stencil.Broadcast(offset.Weights, node);
            sum = Vector512.MultiplyAddEstimate(Vector512.Create(table, IndexOf(position + node)), weight, sum);
        }

        return sum;
    }

    /// <summary>Prepares an offset r ≥ 0 for this filter and all of its bandwidth.</summary>
    public FilterOffset Offset(double r)
    {
        var position = Math.Log(Math.Max(r, 1e-30)) * Phases / Step;
        var whole = Math.Floor(position);
        return new((int)whole - Stencil.Lead, Stencil.Weights(position - whole));
    }

    /// <summary>Eight wavenumbers in a row, from exp(<paramref name="sample"/> · Step).</summary>
    public Vector512<double> Wavenumbers(int sample) => Vector512.Exp(Vector512.CreateSequence(sample, 1.0) * Step);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int IndexOf(int position) =>
        (position & (Phases - 1)) * length + Math.Max(0, Math.Min((position >> 2) - first, length - Lanes));

    private static double PowerSeries(Oscillator oscillator, double x)
    {
        var (order, term, sum) = ((int)oscillator / 2.0, oscillator == Oscillator.J1OverX ? 0.5 : 1, 0.0);
        for (var n = 1; Math.Abs(term) > 1e-18; n++)
        {
            sum += term;
            term *= -x * x / (4 * n * (n + order));
        }

        return sum;
    }

    /// <summary>A low-pass window made of evenly spaced Gaussians, so that it is flat to rounding and has no singularity.</summary>
    private sealed class Window(int bandwidth)
    {
        private const int CheckGaussians = 2;

        private readonly double width = Math.Min(3.5, bandwidth / 5.8);

        /// <summary>The distance in ln x over which the window's edge shows in B̃.</summary>
        public double Ringing => 13 / width;

        public double End => bandwidth + 7 * width;

        public (Complex Whole, Complex Top) At(Complex frequency)
        {
            var last = (int)Math.Ceiling(2 * bandwidth / width);
            var spacing = bandwidth / (last + 0.5);
            var (whole, top) = (Complex.Zero, Complex.Zero);
            for (var j = -last; j <= last; j++)
            {
                var u = (frequency - j * spacing) / width;
                if (Math.Abs(u.Real) < 7)
                {
                    var gaussian = spacing / (width * Math.Sqrt(Math.PI)) * Complex.Exp(-u * u);
                    whole += gaussian;
                    top += Math.Abs(j) > last - CheckGaussians ? gaussian : 0;
                }
            }

            return (whole, top);
        }
    }

    /// <summary>The windowed Mellin transform of B, 2^(s−ν−1) Γ(s/2) / Γ(ν + 1 − s/2), sampled along a line Re s = c.</summary>
    private sealed class MellinLine
    {
        private const double Spacing = 5.0 / 32;

        private readonly double c;
        private readonly ComplexVector[] whole;
        private readonly ComplexVector[] top;

        public MellinLine(Oscillator oscillator, Window window, double c)
        {
            this.c = c;
            var order = (int)oscillator / 2.0;
            var scale = Spacing / Math.PI * (double.IsInteger(order) ? 1 : Math.Sqrt(Math.PI / 2));
            var count = (int)(window.End / Spacing / Lanes) + 1;
            (whole, top) = (new ComplexVector[count], new ComplexVector[count]);
            for (var j = 0; j < count * Lanes; j++)
            {
                var s = new Complex(c, (j + 0.5) * Spacing);
                var mellin =
                    scale * Complex.Exp((s - order - 1) * Math.Log(2)) * ComplexGamma.Of(s / 2) / ComplexGamma.Of(order + 1 - s / 2);
                var passed = window.At(new(s.Imaginary, 2 - c));
                whole[j / Lanes] = whole[j / Lanes].With(j % Lanes, mellin * passed.Whole);
                top[j / Lanes] = top[j / Lanes].With(j % Lanes, mellin * passed.Top);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public (double Value, double Check) Invert(double t)
        {
            ComplexVector value = default, check = default;
            for (var j = 0; j < whole.Length; j++)
            {
                var (sin, cos) = ComplexVector.SinCos(Vector512.CreateSequence(j * Lanes + 0.5, 1) * (-Spacing * t));
                value = ComplexVector.MultiplyAdd(whole[j], new ComplexVector(cos, sin), value);
                check = ComplexVector.MultiplyAdd(top[j], new ComplexVector(cos, sin), check);
            }

            return (value.Sum().Real * Math.Exp(-c * t), check.Sum().Real * Math.Exp(-c * t));
        }
    }
}

/// <summary>Where an offset falls among a filter's phases, and the weights that interpolate between them.</summary>
internal readonly record struct FilterOffset(int FirstPosition, Vector512<double> Weights);
