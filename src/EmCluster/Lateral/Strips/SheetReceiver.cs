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
    private readonly Rented<ComplexVector> spread;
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
        spread = Rented<ComplexVector>.Cleared(table.Nodes * inputs);
    }

    public double Z { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(BoxTree tree, SourceSheet sheet, double x, Span<ComplexVector> field)
    {
        (firstUsed, endUsed) = (table.Nodes, 0);
        Visit(tree.Root, sheet, x);
        if (endUsed == 0)
        {
            field.Clear();
            return;
        }

        var responses = table.At(firstUsed, endUsed - firstUsed);
        var moments = spread.Span.Slice(firstUsed * inputs, (endUsed - firstUsed) * inputs);
        ComplexVector.Combine(moments, responses, field);
        moments.Clear();
    }

    public void Dispose()
    {
        table.Dispose();
        spread.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit(BoxTree.Box? box, SourceSheet sheet, double x)
    {
        if (box is null || box.DistanceFrom(x) > reach)
        {
            return;
        }

        if (box.IsClearOf(x, clearance, NearSourceMargin * roughSeparation)
            || (box.IsClearOf(x, clearance, box.IsSmooth ? smoothSeparation : roughSeparation) && sheet.IsSmoothOn(box)))
        {
            if (sheet.On(box) is [_, ..] moments)
            {
                Spread(box, moments, x);
            }

            return;
        }

        Visit(box.Halves[0], sheet, x);
        Visit(box.Halves[1], sheet, x);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Spread(BoxTree.Box box, ReadOnlySpan<ComplexVector> moments, double x)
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
            Stencil.Spread(moments.Slice(node * inputs, inputs), weights, spread.Span[(first * inputs)..]);
        }
    }
}
