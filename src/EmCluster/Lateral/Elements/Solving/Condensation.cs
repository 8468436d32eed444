using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Lateral.Elements.Assembly;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Elements.Solving;

/// <summary>Is shown a front that has just been eliminated, with the numbers of the probes on its border.</summary>
internal delegate void FrontVisitor(Patch patch, FrontalMatrix front, int[] riders);

/// <summary>
/// Factorises A = LLᵀ front by front, in eight lanes at once. Probes ride on the borders of the fronts from their elements up to the
/// root and turn into L⁻¹r, so each costs one path of the tree. Nothing is kept but by the visitor.
/// </summary>
internal sealed class Condensation
{
    private readonly ElementMatrix matrix;
    private readonly ILookup<int, (int Probe, Tap Tap)> taps;
    private readonly FrontVisitor visit;
    private readonly CancellationToken cancel;
    private readonly Dictionary<Patch, int[]> riders = [];

    private Condensation(ElementMatrix matrix, ILookup<int, (int Probe, Tap Tap)> taps, FrontVisitor visit, CancellationToken cancel)
    {
        this.matrix = matrix;
        this.taps = taps;
        this.visit = visit;
        this.cancel = cancel;
    }

    /// <summary>Eliminates a patch and all below it, with the taps of the probes that ride, by element and in the probes' order.</summary>
    public static void Run(
        Patch root, ElementMatrix matrix, ILookup<int, (int Probe, Tap Tap)> taps, FrontVisitor visit, CancellationToken cancel)
    {
        var condensation = new Condensation(matrix, taps, visit, cancel);
        using var storage = new Rented<ComplexVector>((int)Math.Min(condensation.Plan(root), int.MaxValue));
        condensation.Condense(root, storage.Span, atStart: true);
    }

    /// <summary>Adds rᵀA⁻¹s = (L⁻¹r)ᵀ(L⁻¹s) for each pair of probes, all of which ride.</summary>
    public static void AddCouplings(Patch root, ElementMatrix matrix, ProbePairs pairs, ComplexVector[] couplings, CancellationToken cancel)
    {
        var borderRows = new int[pairs.Probes.Count];
        Run(root, matrix, pairs.TapsByElement(Enumerable.Range(0, pairs.Probes.Count)), AddProducts, cancel);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void AddProducts(Patch patch, FrontalMatrix front, int[] probes)
        {
            for (var i = 0; i < probes.Length; i++)
            {
                borderRows[probes[i]] = i;
            }

            for (var i = 0; i < probes.Length && patch.Pivots > 0; i++)
            {
                foreach (var (partner, pair) in pairs.PartnersOf(probes[i]))
                {
                    if (borderRows[partner] is var j && j < probes.Length && probes[j] == partner)
                    {
                        couplings[pair] += front.BorderProduct(i, j, patch.Pivots);
                    }
                }
            }
        }
    }

    /// <summary>Cᵀ S C, where C gives an element's own shape functions from the mesh's unknowns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteTied(in Rim own, (int Place, double Weight)[][] shares, FrontalMatrix front)
    {
        using var scratch = new Rented<ComplexVector>(own.Unknowns.Length);
        var column = scratch.Span;
        for (var i = 0; i < shares.Length; i++)
        {
            column.Clear();
            foreach (var (place, share) in shares[i])
            {
                var weight = Vector512.Create(share);
                var row = own.Row(place);
                for (var m = 0; m < column.Length; m++)
                {
                    column[m] = ComplexVector.MultiplyAdd(m <= place ? row[m] : own.Row(m)[place], weight, column[m]);
                }
            }

            Gather(column, shares, front.Row(i)[..(i + 1)]);
        }

        for (var i = 0; i < own.Probes.Length; i++)
        {
            Gather(own.BorderRow(i), shares, front.BorderRow(i)[..shares.Length]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gather(ReadOnlySpan<ComplexVector> own, (int Place, double Weight)[][] shares, Span<ComplexVector> row)
    {
        for (var j = 0; j < row.Length; j++)
        {
            ComplexVector sum = default;
            foreach (var (place, weight) in shares[j])
            {
                sum = ComplexVector.MultiplyAdd(own[place], Vector512.Create(weight), sum);
            }

            row[j] = sum;
        }
    }

    private long LengthOf(Patch patch) => FrontalMatrix.Length(patch.Unknowns.Length, riders[patch].Length);

    /// <summary>Finds each patch's riders, and returns the most storage that it needs at once.</summary>
    private long Plan(Patch patch)
    {
        var (most, held) = (0L, 0L);
        int[] probes = patch.Element is { } element ? [.. taps[element.Cell.Number].Select(entry => entry.Probe).Distinct()] : [];
        foreach (var part in patch.Parts)
        {
            most = Math.Max(most, held + Plan(part));
            held += LengthOf(part);
            probes = probes.Length == 0 ? riders[part] : EliminationTree.Union(probes, riders[part]);
        }

        riders[patch] = probes;
        return Math.Max(most, held + LengthOf(patch));
    }

    /// <summary>Leaves a patch's eliminated front at one end of some storage; its parts' fronts lie at the other end meanwhile.</summary>
    private Rim Condense(Patch patch, Span<ComplexVector> storage, bool atStart)
    {
        cancel.ThrowIfCancellationRequested();
        var probes = riders[patch];
        var front = new FrontalMatrix(atStart ? storage : storage[^(int)LengthOf(patch)..], patch.Unknowns.Length, probes.Length);
        switch (patch.Parts)
        {
            case [var first, var second]:
                var taken = (int)LengthOf(first);
                var rim = Condense(first, storage, !atStart);
                var rest = atStart ? storage[..^taken] : storage[taken..];
                RimSum.Write(rim, Condense(second, rest, !atStart), patch.Unknowns, probes, front);
                break;
            case [var own]:
                WriteTied(Condense(own, storage, !atStart), patch.Shares, front);
                break;
            default:
                Assemble(patch, probes, front);
                break;
        }

        front.Eliminate(patch.Pivots);
        visit(patch, front, probes);
        return new(front, patch, probes);
    }

    private void Assemble(Patch patch, int[] probes, FrontalMatrix front)
    {
        matrix.Write(patch.Element!, patch.Shapes, front);
        front.Border.Clear();
        foreach (var (probe, tap) in taps[patch.Element!.Cell.Number])
        {
            matrix.Read(tap, patch.Shapes, front.BorderRow(Array.BinarySearch(probes, probe)));
        }
    }
}
