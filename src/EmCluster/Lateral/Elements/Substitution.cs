using System.Runtime.CompilerServices;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Elements;

/// <summary>
/// The quicker way to the couplings of a few sources with many readers. Only the sources ride up the tree. The factor is kept on
/// the paths to the readers' cells, and each source's solution is taken back down them.
/// </summary>
internal sealed class Substitution : IDisposable
{
    // A reader that rides costs about this much less than a source that is taken back down.
    private const int ReadersPerSource = 32;

    // 96 MB for each thread.
    private const int MostEntries = 750_000;

    private readonly ProbePairs pairs;
    private readonly int[] sources;
    private readonly ILookup<(int Column, int Row), (int Probe, Tap Tap)> readers;
    private readonly Dictionary<Patch, int> starts = new(ReferenceEqualityComparer.Instance);
    private Rented<ComplexVector> store;
    private long entries;

    private Substitution(Patch root, ProbePairs pairs, int[] sources)
    {
        (this.pairs, this.sources) = (pairs, sources);
        readers = pairs.TapsByCell(sources.SelectMany(source => pairs.PartnersOf(source).Keys).Distinct());
        Allot(root);
    }

    /// <summary>The probes that still ride.</summary>
    public IEnumerable<int> Sources => sources;

    /// <summary>Null where riding is quicker, or the factor too large to keep.</summary>
    public static Substitution? IfWorthwhile(Patch root, ProbePairs pairs)
    {
        int[] sources = [.. Enumerable.Range(0, pairs.Probes.Count).Where(probe => pairs.PartnersOf(probe).Count > 0)];
        var substitution = pairs.Probes.Count < ReadersPerSource * (sources.Length + 1) ? null : new Substitution(root, pairs, sources);
        if (substitution is not { entries: > 0 and <= MostEntries })
        {
            return null;
        }

        substitution.store = new((int)substitution.entries);
        return substitution;
    }

    /// <summary>Keeps what is needed of a front that has just been eliminated, with these sources on its border.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Keep(Patch patch, FrontalMatrix front, int[] riders)
    {
        if (!starts.ContainsKey(patch))
        {
            return;
        }

        for (var source = 0; source < sources.Length; source++)
        {
            var pivots = Solution(patch, source)[..patch.Pivots];
            if (Array.BinarySearch(riders, sources[source]) is >= 0 and var row)
            {
                front.BorderRow(row)[..patch.Pivots].CopyTo(pivots);
            }
            else
            {
                pivots.Clear();
            }
        }

        var factor = Factor(patch);
        for (var i = 0; i < patch.Unknowns.Length; i++)
        {
            front.Row(i)[..Math.Min(i + 1, patch.Pivots)].CopyTo(factor[(i * patch.Pivots)..]);
        }
    }

    /// <summary>Solves for a patch, whose rim is known, and for all below it; and adds what their readers read.</summary>
    public void Descend(Patch patch, ElementMatrix element, Span<ComplexVector> couplings)
    {
        for (var source = 0; source < sources.Length; source++)
        {
            SolveTransposed(Factor(patch), patch.Pivots, Solution(patch, source));
        }

        foreach (var half in patch.Halves.Where(starts.ContainsKey))
        {
            HandDown(patch, half);
            Descend(half, element, couplings);
        }

        if (patch.Halves is [])
        {
            Read(patch, element, couplings);
        }
    }

    public void Dispose() => store.Dispose();

    /// <summary>Lᵀx = y for the pivots, whose y is overwritten. The factor's diagonal holds reciprocals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SolveTransposed(ReadOnlySpan<ComplexVector> factor, int pivots, Span<ComplexVector> x)
    {
        for (var i = x.Length - 1; i >= 0; i--)
        {
            var row = factor.Slice(i * pivots, Math.Min(i, pivots));
            var known = -(i < pivots ? x[i] *= factor[i * pivots + i] : x[i]);
            for (var k = 0; k < row.Length; k++)
            {
                x[k] = ComplexVector.MultiplyAdd(row[k], known, x[k]);
            }
        }
    }

    /// <summary>Finds room for each patch that holds a reader, and says whether this one does.</summary>
    private bool Allot(Patch patch)
    {
        var isRead = patch.Halves is [var first, var second]
            ? Allot(first) | Allot(second)
            : readers.Contains((patch.Cells.Left, patch.Cells.Top));
        if (isRead)
        {
            starts[patch] = (int)Math.Min(entries, MostEntries);
            entries += (long)patch.Unknowns.Length * (sources.Length + patch.Pivots);
        }

        return isRead;
    }

    private Span<ComplexVector> Solution(Patch patch, int source) =>
        store.Span.Slice(starts[patch] + source * patch.Unknowns.Length, patch.Unknowns.Length);

    private Span<ComplexVector> Factor(Patch patch) =>
        store.Span.Slice(starts[patch] + sources.Length * patch.Unknowns.Length, patch.Pivots * patch.Unknowns.Length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void HandDown(Patch patch, Patch half)
    {
        for (var source = 0; source < sources.Length; source++)
        {
            var whole = Solution(patch, source);
            var part = Solution(half, source);
            for (int i = half.Pivots, at = 0; i < part.Length; i++)
            {
                at += patch.Unknowns.AsSpan(at).IndexOf(half.Unknowns[i]);
                part[i] = whole[at];
            }
        }
    }

    private void Read(Patch cell, ElementMatrix element, Span<ComplexVector> couplings)
    {
        var weights = new ComplexVector[cell.Unknowns.Length];
        foreach (var reader in readers[(cell.Cells.Left, cell.Cells.Top)].GroupBy(entry => entry.Probe, entry => entry.Tap))
        {
            Array.Clear(weights);
            foreach (var tap in reader)
            {
                element.Read(tap, cell.Positions, weights);
            }

            for (var source = 0; source < sources.Length; source++)
            {
                if (pairs.PartnersOf(sources[source]).TryGetValue(reader.Key, out var pair))
                {
                    couplings[pair] += ComplexVector.Dot(weights, Solution(cell, source));
                }
            }
        }
    }
}
