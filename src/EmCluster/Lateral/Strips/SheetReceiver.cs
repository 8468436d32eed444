using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Strips;

/// <summary>
/// Reads, at one depth, the field of a sheet of dipoles on the interface. The response has many more entries than a dipole has
/// moments, so it is not interpolated to the dipoles: they are spread onto the nodes of its table.
/// </summary>
internal sealed class SheetReceiver : IDisposable
{
    // A Gauss rule is exact to degree 15; this allows for relief that is only nearly a polynomial.
    private const int SmoothDegree = 12;

    // A box that holds a source's strong near field magnifies the error of the response.
    private const double NearSourceMargin = 1.5;

    private readonly StripTable table;
    private readonly ComplexVector[] spread;
    private readonly int inputs;
    private readonly double clearance;
    private readonly double reach;
    private readonly double roughSeparation;
    private readonly double smoothSeparation;
    private int firstUsed;
    private int endUsed;

    public SheetReceiver(StripBand band, double depth, double z, Emitter[] dipoles, Emitter[] components)
    {
        (Z, inputs, clearance, reach) = (z, dipoles.Length, band.Accuracy.Clearance(depth, z), band.Reach);
        (roughSeparation, smoothSeparation) = (band.Accuracy.Separation(BoxTree.Nodes), band.Accuracy.Separation(SmoothDegree));
        table = new(band, depth, z, dipoles, components);
        spread = ArrayPool<ComplexVector>.Shared.Rent(table.Nodes * inputs);
        spread.AsSpan(0, table.Nodes * inputs).Clear();
    }

    public double Z { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(BoxTree tree, SourceSheet sheet, double x, Span<ComplexVector> field)
    {
        (firstUsed, endUsed) = (table.Nodes, 0);
        Visit(tree.Root, sheet, x);
        field.Clear();
        if (endUsed == 0)
        {
            return;
        }

        var responses = table.At(firstUsed, endUsed - firstUsed);
        var moments = spread.AsSpan(firstUsed * inputs, (endUsed - firstUsed) * inputs);
        for (var output = 0; output < field.Length; output++)
        {
            // Four sums, so that no multiplication waits for the one before.
            ComplexVector byRe = default, byIm = default;
            for (var (i, at) = (0, output); i < moments.Length; i++, at += field.Length)
            {
                byRe = ComplexVector.MultiplyAdd(responses[at], moments[i].Re, byRe);
                byIm = ComplexVector.MultiplyAdd(responses[at], moments[i].Im, byIm);
            }

            field[output] = byRe + byIm.TimesI();
        }

        moments.Clear();
    }

    public void Dispose()
    {
        table.Dispose();
        ArrayPool<ComplexVector>.Shared.Return(spread);
    }

    private void Visit(BoxTree.Box? box, SourceSheet sheet, double x)
    {
        if (box is null || box.DistanceFrom(x) > reach)
        {
            return;
        }

        if (box.IsClearOf(x, clearance, NearSourceMargin * roughSeparation)
            || (box.IsClearOf(x, clearance, box.IsSmooth ? smoothSeparation : roughSeparation) && sheet.IsSmoothOn(box)))
        {
            if (sheet.On(box) is { } moments)
            {
                Spread(box, moments, x);
            }

            return;
        }

        Visit(box.Halves[0], sheet, x);
        Visit(box.Halves[1], sheet, x);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Spread(BoxTree.Box box, ComplexVector[] moments, double x)
    {
        var positions = table.Positions(Vector512.Create(x) - box.Places);
        for (var node = 0; node < BoxTree.Nodes; node++)
        {
            if (double.IsNaN(positions[node]))
            {
                continue;
            }

            var (first, weights) = Stencil.Around(positions[node]);
            (firstUsed, endUsed) = (Math.Min(firstUsed, first), Math.Max(endUsed, first + Stencil.Size));
            var targets = spread.AsSpan(first * inputs, Stencil.Size * inputs);
            for (var input = 0; input < inputs; input++)
            {
                var moment = moments[node * inputs + input];
                for (var (i, at) = (0, input); i < Stencil.Size; i++, at += inputs)
                {
                    ref var target = ref targets[at];
                    target = ComplexVector.MultiplyAdd(moment, Stencil.Broadcast(weights, i), target);
                }
            }
        }
    }
}
