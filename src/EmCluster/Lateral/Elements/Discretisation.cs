using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EmCluster.Earth;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Elements;

/// <summary>What a pair's coupling adds to a component of the fields, which count six to a reading.</summary>
internal readonly record struct Term(int Component, int Pair, Complex Factor, Vector512<double> Weights);

/// <summary>A mesh and the wavenumbers for a survey at one frequency. It serves any earth that fits the mesh.</summary>
internal sealed class Discretisation
{
    /// <summary>Past these, readings wait for another factorisation, which by then costs less than they do.</summary>
    private const int MostProbes = 2000, MostTerms = 200_000;

    public Discretisation(SurveyLayout layout, double frequency, Resolution resolution)
    {
        var domain = new Domain(layout, frequency, resolution);
        (Layout, Frequency, Section, Mesh) = (layout, frequency, domain.Section, MeshDesign.For(domain));
        var gamma = domain.Media.Max(medium => medium.Gamma.Magnitude);
        Grid = layout.IsEndless ? null : WavenumberGrid.Covering(layout.Offsets.Min(), domain.Size, gamma, resolution);
    }

    public SurveyLayout Layout { get; }

    public double Frequency { get; }

    public Section Section { get; }

    public Mesh Mesh { get; }

    /// <summary>Null for endless sources, whose only wavenumber is zero.</summary>
    public WavenumberGrid? Grid { get; }

    public int Blocks => Grid?.Blocks ?? 1;

    /// <summary>About how many unknowns lie on the shorter way through the mesh.</summary>
    public int UnknownsInCut => Mesh.Degree * (Layout.IsEndless
        ? Math.Min(Mesh.Rows - Mesh.GroundRow, 2 * Mesh.Columns)
        : Math.Min(2 * Mesh.Rows - Mesh.GroundRow, 3 * Mesh.Columns));

    public MappedMesh Map(Filling filling) => new(Mesh, Section, Frequency, filling);

    /// <summary>The same cells over an earth whose interfaces have moved or whose media have changed.</summary>
    public MappedMesh Map(EarthModel earth)
    {
        var section = new Section(earth, Section.Window, Section.Sliver);
        Require.That(section.HorizonCount == Section.HorizonCount, nameof(earth), "The earth must have the horizons of the mesh.");
        return new(Mesh, section, Frequency, new(1));
    }

    /// <summary>The cells in which the fields of some probes matter at a block's wavenumbers.</summary>
    public CellRange Reach(MappedMesh mesh, int block, ProbePairs pairs) =>
        // What comes back from the edge has gone the distance twice.
        mesh.Around(pairs.Bounds(), (0.6 * Grid?.Decay ?? 1) / Math.Max(0, Wavenumbers(block)[0] - mesh.FastestWave));

    /// <summary>The couplings of probes in some cells at a block's wavenumbers; times −iωμ₀, they are spectra of fields.</summary>
    public ComplexVector[] Couplings(MappedMesh mesh, int block, ProbePairs pairs, CellRange cells, CancellationToken cancel) =>
        Condensation.Couplings(mesh, Wavenumbers(block), pairs, cells, cancel);

    /// <summary>A block's share of each reading's field, in the strike's axes.</summary>
    public Field[] Fields(MappedMesh mesh, Antennas antennas, int block, CancellationToken cancel)
    {
        var fields = new Field[Layout.Readings.Length];
        foreach (var (pairs, terms) in Batches(antennas, block, _ => true))
        {
            var couplings = Couplings(mesh, block, pairs, Reach(mesh, block, pairs), cancel);
            var components = MemoryMarshal.Cast<Field, Complex>(fields.AsSpan());
            foreach (ref readonly var term in CollectionsMarshal.AsSpan(terms))
            {
                components[term.Component] -= mesh.Air.Zeta * term.Factor * (couplings[term.Pair] * term.Weights).Sum();
            }
        }

        return fields;
    }

    /// <summary>The terms of the wanted components in a block, in batches that each take one factorisation.</summary>
    public IEnumerable<(ProbePairs Pairs, List<Term> Terms)> Batches(Antennas antennas, int block, Func<int, bool> isWanted)
    {
        var transform = Grid is null ? null : new StrikeTransform(Grid, block);
        for (var next = 0; next < Layout.Readings.Length;)
        {
            var (pairs, terms) = (new ProbePairs(), new List<Term>());
            next = Collect(next, antennas, transform, isWanted, pairs, terms);
            if (terms.Count > 0)
            {
                yield return (pairs, terms);
            }
        }
    }

    private Vector512<double> Wavenumbers(int block) => Grid?.Block(block) ?? Vector512<double>.Zero;

    /// <summary>Lists the terms of as many readings as fit, and returns the first that is left.</summary>
    private int Collect(
        int next, Antennas antennas, StrikeTransform? transform, Func<int, bool> isWanted, ProbePairs pairs, List<Term> terms)
    {
        (AntennaPart Part, int Probe)[] Numbered(AntennaPart[] parts) => [.. parts.Select(part => (part, pairs.Add(part.Probe)))];
        var sources = new Dictionary<Source, (AntennaPart Part, int Probe)[]>(ReferenceEqualityComparer.Instance);
        var receivers = new Dictionary<(Receiver, double Offset, int Component), (AntennaPart Part, int Probe)[]>();
        for (; next < Layout.Readings.Length && pairs.Probes.Count < MostProbes && terms.Count < MostTerms; next++)
        {
            var ((source, receiver), offset) = (Layout.Readings[next], Layout.Offsets[next]);
            if (transform?.Matters(offset) == false)
            {
                continue;
            }

            // A point reads every source alike; only a wire's quadrature depends on the offset.
            (AntennaPart Part, int Probe)[] Read(int component) =>
                CollectionsMarshal.GetValueRefOrAddDefault(receivers, (receiver, receiver.Length > 0 ? offset : 0, component % 6), out _)
                    ??= Numbered(antennas.Of(receiver, offset, component % 6));
            var transmitted = sources.GetValueOrDefault(source) ?? (sources[source] = Numbered(antennas.Of(source)));
            foreach (var (reads, second) in Enumerable.Range(6 * next, 6).Where(isWanted).SelectMany(Read))
            {
                foreach (var (sends, first) in transmitted)
                {
                    var weights = transform?.Weights(sends, reads, offset)
                        ?? Vector512.CreateScalar(sends.Probe.IsOdd == reads.Probe.IsOdd ? 1.0 : 0);
                    if (weights != Vector512<double>.Zero)
                    {
                        terms.Add(new(6 * next + reads.Component, pairs.Pair(first, second), sends.Weight * reads.Weight, weights));
                    }
                }
            }
        }

        return next;
    }
}
