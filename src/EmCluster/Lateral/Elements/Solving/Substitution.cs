using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EmCluster.Lateral.Elements.Assembly;
using EmCluster.Lateral.Elements.Meshing;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Elements.Solving;

/// <summary>Some sources' solutions on a patch: a row for each, padded to whole tiles.</summary>
internal readonly ref struct Solutions(Span<ComplexVector> entries, int unknowns)
{
    private readonly Span<ComplexVector> entries = entries;

    public int Stride => unknowns + TileProduct.Size;

    public Span<ComplexVector> this[int source] => entries.Slice(source * Stride, unknowns);

    public static int Length(int sources, int unknowns) => FrontalMatrix.WholeTiles(sources) * (unknowns + TileProduct.Size);

    public Span<ComplexVector> From(int source) => entries[(source * Stride)..];
}

/// <summary>Is shown the coefficients of an element's shape functions in each source's field.</summary>
internal delegate void FieldVisitor(Patch element, Solutions fields);

/// <summary>
/// Hands out the fields of some probes, used as sources, in the elements that are wanted. They ride up the tree while the factor is kept
/// on the paths to those elements, and their solutions are taken back down. On the way down, unknowns are in reverse order: the rim is
/// known and comes first, so the step is that of a front's border.
/// </summary>
internal sealed class Substitution
{
    /// <summary>128 MB for each thread. Past this, the factor of the lower patches is not kept, but made again when it is needed.</summary>
    private const long MostEntries = 1_000_000;

    private const int Tile = TileProduct.Size;

    private readonly ElementMatrix matrix;
    private readonly int[] sources;
    private readonly ILookup<int, (int Probe, Tap Tap)> taps;

    /// <summary>For each patch that holds a wanted element, the entries of the factor in it and below it.</summary>
    private readonly Dictionary<Patch, long> entries = [];

    private readonly Patch root;

    /// <summary>Plans the solution for some probes, ascending.</summary>
    public Substitution(Patch root, ElementMatrix matrix, ProbePairs pairs, int[] sources, Func<Element, bool> isWanted)
    {
        this.root = root;
        this.matrix = matrix;
        this.sources = sources;
        taps = pairs.TapsByElement(sources);
        bool HoldsWanted(Patch patch) => patch.Element is { } element ? isWanted(element) : patch.Parts.Any(entries.ContainsKey);
        foreach (var patch in root.All().Where(HoldsWanted))
        {
            entries[patch] = LengthOf(patch) + patch.Parts.Sum(entries.GetValueOrDefault);
        }
    }

    /// <summary>The size of the factor on the paths to the wanted elements.</summary>
    public long Entries => entries.GetValueOrDefault(root);

    /// <summary>Whether one factorisation will do.</summary>
    public bool Fits => Entries <= MostEntries;

    public void Run(FieldVisitor visit, CancellationToken cancel)
    {
        if (entries.ContainsKey(root))
        {
            using var solutions = new Rented<ComplexVector>(Solutions.Length(sources.Length, root.Unknowns.Length));
            Solve(root, new(solutions.Span, root.Unknowns.Length), Fits ? -1 : MostEntries / 8, visit, cancel);
        }
    }

    /// <summary>The rows of Lᵀ for a patch's pivots, in reverse order and padded to whole tiles.</summary>
    private static int LengthOf(Patch patch) => FrontalMatrix.WholeTiles(patch.Pivots) * (patch.Unknowns.Length + Tile);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Transpose(Patch patch, FrontalMatrix front, Span<ComplexVector> factor)
    {
        var size = patch.Unknowns.Length;
        for (var i = 0; i < size; i++)
        {
            var row = front.Row(i)[..Math.Min(i + 1, patch.Pivots)];
            for (var pivot = 0; pivot < row.Length; pivot++)
            {
                factor[(patch.Pivots - 1 - pivot) * (size + Tile) + size - 1 - i] = row[pivot];
            }
        }
    }

