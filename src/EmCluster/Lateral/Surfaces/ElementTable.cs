using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EmCluster.Layered;
using EmCluster.Numerics;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace EmCluster.Lateral.Surfaces;

/// <summary>
/// An element's transforms between two depths, at nodes evenly spaced in ln r that are computed when first asked for.
/// Unlike a <see cref="RadialTable"/> it is shared by threads, and one stencil serves all tables between the same depths.
/// </summary>
internal sealed class ElementTable
{
    // For each node of a stencil, the coefficients of its Lagrange polynomial.
    private static readonly double[] Lagrange =
        [.. from node in Enumerable.Range(0, Stencil.Size) from power in Stencil.Powers select power[node]];

    private readonly Element element;
    private readonly IRadialTransform transform;
    private readonly double leastLogR;
    private readonly double perStep;
    private readonly int firstNode;
    private readonly Pack[] nodes;
    private readonly bool[] computed;
    private volatile Coverage covered = new(double.PositiveInfinity, 0);

    public ElementTable(LayerStack stack, TableKey key, double leastR, double greatestR, Effort effort)
    {
        (element, leastLogR) = (key.Element, Math.Log(leastR));
        // Threads share this table to the end, so its transform is left to the collector.
        using var line = new LineSamples(stack);
        transform = effort.Transform(line, key, leastLogR - 1, Math.Log(greatestR), CancellationToken.None);
        perStep = 1 / transform.Step;
        firstNode = (int)Math.Floor(leastLogR * perStep) - 2;
        var count = (int)Math.Ceiling(Math.Log(greatestR) * perStep) - firstNode + Stencil.Size + 2;
        (nodes, computed) = (new Pack[count], new bool[count]);
    }

    /// <summary>This table, made ready for a range of squared offsets.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ElementTable Covering(double least, double greatest)
    {
        if (covered is var range && (least < range.Least || greatest > range.Greatest))
        {
            Extend(least, greatest);
        }

        return this;
    }

    /// <summary>For eight squared offsets, the first node of each one's stencil, and a row of weights for each node.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector512<long> Locate(Pack squaredOffsets, Span<Pack> weights)
    {
        var logR = Vector512.MaxNative(Vector512.Log(squaredOffsets) * 0.5, Vector512.Create(leastLogR));
        var position = logR * perStep - Vector512.Create((double)firstNode);
        var whole = Vector512.Floor(position);
        var t = position - whole;
        for (var node = 0; node < Stencil.Size; node++)
        {
            var c = Lagrange.AsSpan(node * Stencil.Size, Stencil.Size);
            var high = Next(Next(Next(Vector512.Create(c[7]), t, c[6]), t, c[5]), t, c[4]);
            weights[node] = Next(Next(Next(Next(high, t, c[3]), t, c[2]), t, c[1]), t, c[0]);
        }

        return Vector512.ConvertToInt64Native(whole);
    }

    /// <summary>The transforms from a stencil whose weights lie <paramref name="stride"/> apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pack At(int first, ReadOnlySpan<double> w, int stride)
    {
        var n = nodes.AsSpan(first, Stencil.Size);
        return Add(n[6], w[6 * stride], Add(n[4], w[4 * stride], Add(n[2], w[2 * stride], n[0] * w[0])))
            + Add(n[7], w[7 * stride], Add(n[5], w[5 * stride], Add(n[3], w[3 * stride], n[1] * w[stride])));
    }

    /// <summary>Adds the field of the element with a real moment at each of some offsets, which come in whole packs.</summary>
    public void AddFields(PlacedElement moment, ReadOnlySpan<double> dx, ReadOnlySpan<double> dy, Span<Sextet> fields)
    {
        switch (element)
        {
            case Element.Electrode or Element.RisingWire or Element.VerticalElectric:
                AddFields<Patterns.Radial>(moment, dx, dy, fields);
                break;
            case Element.ElectricEnds or Element.MagneticEnds:
                AddFields<Patterns.Ends>(moment, dx, dy, fields);
                break;
            case Element.VerticalMagnetic:
                AddFields<Patterns.Swirl>(moment, dx, dy, fields);
                break;
            default:
                AddFields<Patterns.Level>(moment, dx, dy, fields);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Pack Add(Pack node, double weight, Pack sum) => Vector512.MultiplyAddEstimate(node, Vector512.Create(weight), sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Pack Next(Pack sum, Pack t, double coefficient) => Vector512.MultiplyAddEstimate(sum, t, Vector512.Create(coefficient));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddFields<T>(PlacedElement moment, ReadOnlySpan<double> dx, ReadOnlySpan<double> dy, Span<Sextet> fields)
        where T : struct, IPattern
    {
        Span<Pack> weights = stackalloc Pack[Stencil.Size];
        var all = MemoryMarshal.Cast<Pack, double>(weights);
        for (var start = 0; start < fields.Length; start += Pack.Count)
        {
            var (x, y) = (Vector512.Create(dx[start..]), Vector512.Create(dy[start..]));
            var squared = x * x + y * y;
            var firsts = Locate(Vector512.MaxNative(squared, Vector512.Create(1e-200)), weights);
            for (var lane = 0; lane < Math.Min(Pack.Count, fields.Length - start); lane++)
            {
                var sum = default(ProbeSum);
                var transforms = Covering(squared[lane], squared[lane]).At((int)firsts[lane], all[lane..], Pack.Count);
                T.Add(transforms, new(0, dx[start + lane], dy[start + lane], moment.Mx, moment.My), ref sum);
                fields[start + lane] += Sextet.Of(sum);
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Extend(double least, double greatest)
    {
        int NodeAt(double squared) => (int)(Math.Max(Math.Log(squared) / 2, leastLogR) * perStep - firstNode);
        lock (nodes)
        {
            // One node more at each end allows for rounding, and a little more again spares most calls.
            var range = new Coverage(Math.Min(covered.Least, 0.9 * least), Math.Max(covered.Greatest, 1.1 * greatest));
            for (var i = NodeAt(range.Least) - 1; i <= Math.Min(NodeAt(range.Greatest) + Stencil.Size, nodes.Length - 1); i++)
            {
                if (!computed[i])
                {
                    (nodes[i], computed[i]) = (transform.At(firstNode + i - Stencil.Lead).Values, true);
                }
            }

            covered = range;
        }
    }

    private sealed record Coverage(double Least, double Greatest);
}
