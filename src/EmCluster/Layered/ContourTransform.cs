using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Numerics;
using MathNet.Numerics;

namespace EmCluster.Layered;

/// <summary>
/// The slow twin of <see cref="FilterTransform"/>: adaptive Gauss quadrature on a path that passes above any singularity near
/// the real axis, and then splits J into its two Hankel functions, each on a ray along which it dies away.
/// It reaches rounding level, and does not mind the air's branch point.
/// </summary>
internal sealed class ContourTransform(LayerStack stack, TableKey key, double step, CancellationToken cancel) : IRadialTransform
{
    private const int Nodes = 16;
    private const int MostHalvings = 5;
    private const int MostPanelsOverBranchPoints = 2000;
    private const double Rounding = 1e-15;
    private const double RayAngle = Math.PI / 6;

    private static readonly GaussRule Rule = GaussRule.Of(Nodes);

    // Weights that give the two highest Legendre coefficients of the integrand.
    private static readonly double[][] Residues = [LegendreWeights(Nodes - 2), LegendreWeights(Nodes - 1)];

    private readonly TransmissionLine line = new(stack, key.SourceZ, key.ReceiverZ);
    private readonly Complex[] constants = [.. stack.Constants];

    private enum Wave
    {
        Standing,
        Upper,
        Lower,
    }

    public double Step => step;

    public void Dispose()
    {
    }

    public Transforms At(int node)
    {
        cancel.ThrowIfCancellationRequested();
        var r = Math.Exp(node * step);
        var length = Math.Max(r, key.VerticalDistance);

        // Branch points that the lower ray would pass on the wrong side before it has died away.
        var obstacles = constants.Where(gamma => gamma.Phase > 0.29 * Math.PI && gamma.Real * length < 90).Select(gamma => gamma.Imaginary);
        var height = 1 / length;
        var landing = Math.Max(3 * height, 1.3 * obstacles.DefaultIfEmpty().Max() + 2 * height);
        var (rise, fall) = (new Complex(height, height), new Complex(landing - height, height));

        var sum = default(Integral);
        var panels = (int)Math.Min(Math.Ceiling((fall - rise).Real / (2 * height)), MostPanelsOverBranchPoints);
        for (var i = 0; i < panels; i++)
        {
            Add(ref sum, r, Wave.Standing, rise + (fall - rise) * i / panels, rise + (fall - rise) * (i + 1) / panels);
        }

        Add(ref sum, r, Wave.Standing, fall, landing);
        if (key.VerticalDistance > 2 * r)
        {
            AddTail(ref sum, r, Wave.Standing, landing, height);
        }
        else
        {
            AddTail(ref sum, r, Wave.Upper, landing, Complex.FromPolarCoordinates(height, RayAngle));
            AddTail(ref sum, r, Wave.Lower, landing, Complex.FromPolarCoordinates(height, -RayAngle));
        }

        // Towards zero the panels shrink geometrically, for the kernel has features on every scale there.
        var outer = rise;
        for (var i = 0; i < (key.Endless ? 22 : 14); i++, outer /= 4)
        {
            Add(ref sum, r, Wave.Standing, outer / 4, outer);
        }

        Add(ref sum, r, Wave.Standing, 0, outer);
        return new(sum.Value, sum.Error + sum.Size * Rounding);
    }

    private static double[] LegendreWeights(int degree)
    {
        var (weights, legendre) = (new double[Nodes], new double[degree + 1]);
        for (var i = 0; i < Nodes; i++)
        {
            Legendre.Fill(Rule.Nodes[i], legendre);
            weights[i] = (degree + 0.5) * legendre[degree];
        }

        return weights;
    }

    private void AddTail(ref Integral sum, double r, Wave wave, Complex start, Complex stride)
    {
        for (var i = 0; i < 60; i++, stride *= 1.5)
        {
            var before = sum.Size;
            Add(ref sum, r, wave, start, start += 2 * stride);
            if (Vector256.LessThanOrEqualAll(sum.Size - before, sum.Size * Rounding))
            {
                return;
            }
        }

        sum.Error += sum.Size;
    }

    private void Add(ref Integral sum, double r, Wave wave, Complex from, Complex to, int halvings = 0)
    {
        var panel = Panel(r, wave, from, to);
        if (halvings < MostHalvings && Vector256.GreaterThanAny(panel.Error, (sum.Size + panel.Size) * Rounding))
        {
            Add(ref sum, r, wave, from, (from + to) / 2, halvings + 1);
            Add(ref sum, r, wave, (from + to) / 2, to, halvings + 1);
            return;
        }

        sum = new() { Value = sum.Value + panel.Value, Error = sum.Error + panel.Error, Size = sum.Size + panel.Size };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Integral Panel(double r, Wave wave, Complex from, Complex to)
    {
        var (middle, half) = ((from + to) / 2, (to - from) / 2);
        var panel = default(Integral);
        var (even, odd) = (Vector512<double>.Zero, Vector512<double>.Zero);
        for (var first = 0; first < Nodes; first += ComplexVector.Lanes)
        {
            var lambdas = (ComplexVector)middle + (ComplexVector)half * Vector512.Create(Rule.Nodes[first..]);
            var kernels = Kernels.Of(key.Element, line, lambdas * lambdas);
            for (var lane = 0; lane < ComplexVector.Lanes; lane++)
            {
                var (a, b) = Oscillators(wave, lambdas[lane] * r);
                var measure = half * Rule.Weights[first + lane] / Math.PI * (key.Endless ? 1 : lambdas[lane] / 2);
                (a, b) = (a * measure, b * measure);
                var value = Transforms.Pack(a * kernels.A0[lane], a * kernels.A1[lane], b * kernels.B0[lane], b * kernels.B1[lane]);
                panel.Value += value;
                panel.Size += Transforms.Magnitudes(value);
                (even, odd) = (even + value * Residues[0][first + lane], odd + value * Residues[1][first + lane]);
            }
        }

        // The rule is exact to twice the degree of these coefficients, so its relative error is about their square.
        var residue = Transforms.Magnitudes(even) + Transforms.Magnitudes(odd);
        panel.Error = residue * Vector256.Min(Vector256<double>.One, residue / (panel.Size + Vector256.Create(1e-300)));
        return panel;
    }

    private (Complex A, Complex B) Oscillators(Wave wave, Complex x)
    {
        if (wave == Wave.Standing)
        {
            return key.Endless
                ? (Complex.Cos(x), Complex.Sin(x) / x)
                : (SpecialFunctions.BesselJ(0, x), SpecialFunctions.BesselJ(1, x) / x);
        }

        // Half of each Hankel function, by way of K: H⁽¹⁾ν(x) = 2 Kν(−ix) / (π i^(ν+1)), and H⁽²⁾ with −i for i.
        var i = wave == Wave.Upper ? Complex.ImaginaryOne : -Complex.ImaginaryOne;
        return key.Endless
            ? (Complex.Exp(i * x) / 2, Complex.Exp(i * x) / (2 * i * x))
            : (SpecialFunctions.BesselK(0, -i * x) / (Math.PI * i), -SpecialFunctions.BesselK(1, -i * x) / (Math.PI * x));
    }

    private struct Integral
    {
        public Vector512<double> Value;
        public Vector256<double> Error;
        public Vector256<double> Size;
    }
}
