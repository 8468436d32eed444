using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Layered;

/// <summary>
/// Readings as sums of terms, sorted by the table that each needs. It is geometry alone, so it serves every frequency.
/// Probe i is the centre of reading i; a receiver's wire is a further probe.
/// </summary>
internal sealed class TermLayout
{
    private readonly OrderedDictionary<TableKey, TermList> tables = [];
    private readonly (TableKey Key, TermList? Terms)[] lastUsed = new (TableKey, TermList?)[(int)Element.MagneticEnds + 1];
    private readonly List<LineNode> sourceNodes = [];
    private readonly List<LineNode> receiverNodes = [];
    private readonly double precision;
    private readonly WaveLengths waves;

    /// <param name="readings">Each reading's source and receiver.</param>
    /// <param name="precision">The relative error allowed in the quadrature along each wire.</param>
    /// <param name="waves">The frequency's own lengths, which matter with displacement currents or below the ground.</param>
    public TermLayout(IReadOnlyList<(FlatSource Source, Receiver Receiver)> readings, double precision, WaveLengths? waves = null)
    {
        (this.precision, this.waves) = (precision, waves ?? WaveLengths.None);
        (Probes, WireProbes) = (readings.Count, new int[readings.Count]);
        for (var i = 0; i < readings.Count; i++)
        {
            if (i == readings.Count / 16)
            {
                // Lists that doubled their way up would leave as much garbage as they hold.
                tables.Values.ToList().ForEach(terms => terms.Expect(times: 20));
            }

            var (source, receiver) = readings[i];
            var centre = receiver.Location.OnFlatEarth;
            AddSource(source, centre, 1, WireProbes[i] = i);
            if (receiver.Length > 0 && source.Source is not PlaneWave)
            {
                WireProbes[i] = Probes++;
                receiverNodes.Clear();
                var obstacle = new NearSource(source, source.IsBuried || centre.Z > 0 ? this.waves.Shortest : this.waves.Travelling);
                LineQuadrature.AddNodes(centre - receiver.HalfWire, centre + receiver.HalfWire, obstacle, precision, receiverNodes);
                foreach (var node in receiverNodes)
                {
                    AddSource(source, node.At, node.Share, WireProbes[i]);
                }
            }
        }
    }

    public int Probes { get; }

    /// <summary>For each reading, the probe that holds its Ex and Ey.</summary>
    public int[] WireProbes { get; }

    public IEnumerable<KeyValuePair<TableKey, TermList>> Tables => tables;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSource(FlatSource source, Point place, double weight, int probe)
    {
        foreach (var element in source.Elements)
        {
            AddTerm(element, source.IsEndless, place, weight, probe);
        }

        foreach (var stretch in source.Stretches)
        {
            sourceNodes.Clear();
            LineQuadrature.AddNodes(stretch.Start, stretch.End, new NearPlace(place, stretch, waves), precision, sourceNodes);
            foreach (var node in CollectionsMarshal.AsSpan(sourceNodes))
            {
                var (level, rising) = FlatSource.ElementsAt(stretch, node);
                AddTerm(level, endless: false, place, weight, probe);
                AddTerm(rising, endless: false, place, weight, probe);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddTerm(in PlacedElement element, bool endless, Point place, double weight, int probe)
    {
        if (element.Mx == 0 && element.My == 0)
        {
            return;
        }

        // Nearly always an element's next term is for the same table as its last.
        ref var last = ref lastUsed[(int)element.Element];
        if (last.Terms is null || last.Key.SourceZ != element.At.Z || last.Key.ReceiverZ != place.Z || last.Key.Endless != endless)
        {
            last.Key = new(element.Element, element.At.Z, place.Z, endless);
            if (!tables.TryGetValue(last.Key, out last.Terms))
            {
                tables.Add(last.Key, last.Terms = new());
            }
        }

        last.Terms.Add(new(probe, place.X - element.At.X, endless ? 0 : place.Y - element.At.Y, weight * element.Mx, weight * element.My));
    }

    private readonly struct NearPlace(Point receiver, Stretch stretch, WaveLengths waves) : IObstacle
    {
        public double DistanceFrom(Point place) => Math.Min((place - receiver).Length, waves.Along(stretch, place, receiver));
    }

    private readonly struct NearSource(FlatSource source, double longestReach) : IObstacle
    {
        public double DistanceFrom(Point place) => Math.Min(source.DistanceFrom(place), longestReach);
    }
}

/// <summary>The terms that use one table, and the range of their offsets.</summary>
internal sealed class TermList
{
    private readonly List<Term> terms = [];

    public double LeastR { get; private set; } = double.PositiveInfinity;

    public double GreatestR { get; private set; }

    public ReadOnlySpan<Term> Terms => CollectionsMarshal.AsSpan(terms);

    /// <summary>Makes room for so many times the terms that there are.</summary>
    public void Expect(int times) => terms.EnsureCapacity(times * terms.Count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(in Term term)
    {
        terms.Add(term);
        (LeastR, GreatestR) = (Math.Min(LeastR, term.R), Math.Max(GreatestR, term.R));
    }
}
