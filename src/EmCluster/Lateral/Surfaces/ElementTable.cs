using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Layered;
using EmCluster.Numerics;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace EmCluster.Lateral.Surfaces;

/// <summary>Where an offset falls in a table: the first node of its stencil, and the nodes' weights.</summary>
internal readonly record struct TablePlace(int Node, Pack Weights);

/// <summary>
/// An element's transforms between two depths, at nodes evenly spaced in ln r that are computed when first asked for.
/// Unlike a <see cref="RadialTable"/> it is shared by threads, and one place serves all tables between the same depths.
/// </summary>
internal sealed class ElementTable
{
    private readonly Element element;
    private readonly IRadialTransform transform;
    private readonly double leastLogR;
    private readonly double perStep;
    private readonly int firstNode;
    private readonly Pack[] nodes;
    private readonly bool[] computed;
    private readonly bool[] stencilIsReady;

    public ElementTable(LayerStack stack, TableKey key, double leastR, double greatestR, Effort effort)
    {
        (element, leastLogR) = (key.Element, Math.Log(leastR));
        transform = effort.Transform(stack, key, leastLogR - 1, Math.Log(greatestR), CancellationToken.None);
        perStep = 1 / transform.Step;
        firstNode = (int)Math.Floor(leastLogR * perStep) - 1;
        var count = (int)Math.Ceiling(Math.Log(greatestR) * perStep) - firstNode + Stencil.Size;
        (nodes, computed, stencilIsReady) = (new Pack[count], new bool[count], new bool[count]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TablePlace Locate(double logR)
    {
        var position = double.MaxNative(logR, leastLogR) * perStep - firstNode;
        var node = double.ConvertToIntegerNative<int>(position);
        return new(node, Stencil.Horner(Stencil.Powers, position - node));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pack At(in TablePlace place)
    {
        if (!Volatile.Read(ref stencilIsReady[place.Node]))
        {
            Fill(place.Node);
        }

        var n = nodes.AsSpan(place.Node, Stencil.Size);
        var w = place.Weights;
        return Add(n[6], w, 6, Add(n[4], w, 4, Add(n[2], w, 2, Add(n[0], w, 0, default))))
            + Add(n[7], w, 7, Add(n[5], w, 5, Add(n[3], w, 3, Add(n[1], w, 1, default))));
    }

    /// <summary>The field of the element with a real moment, at an offset from it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Sextet Field(double dx, double dy, double mx, double my)
    {
        var (term, sum) = (new Term(0, dx, dy, mx, my), default(ProbeSum));
        var transforms = At(Locate(term.LogR));
        switch (element)
        {
            case Element.Electrode or Element.RisingWire or Element.VerticalElectric:
                Patterns.Radial.Add(transforms, term, ref sum);
                break;
            case Element.ElectricEnds or Element.MagneticEnds:
                Patterns.Ends.Add(transforms, term, ref sum);
                break;
            case Element.VerticalMagnetic:
                Patterns.Swirl.Add(transforms, term, ref sum);
                break;
            default:
                Patterns.Level.Add(transforms, term, ref sum);
                break;
        }

        return Sextet.Of(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Pack Add(Pack node, Pack weights, long lane, Pack sum) =>
        Vector512.MultiplyAddEstimate(node, Vector512.Shuffle(weights, Vector512.Create(lane)), sum);

    private void Fill(int first)
    {
        lock (nodes)
        {
            for (var i = first; i < first + Stencil.Size; i++)
            {
                if (!computed[i])
                {
                    (nodes[i], computed[i]) = (transform.At(firstNode + i - Stencil.Lead).Values, true);
                }
            }

            Volatile.Write(ref stencilIsReady[first], true);
        }
    }
}
