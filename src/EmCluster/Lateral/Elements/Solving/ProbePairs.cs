using EmCluster.Lateral.Elements.Assembly;
using EmCluster.Numerics;

namespace EmCluster.Lateral.Elements.Solving;

/// <summary>The pairs of probes, a source and a reader, whose couplings rᵀA⁻¹s are wanted from one factorisation.</summary>
internal sealed class ProbePairs
{
    // A reader that rides costs about this much less than a source that is taken back down.
    private const int ReadersPerSource = 32;

    // 64 MB for each thread. Where the factor is larger, the factorisation outweighs the readers anyway.
    private const int MostEntries = 500_000;

    private readonly Dictionary<Probe, int> numbers = [];
    private readonly List<Probe> probes = [];
    private readonly List<Dictionary<int, int>> partners = [];

    public IReadOnlyList<Probe> Probes => probes;

    public int Count { get; private set; }

    /// <summary>The number of a probe.</summary>
    public int Add(Probe probe)
    {
        if (!numbers.TryGetValue(probe, out var number))
        {
            numbers[probe] = number = probes.Count;
            probes.Add(probe);
            partners.Add([]);
        }

        return number;
    }

    /// <summary>Where the coupling of two numbered probes will be found.</summary>
    public int Pair(int source, int reader)
    {
        if (!partners[source].TryGetValue(reader, out var pair))
        {
            partners[source][reader] = pair = Count++;
        }

        return pair;
    }

    /// <summary>The readers that go with a source, and the number of each pair.</summary>
    public Dictionary<int, int> PartnersOf(int source) => partners[source];

    /// <summary>The taps of some numbered probes, by the element that each is in.</summary>
    public ILookup<int, (int Probe, Tap Tap)> TapsByElement(IEnumerable<int> some) =>
        some.SelectMany(number => probes[number].Taps.Select(tap => (Probe: number, Tap: tap))).ToLookup(entry => entry.Tap.At.Element);

    /// <summary>The coupling of each pair. Where few sources serve many readers, only the sources ride.</summary>
    public ComplexVector[] Couplings(Patch root, ElementMatrix matrix, CancellationToken cancel)
    {
        var couplings = new ComplexVector[Count];
        int[] sources = [.. Enumerable.Range(0, probes.Count).Where(probe => partners[probe].Count > 0)];
        if (probes.Count >= ReadersPerSource * (sources.Length + 1))
        {
            var readers = Readers();
            var substitution = new Substitution(root, matrix, this, sources, element => readers.Contains(element.Cell.Number));
            if (substitution.Entries <= MostEntries)
            {
                substitution.Run((element, fields) => Read(matrix, element, readers, sources, fields, couplings), cancel);
                return couplings;
            }
        }

        Condensation.AddCouplings(root, matrix, this, couplings, cancel);
        return couplings;
    }

    /// <summary>The taps of all readers, by element.</summary>
    public ILookup<int, (int Probe, Tap Tap)> Readers() => TapsByElement(partners.SelectMany(own => own.Keys).Distinct());

    /// <summary>Adds what the readers in an element read of some sources' fields.</summary>
    public void Read(
        ElementMatrix matrix, Patch element, ILookup<int, (int Probe, Tap Tap)> readers, int[] sources, Solutions fields,
            ComplexVector[] couplings)
    {
        foreach (var reader in readers[element.Element!.Cell.Number].GroupBy(entry => entry.Probe, entry => entry.Tap))
        {
            using var weights = Rented<ComplexVector>.Cleared(element.Shapes.Length);
            foreach (var tap in reader)
            {
                matrix.Read(tap, element.Shapes, weights.Span);
            }

            for (var source = 0; source < sources.Length; source++)
            {
                if (partners[sources[source]].TryGetValue(reader.Key, out var pair))
                {
                    couplings[pair] += ComplexVector.Dot(weights.Span, fields[source]);
                }
            }
        }
    }
}
