using System.Runtime.Intrinsics;
using EmCluster.Lateral.Elements.Assembly;
using EmCluster.Lateral.Elements.Meshing;
using EmCluster.Numerics;
using MathNet.Numerics;

namespace EmCluster.Lateral.Elements.Solving;

/// <summary>Wavenumbers along the strike, Even·sinh((j + ½)·Step): evenly spaced near zero and logarithmic above.</summary>
internal sealed record WavenumberGrid(double Even, double Step, int Blocks, int Digits, double Decay)
{
    /// <summary>Whole blocks of wavenumbers for fields at distances between two, in conductors of at most that |γ|.</summary>
    public static WavenumberGrid Covering(double nearest, double farthest, double gamma, Resolution resolution)
    {
        // Many skin depths away, the spectrum bends where the cosine is fast, and the field is a small remainder of its terms.
        var inductionNumber = gamma * farthest;
        var step = resolution.WavenumberStep * (inductionNumber > 12 ? 0.85 : 1);
        var decay = resolution.Decay + Math.Clamp(Math.Log(inductionNumber / 10), 0, 3);
        var even = resolution.EvenWavenumber / farthest;
        var span = Math.Asinh(4 * decay / nearest / even);
        var blocks = (int)Math.Ceiling(span / step / ComplexVector.Lanes - 0.1);
        return new(even, span / (blocks * ComplexVector.Lanes - 0.5), blocks, resolution.Digits, decay);
    }

    public double At(double index) => Even * Math.Sinh((index + 0.5) * Step);

    public Vector512<double> Block(int block) =>
        Vector512.Create([.. Enumerable.Range(block * ComplexVector.Lanes, ComplexVector.Lanes).Select(index => At(index))]);

    /// <summary>The last sample that a field at some distance needs.</summary>
    public int LastFor(double distance) =>
        Math.Clamp((int)Math.Ceiling(Math.Asinh(4 * Decay / distance / Even) / Step - 0.5), 7, Blocks * ComplexVector.Lanes - 1);
}

/// <summary>
/// One block's weights in (1/π) ∫ F(k) cos ky dk for an even spectrum, and the same with the sine for an odd one.
/// F is interpolated at high degree and ended by an erfc, since on a broadside line it does not decay. Not thread-safe.
/// </summary>
internal sealed class StrikeTransform(WavenumberGrid grid, int block)
{
    private readonly Dictionary<int, Node[]> nodes = [];
    private readonly Dictionary<(int Last, double Y), (Vector512<double> Cosine, Vector512<double> Sine)> weights = [];

    /// <summary>Whether the block has any part in a field that has come this far.</summary>
    public bool Matters(double distance) => grid.LastFor(distance) >= block * ComplexVector.Lanes;

    /// <summary>The weights for two parts of a reading whose field has come as far as <paramref name="offset"/>.</summary>
    public Vector512<double> Weights(AntennaPart source, AntennaPart receiver, double offset, double broadening)
    {
        // Across the strike the spectrum decays by itself, and so ends sooner.
        var across = Math.Max(receiver.Across.From - source.Across.To, source.Across.From - receiver.Across.To);
        var y = receiver.Y - source.Y;
        var distance = Math.Max(offset, Math.Max(Math.Abs(y), 1.8 * across)) / broadening;
        var (cosine, sine) = Matters(distance) ? Weights(grid.LastFor(distance), y) : default;
        return source.Probe.IsOdd == receiver.Probe.IsOdd ? cosine : source.Probe.IsOdd ? sine : -sine;
    }

    /// <summary>The weights in an integral that ends at the sample <paramref name="last"/>.</summary>
    public (Vector512<double> Cosine, Vector512<double> Sine) Weights(int last, double y)
    {
        if (weights.TryGetValue((last, y), out var sums))
        {
            return sums;
        }

        if (!nodes.TryGetValue(last, out var rule))
        {
            nodes[last] = rule = [.. Enumerable.Range(-1, last + 1).SelectMany(interval => NodesIn(interval, last))];
        }

        foreach (ref readonly var node in rule.AsSpan())
        {
            var (sin, cos) = Math.SinCos(node.Wavenumber * y);
            sums = (sums.Cosine + node.Even * cos, sums.Sine + node.Odd * sin);
        }

        return weights[(last, y)] = sums;
    }

    private IEnumerable<Node> NodesIn(int interval, int last)
    {
        var stencil = Math.Min(2 * grid.Digits + 4, 14);
        var first = Math.Min(interval - stencil / 2 + 1, last - stencil + 1);
        if (Enumerable.Range(first, stencil).All(sample => Lane(sample) is < 0 or >= ComplexVector.Lanes))
        {
            yield break;
        }

        var (rule, start) = (GaussRule.Of(grid.Digits + 9), Math.Max(interval, -0.5));
        var half = (interval + 1 - start) / 2;
        for (var q = 0; q < rule.Count; q++)
        {
            var index = start + half * (1 + rule.Nodes[q]);
            var k = grid.At(index);
            var taper = SpecialFunctions.Erfc(2 * Math.Sqrt(grid.Decay) * (k / grid.At(last) - 0.5)) / 2;
            var weight = half * rule.Weights[q] * grid.Step * double.Hypot(k, grid.Even) * taper / Math.PI;
            yield return Interpolating(k, index - first, first, stencil, weight);
        }
    }

    /// <summary>Samples before the first are its mirror images at negative wavenumbers.</summary>
    private int Lane(int sample) => (sample < 0 ? -1 - sample : sample) - block * ComplexVector.Lanes;

    private Node Interpolating(double wavenumber, double position, int first, int stencil, double weight)
    {
        Span<double> even = stackalloc double[ComplexVector.Lanes];
        Span<double> odd = stackalloc double[ComplexVector.Lanes];
        for (var i = 0; i < stencil; i++)
        {
            if (Lane(first + i) is >= 0 and < ComplexVector.Lanes and var lane)
            {
                var (above, below) = (weight, 1.0);
                for (var j = 0; j < stencil; j++)
                {
                    (above, below) = j == i ? (above, below) : (above * (position - j), below * (i - j));
                }

                even[lane] += above / below;
                odd[lane] += first + i < 0 ? -above / below : above / below;
            }
        }

        return new(wavenumber, Vector512.Create<double>(even), Vector512.Create<double>(odd));
    }

    private readonly record struct Node(double Wavenumber, Vector512<double> Even, Vector512<double> Odd);
}
