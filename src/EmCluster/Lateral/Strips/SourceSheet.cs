using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Strips;

/// <summary>
/// The dipoles that one strand, or a plane wave, induces on the relief, gathered on the nodes of any box. A box near the source
/// takes them from its halves, so distant receivers do not pay for the grading that the source needs.
/// </summary>
internal sealed class SourceSheet : IDisposable
{
    private const int Nodes = BoxTree.Nodes;

    private readonly (StripTable Table, double X, double Strength, double Clearance)[] elements;
    private readonly Complex[] uniformField;
    private readonly Complex[] contrasts;
    private readonly double reach;
    private readonly double separation;
    private readonly Dictionary<int, Rented<ComplexVector>> known = [];

    /// <param name="band">The wavenumbers.</param>
    /// <param name="contrasts">The contrast for each component that has one.</param>
    /// <param name="elements">The source's elements, with tables of those components.</param>
    /// <param name="uniformField">Those components of a plane wave; else empty.</param>
    public SourceSheet(StripBand band, Complex[] contrasts, (StripTable, double, double, double)[] elements, Complex[] uniformField)
    {
        (this.contrasts, this.elements, this.uniformField) = (contrasts, elements, uniformField);
        (reach, separation) = (band.Reach, band.Accuracy.Separation(Nodes));
    }

    /// <summary>Whether the source is far enough from a box for its field to be a polynomial there.</summary>
    public bool IsSmoothOn(BoxTree.Box box)
    {
        foreach (var element in elements)
        {
            if (!box.IsClearOf(element.X, element.Clearance, separation))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The moments, node after node; none if the source's field has died away on the box.</summary>
    public ReadOnlySpan<ComplexVector> On(BoxTree.Box box)
    {
        if (!known.TryGetValue(box.Number, out var moments))
        {
            known[box.Number] = moments = !Reaches(box) ? default : IsSmoothOn(box) ? Sample(box) : FromHalves(box);
        }

        return moments.Span;
    }

    public void Dispose()
    {
        foreach (var moments in known.Values)
        {
            moments.Dispose();
        }
    }

    private bool Reaches(BoxTree.Box box) => uniformField.Length > 0 || elements.Any(element => box.DistanceFrom(element.X) < reach);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Rented<ComplexVector> Sample(BoxTree.Box box)
    {
        var (rented, count) = (Rented<ComplexVector>.Cleared(Nodes * contrasts.Length), contrasts.Length);
        var moments = rented.Span;
        foreach (var (table, x, strength, _) in elements)
        {
            var positions = table.Positions(box.Places - Vector512.Create(x));
            for (var node = 0; node < Nodes; node++)
            {
                if (!double.IsNaN(positions[node]))
                {
                    table.AddInterpolated(positions[node], strength, moments.Slice(node * count, count));
                }
            }
        }

        for (var i = 0; i < Nodes * count; i++)
        {
            moments[i] = (uniformField.Length > 0 ? uniformField[i % count] : moments[i])
                * (ComplexVector)(contrasts[i % count] * box.Weights[i / count]);
        }

        return rented;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Rented<ComplexVector> FromHalves(BoxTree.Box box)
    {
        var (rented, count) = (Rented<ComplexVector>.Cleared(Nodes * contrasts.Length), contrasts.Length);
        var moments = rented.Span;
        for (var side = 0; side < 2; side++)
        {
            if (box.Halves[side] is { } half && On(half) is [_, ..] inner)
            {
                for (var i = 0; i < Nodes * Nodes; i++)
                {
                    AddScaled(
                        inner.Slice(i / Nodes * count, count), BoxTree.HalfToWhole[side, i / Nodes, i % Nodes],
                        moments.Slice(i % Nodes * count, count));
                }
            }
        }

        return rented;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddScaled(ReadOnlySpan<ComplexVector> values, double factor, Span<ComplexVector> sums)
    {
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] = ComplexVector.MultiplyAdd(values[i], Vector512.Create(factor), sums[i]);
        }
    }
}