    /// <summary>Factorises a patch whose rim is known, keeps those in it that have more than some entries, and descends.</summary>
    private void Solve(Patch top, Solutions solutions, long least, FieldVisitor visit, CancellationToken cancel)
    {
        var kept = new Dictionary<Patch, Kept>();
        var length = 0L;
        foreach (var patch in top.All().Where(patch => entries.TryGetValue(patch, out var count) && count > least))
        {
            kept[patch] = new((int)Math.Min(length, int.MaxValue));
            length += LengthOf(patch);
        }

        using var store = new Rented<ComplexVector>((int)Math.Min(length, int.MaxValue));
        void Keep(Patch patch, FrontalMatrix front, int[] riders)
        {
            if (kept.TryGetValue(patch, out var own))
            {
                Transpose(patch, front, store.Span[own.Start..]);
                own.Riders = riders;
                own.Loads = GC.AllocateUninitializedArray<ComplexVector>(riders.Length * patch.Pivots);
                for (var i = 0; i < riders.Length; i++)
                {
                    front.BorderRow(i)[..patch.Pivots].CopyTo(own.Loads.AsSpan(i * patch.Pivots));
                }
            }
        }

        void Descend(Patch patch, Solutions known)
        {
            cancel.ThrowIfCancellationRequested();
            if (!kept.TryGetValue(patch, out var own))
            {
                Solve(patch, known, least: -1, visit, cancel);
                return;
            }

            SolvePivots(patch, own, store.Span[own.Start..], known);
            foreach (var part in patch.Parts.Where(entries.ContainsKey))
            {
                using var storage = new Rented<ComplexVector>(Solutions.Length(sources.Length, part.Unknowns.Length));
                var inPart = new Solutions(storage.Span, part.Unknowns.Length);
                HandDown(patch, known, part, inPart);
                Descend(part, inPart);
            }

            if (patch.Element is not null)
            {
                for (var source = 0; source < sources.Length; source++)
                {
                    known[source].Reverse();
                }

                visit(patch, known);
            }
        }

        Condensation.Run(top, matrix, taps, Keep, cancel);
        Descend(top, solutions);
    }

    /// <summary>Lᵀx = y for the pivots, where y is what rode up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolvePivots(Patch patch, Kept kept, Span<ComplexVector> factor, Solutions solutions)
    {
        var rim = patch.Rim.Length;
        for (int source = 0, rider = 0; source < sources.Length; source++)
        {
            var pivots = solutions[source][rim..];
            if (rider < kept.Riders.Length && kept.Riders[rider] == sources[source])
            {
                kept.Loads.AsSpan(rider++ * patch.Pivots, patch.Pivots).CopyTo(pivots);
                pivots.Reverse();
            }
            else
            {
                pivots.Clear();
            }
        }

        var stride = solutions.Stride;
        for (var source = 0; source < sources.Length; source += Tile)
        {
            var rows = solutions.From(source);
            for (var pivot = 0; pivot < patch.Pivots; pivot += Tile)
            {
                var triangle = factor[(pivot * stride)..];
                var column = rim + pivot;
                TileProduct.Subtract(ref rows[0], stride, ref triangle[0], stride, column, column);
                TileProduct.Divide(rows[column..], stride, triangle[column..], stride);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void HandDown(Patch patch, Solutions whole, Patch part, Solutions inPart)
    {
        var (last, lastOnRim) = (patch.Unknowns.Length - 1, part.Rim.Length - 1);
        if (patch.Parts.Length == 1)
        {
            for (var source = 0; source < sources.Length; source++)
            {
                var from = whole[source];
                var to = inPart[source][..part.Rim.Length];
                to.Clear();
                for (var i = 0; i <= last; i++)
                {
                    foreach (var (place, weight) in patch.Shares[i])
                    {
                        to[lastOnRim - place] = ComplexVector.MultiplyAdd(from[last - i], Vector512.Create(weight), to[lastOnRim - place]);
                    }
                }
            }

            return;
        }

        Span<int> places = stackalloc int[part.Rim.Length];
        for (int i = 0, at = 0; i < places.Length; i++)
        {
            at += patch.Unknowns.AsSpan(at).IndexOf(part.Rim[i]);
            places[lastOnRim - i] = last - at;
        }

        for (var source = 0; source < sources.Length; source++)
        {
            var from = whole[source];
            var to = inPart[source];
            for (var i = 0; i < places.Length; i++)
            {
                to[i] = from[places[i]];
            }
        }
    }

    /// <summary>
    /// Where a patch's part of the factor starts in the store, and L⁻¹s at its pivots for the sources that rode through it.
    /// </summary>
    private sealed class Kept(int start)
    {
        public int Start => start;

        public int[] Riders { get; set; } = [];

        public ComplexVector[] Loads { get; set; } = [];
    }
}
