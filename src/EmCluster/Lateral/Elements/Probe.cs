namespace EmCluster.Lateral.Elements;

/// <summary>
/// The unknown functions. For fields ∝ exp(iky), E = A + ∇φ, where A has no upright part: a is its component along the
/// mesh's rows per metre of x, and i·u that along the strike.
/// </summary>
internal enum Unknown
{
    U,
    Phi,
    A,
}

/// <summary>What is done to an unknown before it is read.</summary>
internal enum Operation
{
    Value,
    TimesWavenumber,

    /// <summary>∂/∂x at constant η; not for <see cref="Unknown.A"/>.</summary>
    AlongRow,

    /// <summary>∂/∂z.</summary>
    Down,
}

/// <summary>One unknown read at one place.</summary>
internal readonly record struct Tap(CellPoint At, Unknown Unknown, Operation Operation, double Weight)
{
    /// <summary>Whether the tap changes sign with the wavenumber, as the y component of E does; its field is i times its value.</summary>
    public bool IsOdd => (Unknown == Unknown.U) != (Operation == Operation.TimesWavenumber);
}

/// <summary>A sum of taps that are all even or all odd. It serves as a reading and, by reciprocity, as a source.</summary>
internal sealed record Probe(Tap[] Taps)
{
    public bool IsOdd => Taps[0].IsOdd;

    public bool Equals(Probe? other) => other is not null && Taps.AsSpan().SequenceEqual(other.Taps);

    public override int GetHashCode() => HashCode.Combine(Taps.Length, Taps[0], Taps[^1]);
}

/// <summary>The pairs of probes whose couplings are wanted. Equal probes and equal pairs are kept once.</summary>
internal sealed class ProbePairs
{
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
    public int Pair(int first, int second)
    {
        if (!partners[first].TryGetValue(second, out var pair))
        {
            partners[first][second] = pair = Count++;
        }

        return pair;
    }

    /// <summary>The second probes that go with a first one, and the number of each pair.</summary>
    public Dictionary<int, int> PartnersOf(int first) => partners[first];

    /// <summary>The taps of some numbered probes, by the cell that each is in.</summary>
    public ILookup<(int Column, int Row), (int Probe, Tap Tap)> TapsByCell(IEnumerable<int> some) =>
        some.SelectMany(number => probes[number].Taps.Select(tap => (Probe: number, Tap: tap)))
            .ToLookup(entry => (entry.Tap.At.Column, entry.Tap.At.Row));

    /// <summary>The least rectangle that holds every tap.</summary>
    public CellRange Bounds()
    {
        var places = probes.SelectMany(probe => probe.Taps).Select(tap => tap.At).ToList();
        return new(places.Min(at => at.Column), places.Max(at => at.Column) + 1, places.Min(at => at.Row), places.Max(at => at.Row) + 1);
    }
}
