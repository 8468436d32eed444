using System.Buffers;
using System.Numerics;
using System.Runtime.Intrinsics;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Strips;

/// <summary>
/// The dipoles that one strand, or a plane wave, induces on the relief, gathered on the nodes of any box. A box near the source
/// takes them from its halves, so receivers never pay for the grading that the source needs.
/// </summary>
internal sealed class SourceSheet : IDisposable
{
    private const int Nodes = BoxTree.Nodes;

    private readonly (StripTable Table, double X, double Strength, double Clearance)[] elements;
    private readonly Complex[] uniformField;
    private readonly Complex[] contrasts;
    private readonly StripBand band;
    private readonly ComplexVector[] scratch;
    private readonly Dictionary<int, ComplexVector[]?> known = [];

    /// <param name="band">The wavenumbers.</param>
    /// <param name="contrasts">The contrast for each component that has one.</param>
    /// <param name="elements">The source's elements, with tables of those components.</param>
    /// <param name="uniformField">Those components of a plane wave; else empty.</param>
    public SourceSheet(StripBand band, Complex[] contrasts, (StripTable, double, double, double)[] elements, Complex[] uniformField) =>
        (this.band, this.contrasts, this.elements, this.uniformField, scratch) = (band, contrasts, elements, uniformField, new ComplexVector[contrasts.Length]);

    /// <summary>The moments, node after node; null if the source's field has died away on the box.</summary>
    public ComplexVector[]? On(BoxTree.Box box)
    {
        if (!known.TryGetValue(box.Number, out var moments))
        {
            var (near, clear) = (uniformField.Length > 0, true);
            foreach (var element in elements)
            {
                near |= box.DistanceFrom(element.X) < band.Reach;
                clear &= box.IsClearOf(element.X, element.Clearance, band.Accuracy.Separation);
            }

            known[box.Number] = moments = !near ? null : clear ? Sample(box) : FromHalves(box);
        }

        return moments;
    }

    public void Dispose()
    {
        foreach (var moments in known.Values.OfType<ComplexVector[]>())
        {
            ArrayPool<ComplexVector>.Shared.Return(moments);
        }
    }

    private ComplexVector[] Zeros()
    {
        var moments = ArrayPool<ComplexVector>.Shared.Rent(Nodes * contrasts.Length);
        moments.AsSpan(0, Nodes * contrasts.Length).Clear();
        return moments;
    }

    private ComplexVector[] Sample(BoxTree.Box box)
    {
        var moments = Zeros();
        for (var node = 0; node < Nodes; node++)
        {
            var field = moments.AsSpan(node * contrasts.Length, contrasts.Length);
            foreach (var (table, x, strength, _) in elements)
            {
                if (table.TryRead(box.Node(node) - x, scratch))
                {
                    AddScaled(scratch, strength, field);
                }
            }

            for (var i = 0; i < field.Length; i++)
            {
                field[i] = (uniformField.Length > 0 ? uniformField[i] : field[i]) * (ComplexVector)(contrasts[i] * box.Weights[node]);
            }
        }

        return moments;
    }

    private ComplexVector[] FromHalves(BoxTree.Box box)
    {
        var (moments, count) = (Zeros(), contrasts.Length);
        for (var side = 0; side < 2; side++)
        {
            if (box.Halves[side] is { } half && On(half) is { } inner)
            {
                for (var i = 0; i < Nodes * Nodes; i++)
                {
                    AddScaled(inner.AsSpan(i / Nodes * count, count), BoxTree.HalfToWhole[side, i / Nodes, i % Nodes], moments.AsSpan(i % Nodes * count, count));
                }
            }
        }

        return moments;
    }

    private static void AddScaled(ReadOnlySpan<ComplexVector> values, double factor, Span<ComplexVector> sums)
    {
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] = ComplexVector.MultiplyAdd(values[i], Vector512.Create(factor), sums[i]);
        }
    }
}
