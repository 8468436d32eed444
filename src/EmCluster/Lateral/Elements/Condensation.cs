using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Elements;

/// <summary>
/// Finds rᵀA⁻¹s for pairs of probes, at eight wavenumbers at once, as (L⁻¹r)ᵀ(L⁻¹s) with A = LLᵀ. Probes ride on the borders
/// of the fronts from their cells up to the root, so each costs one path of the tree and the factor need not be stored.
/// Where few sources serve many readers, a <see cref="Substitution"/> takes the readers over.
/// </summary>
internal sealed class Condensation : IDisposable
{
    // A front for each level of the tree.
    private readonly List<FrontalMatrix> fronts = [];
    private readonly ElementMatrix element;
    private readonly ProbePairs pairs;
    private readonly ILookup<(int Column, int Row), (int Probe, Tap Tap)> taps;
    private readonly Substitution? substitution;
    private readonly ComplexVector[] couplings;
    private readonly int[] borderRows;
    private readonly CancellationToken cancel;

    private Condensation(
        ElementMatrix element, ProbePairs pairs, Substitution? substitution, ComplexVector[] couplings, CancellationToken cancel)
    {
        (this.element, this.pairs, this.substitution, this.couplings, this.cancel) = (element, pairs, substitution, couplings, cancel);
        taps = pairs.TapsByCell(substitution?.Sources ?? Enumerable.Range(0, pairs.Probes.Count));
        borderRows = new int[pairs.Probes.Count];
    }

    /// <summary>The coupling of each pair, on a part of the mesh that holds all the probes.</summary>
    public static ComplexVector[] Couplings(
        MappedMesh mesh, Vector512<double> wavenumbers, ProbePairs pairs, CellRange cells, CancellationToken cancel)
    {
        var (element, couplings) = (new ElementMatrix(mesh, wavenumbers), new ComplexVector[pairs.Count]);

        // At k = 0 the two polarizations part, and two small systems cost far less than one large one.
        Unknown[][] systems = wavenumbers == default ? [[Unknown.U], [Unknown.Phi, Unknown.A]] : [[Unknown.U, Unknown.Phi, Unknown.A]];
        foreach (var kinds in systems)
        {
            var root = Dissection.Of(mesh, cells, kinds);
            using var substitution = Substitution.IfWorthwhile(root, pairs);
            using var condensation = new Condensation(element, pairs, substitution, couplings, cancel);
            condensation.Condense(root, 0);
            substitution?.Descend(root, element, couplings);
        }

        return couplings;
    }

    public void Dispose() => fronts.ForEach(front => front.Dispose());

    /// <summary>Leaves the patch's Schur complement in the front of that slot, and returns the probes on its border.</summary>
    private int[] Condense(Patch patch, int slot)
    {
        cancel.ThrowIfCancellationRequested();
        while (fronts.Count <= slot + 2)
        {
            fronts.Add(new());
        }

        var probes = patch.Halves is [] ? Assemble(patch, fronts[slot]) : Join(patch, slot);
        fronts[slot].Eliminate(patch.Pivots);
        if (substitution is null)
        {
            AddCouplings(fronts[slot], probes, patch.Pivots);
        }
        else
        {
            substitution.Keep(patch, fronts[slot], probes);
        }

        return probes;
    }

    private int[] Assemble(Patch cell, FrontalMatrix front)
    {
        var inside = taps[(cell.Cells.Left, cell.Cells.Top)];
        int[] probes = [.. inside.Select(entry => entry.Probe).Distinct()];
        front.Reshape(cell.Unknowns.Length, probes.Length);
        front.Border.Clear();
        element.Write(cell.Cells.Left, cell.Cells.Top, cell.Positions, front);
        foreach (var (probe, tap) in inside)
        {
            element.Read(tap, cell.Positions, front.BorderRow(Array.BinarySearch(probes, probe)));
        }

        return probes;
    }

    private int[] Join(Patch patch, int slot)
    {
        Rim RimOf(Patch half, int at) => new(fronts[at], half.Pivots, half.Unknowns.AsMemory(half.Pivots), Condense(half, at));
        return RimSum.Write(RimOf(patch.Halves[0], slot + 1), RimOf(patch.Halves[1], slot + 2), patch.Unknowns, fronts[slot]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCouplings(FrontalMatrix front, int[] probes, int pivots)
    {
        for (var i = 0; i < probes.Length; i++)
        {
            borderRows[probes[i]] = i;
        }

        for (var i = 0; i < probes.Length; i++)
        {
            foreach (var (partner, pair) in pairs.PartnersOf(probes[i]))
            {
                if (borderRows[partner] is var j && j < probes.Length && probes[j] == partner)
                {
                    couplings[pair] += front.BorderProduct(i, j, pivots);
                }
            }
        }
    }
}
