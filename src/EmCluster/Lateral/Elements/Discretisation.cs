using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EmCluster.Earth;
using EmCluster.Lateral.Elements.Assembly;
using EmCluster.Lateral.Elements.Meshing;
using EmCluster.Lateral.Elements.Solving;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Elements;

/// <summary>What a mesh's regions hold.</summary>
internal enum Matter
{
    Earth,

    /// <summary>The <see cref="SurveyLayout.QuietEarth"/>.</summary>
    QuietEarth,

    /// <summary>Nothing, and no displacement currents either. Only H is read.</summary>
    Vacuum,
}

/// <summary>A mesh that is mapped, filled and wired for one solution.</summary>
/// <param name="Mesh">The shapes of its elements.</param>
/// <param name="Media">For each frequency, the medium of each region.</param>
/// <param name="Wiring">The survey on it.</param>
/// <param name="IsVacuum">Whether it holds nothing.</param>
internal sealed record Filling(MappedMesh Mesh, Medium[][] Media, Wiring Wiring, bool IsVacuum);

/// <summary>
/// A mesh and the wavenumbers for a survey. Eight wavenumbers share the lanes of a factorisation; for endless sources, whose only
/// wavenumber is zero, up to eight frequencies do. Thread-safe.
/// </summary>
internal sealed class Discretisation
{
    /// <summary>With more elements than this, a block would take minutes.</summary>
    private const int MostElements = 200_000;

    /// <summary>For the fronts of one thread.</summary>
    private const double MostBytes = 1e9;

    /// <summary>Past this, readings wait for another factorisation, which by then costs less than they do.</summary>
    private const int MostProbes = 2000;

    private readonly ConcurrentDictionary<Unknown, Lazy<Patch>> trees = new();

    private Discretisation(Domain domain, Mesh mesh, WavenumberGrid? grid)
    {
        Domain = domain;
        Mesh = mesh;
        Grid = grid;
    }

    public Domain Domain { get; }

    public SurveyLayout Layout => Domain.Layout;

    public Mesh Mesh { get; }

    /// <summary>Null for endless sources.</summary>
    public WavenumberGrid? Grid { get; }

    /// <summary>The tree of the largest system.</summary>
    public Patch Tree => TreeOf(Grid is null ? Unknown.Phi | Unknown.A : Unknown.U | Unknown.Phi | Unknown.A);

    /// <summary>The wavenumbers, which are known long before the mesh is; null for endless sources.</summary>
    public static WavenumberGrid? GridFor(Domain domain)
    {
        if (domain.Layout.IsEndless)
        {
            return null;
        }

        var gamma = domain.Section.MediaAt(domain.Frequencies.Single()).Max(medium => medium.Gamma.Magnitude);
        var nearest = domain.Layout.Offsets.Zip(domain.Broadenings(), (offset, broadening) => offset / broadening).Min();
        return WavenumberGrid.Covering(nearest, domain.Size, gamma, domain.Resolution);
    }

    /// <summary>Makes the mesh; null if it would be too large to solve.</summary>
    public static Discretisation? For(Domain domain, WavenumberGrid? grid) =>
        MeshDesign.For(domain, MostElements) is { } mesh && new Discretisation(domain, mesh, grid) is var method
            && EliminationTree.Bytes(method.Tree) <= MostBytes
            ? method
            : null;

    /// <summary>What is thrown when even the coarsest mesh is too large.</summary>
    public static InsufficientMemoryException TooLarge() => new(
        $"Even the coarsest mesh of this earth needs more than {MostElements:n0} elements or {MostBytes / 1e9:n0} GB. "
        + "Use fewer cells, or fewer points in its profiles and polygons.");

    /// <summary>Prepares a solution.</summary>
    /// <param name="matter">What the regions hold.</param>
    /// <param name="factor">For a Taylor series, that on the relief.</param>
    /// <param name="isWanted">Which components to read, counted six to a reading.</param>
    public Filling Fill(Matter matter, double factor, Func<int, bool> isWanted)
    {
        Medium[] MediaAt(double frequency) => matter switch
        {
            Matter.Earth => Domain.Section.MediaAt(frequency),
            Matter.QuietEarth => Domain.QuietMedia(frequency),
            _ => Array.ConvertAll(Domain.Section.MediaAt(frequency), _ => Medium.Air(Math.Tau * frequency, displacementCurrents: false)),
        };
        var media = Array.ConvertAll(Domain.Frequencies, MediaAt);
        var mapped = new MappedMesh(Mesh, factor);
        var isVacuum = matter == Matter.Vacuum;
        var antennas = new Antennas(Layout, mapped, media[0], Domain.Resolution.Digits);
        bool IsRead(int component) =>
            isWanted(component) && (!isVacuum || (component % 6 >= 3 && Layout.Readings[component / 6].Source is MagneticDipole));
        return new(mapped, media, new(Domain, antennas, IsRead), isVacuum);
    }

    public ElementMatrix MatrixOf(Filling filling, int block) =>
        new(filling.Mesh, Grid?.Block(block) ?? Vector512<double>.Zero, filling.Media, absorbs: !filling.IsVacuum);

    /// <summary>A block's links, in batches that each take one factorisation, with the tree of each.</summary>
    public IEnumerable<(Batch Batch, Patch Tree)> Batches(Filling filling, ElementMatrix matrix, int block, int mostProbes) =>
        filling.Wiring.Batches(Grid is null ? null : new(Grid, block), matrix.AirImpedivity, mostProbes)
            .Select(batch => (batch, TreeOf(filling.IsVacuum ? batch.Kinds & ~Unknown.Phi : batch.Kinds)));

    /// <summary>Adds lanes to the numbers of their frequencies, which lie some stride apart.</summary>
    public void Add(ComplexVector lanes, Span<Complex> sums, int stride)
    {
        for (var lane = 0; lane < Domain.Frequencies.Length; lane++)
        {
            sums[lane * stride] += Grid is null ? lanes[lane] : lanes.Sum();
        }
    }

    /// <summary>A block's share of each reading's field at each frequency in turn, in the strike's axes.</summary>
    public Field[] Fields(Filling filling, int block, CancellationToken cancel)
    {
        var fields = new Field[Domain.Frequencies.Length * Layout.Readings.Length];
        var components = MemoryMarshal.Cast<Field, Complex>(fields.AsSpan());
        var matrix = MatrixOf(filling, block);
        foreach (var (batch, tree) in Batches(filling, matrix, block, MostProbes))
        {
            var couplings = batch.Pairs.Couplings(tree, matrix, cancel);
            foreach (ref readonly var link in CollectionsMarshal.AsSpan(batch.Links))
            {
                Add(couplings[link.Pair] * link.Weights, components[link.Component..], 6 * Layout.Readings.Length);
            }
        }

        return fields;
    }

    private Patch TreeOf(Unknown kinds) =>
        trees.GetOrAdd(kinds, _ => new(() => EliminationTree.Of(Mesh, new(Mesh, kinds, Layout.Earth.DisplacementCurrents)))).Value;
}
