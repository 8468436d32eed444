using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EmCluster.Earth;
using EmCluster.Lateral;
using EmCluster.Lateral.Elements;
using EmCluster.Numerics;

namespace EmCluster.Inversion.Interfaces;

/// <summary>
/// Some components of a survey's fields and their derivatives, a block of wavenumbers at a time. Raising an interface by s changes
/// a reading by ∬ s [Δσ Et(S)·Et(R) − Δρ Jn(S) Jn(R)] dx dy, where S is the source's field and R that of the receiver used as a
/// source: MacInnes's eq. 5.64–5.71, taken on the curved interface. One factorisation gives S and R for all of them.
/// </summary>
internal sealed class Sensitivity
{
    // The factor is never stored, so a resistivity's volume integral would cost more than a second factorisation does.
    private const double LogStep = 1e-4;

    private const int Axes = 3;

    private readonly EarthModel earth;
    private readonly Discretisation method;
    private readonly Dictionary<int, int> rows;
    private readonly int rowLength;
    private readonly Func<int, double, (int Parameter, double Slope)[]> sinking;

    /// <summary>Plans the solutions.</summary>
    /// <param name="problem">Readings of endless sources or of finite ones, over isotropic layers whose strike is y.</param>
    /// <param name="resolution">That of the mesh and the wavenumbers.</param>
    /// <param name="components">Those that are wanted, counted six to a reading.</param>
    /// <param name="parameters">Their number. The first are the logarithms of the layers' resistivities.</param>
    /// <param name="sinking">The derivatives of an interface's depth at some x by the other parameters.</param>
    public Sensitivity(
        AnomalyProblem problem, Resolution resolution, IEnumerable<int> components, int parameters,
        Func<int, double, (int Parameter, double Slope)[]> sinking)
    {
        // Under topography, even of no height, the mesh resolves the whole field and does not count on the flat earth's to mend it.
        earth = problem.Earth;
        earth = earth.HasTopography ? earth : earth with { Relief = [.. earth.Relief, new PolylineRelief(0, [0], [0])] };
        method = new(new(earth, problem.Readings), problem.Frequency, resolution);
        (rowLength, this.sinking) = (1 + parameters, sinking);
        rows = components.Distinct().Index().ToDictionary(entry => entry.Item, entry => entry.Index * rowLength);
    }

    public int Blocks => method.Blocks;

    /// <summary>Where a component's value is among the complex numbers of a share. Its derivatives follow it.</summary>
    public int RowOf(int component) => rows[component];

    public double[] Share(int block, CancellationToken cancel)
    {
        var share = new double[2 * rows.Count * rowLength];
        var mesh = method.Map(earth);
        foreach (var (pairs, terms) in method.Batches(new(method.Layout, mesh, mesh), block, rows.ContainsKey))
        {
            var batch = new Batch(mesh, block, pairs, method.Reach(mesh, block, pairs), Links(pairs, terms, mesh.Air.Zeta));
            Add(batch, MemoryMarshal.Cast<double, Complex>(share.AsSpan()), cancel);
        }

        return share;
    }

    /// <summary>These read E along an interface, the strike and the normal, the first and the last times √(1 + slope²).</summary>
    private static Tap[][] TapsAt(CellPoint at) =>
    [
        [new(at, Unknown.A, Operation.Value, 1), new(at, Unknown.Phi, Operation.AlongRow, 1)],
        [new(at, Unknown.U, Operation.Value, 1), new(at, Unknown.Phi, Operation.TimesWavenumber, 1)],
        [
            new(at, Unknown.Phi, Operation.Down, 1 + at.Slope * at.Slope),
            new(at, Unknown.A, Operation.Value, -at.Slope),
            new(at, Unknown.Phi, Operation.AlongRow, -at.Slope),
        ],
    ];

    /// <summary>Adds, for each site, a link's integrand over the block's wavenumbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddIntegrand(
        Link link, Site[] sites, ReadOnlySpan<ComplexVector> couplings, Dictionary<int, int> starts, Span<ComplexVector> sums)
    {
        var source = couplings[starts[link.Source]..];
        var receiver = couplings[starts[link.Receiver]..];
        for (var i = 0; i < sites.Length; i++)
        {
            ComplexVector product = default;
            for (var axis = 0; axis < Axes; axis++)
            {
                product += source[Axes * i + axis] * receiver[Axes * i + axis] * sites[i].Contrasts[axis];
            }

            sums[i] = ComplexVector.MultiplyAdd(product, link.Weights, sums[i]);
        }
    }

    /// <summary>Parts of an antenna that differ only in their y share a probe, so their terms are gathered.</summary>
    private Link[] Links(ProbePairs pairs, List<Term> terms, Complex zeta)
    {
        var ends = Enumerable.Range(0, pairs.Probes.Count)
            .SelectMany(first => pairs.PartnersOf(first), (first, partner) => (partner.Value, (Source: first, Receiver: partner.Key)))
            .ToDictionary();
        var gathered = terms.AggregateBy(
            term => (term.Component, term.Pair),
            default(ComplexVector),
            (sum, term) => sum + (ComplexVector)(-zeta * term.Factor) * term.Weights);
        return
        [
            .. from entry in gathered
               let probes = ends[entry.Key.Pair]
               select new Link(rows[entry.Key.Component], entry.Key.Pair, probes.Source, probes.Receiver, entry.Value),
        ];
    }

    private void Add(Batch batch, Span<Complex> share, CancellationToken cancel)
    {
        ComplexVector[] Solve(MappedMesh mesh) => method.Couplings(mesh, batch.Block, batch.Pairs, batch.Cells, cancel);
        Layer Raised(Layer layer) => layer with { Resistivity = layer.Resistivity * Math.Exp(LogStep) };
        EarthModel Nudged(int layer) => new(earth.Layers.SetItem(layer, Raised(earth.Layers[layer]))) { Relief = earth.Relief };

        // These come first, while the pairs are few.
        ComplexVector[][] nudged = [.. earth.Layers.Select((_, layer) => Solve(method.Map(Nudged(layer))))];
        Site[] sites = [.. Enumerable.Range(1, earth.Layers.Length - 1).SelectMany(number => SitesOn(number, batch))];
        var starts = PairWithSites(batch, sites);
        var couplings = Solve(batch.Mesh);
        foreach (var link in batch.Links)
        {
            share[link.Row] += (couplings[link.Pair] * link.Weights).Sum();
            for (var layer = 0; layer < nudged.Length; layer++)
            {
                share[link.Row + 1 + layer] += ((nudged[layer][link.Pair] - couplings[link.Pair]) * link.Weights).Sum() / LogStep;
            }
        }

        AddShapes(batch, sites, couplings, starts, share);
    }

    private static void AddShapes(Batch batch, Site[] sites, ComplexVector[] couplings, Dictionary<int, int> starts, Span<Complex> share)
    {
        var sums = new ComplexVector[sites.Length];
        foreach (var links in batch.Links.GroupBy(link => link.Row))
        {
            Array.Clear(sums);
            foreach (var link in links)
            {
                AddIntegrand(link, sites, couplings, starts, sums);
            }

            for (var i = 0; i < sites.Length; i++)
            {
                var perMetre = batch.Mesh.Air.Zeta * sums[i].Sum();
                foreach (var (parameter, slope) in sites[i].Sinking)
                {
                    share[links.Key + 1 + parameter] += slope * perMetre;
                }
            }
        }
    }

    /// <summary>Asks for each antenna's field at all sites, and says where it will begin among the couplings.</summary>
    private static Dictionary<int, int> PairWithSites(Batch batch, Site[] sites)
    {
        int[] probes = [.. sites.SelectMany(site => TapsAt(site.At)).Select(taps => batch.Pairs.Add(new(taps)))];
        var starts = new Dictionary<int, int>();
        foreach (var antenna in batch.Links.SelectMany(link => new[] { link.Source, link.Receiver }).Distinct())
        {
            starts[antenna] = batch.Pairs.Count;
            Array.ForEach(probes, probe => batch.Pairs.Pair(antenna, probe));
        }

        return starts;
    }

    /// <summary>
    /// Gauss's points of each column, since only they cancel the ripple of the discrete fields under a source. They lie on the
    /// more resistive side, where the normal field is the larger and so the better known.
    /// </summary>
    private IEnumerable<Site> SitesOn(int number, Batch batch)
    {
        var (mesh, rule) = (batch.Mesh, GaussRule.Of(method.Mesh.Degree + 1));
        var line = Array.FindIndex(mesh.Mesh.Lines, own => own.Gap == number);
        var (above, below) = (earth.Layers[number - 1].Resistivity, earth.Layers[number].Resistivity);
        var (tangential, normal) = (1 / below - 1 / above, (above - below) / Math.Pow(Math.Max(above, below), 2));
        return
            from column in Enumerable.Range(batch.Cells.Left, line < batch.Cells.Bottom ? batch.Cells.Columns : 0)
            from q in Enumerable.Range(0, rule.Count)
            let x = mesh.Mesh.X[column] + mesh.Width(column) * (1 + rule.Nodes[q]) / 2
            let at = above > below ? mesh.PointIn(line - 1, x, null, eta: 1) : mesh.PointIn(line, x, null)
            let length = mesh.Width(column) * rule.Weights[q] / 2
            let tilted = length / (1 + at.Slope * at.Slope)
            select new Site(at, [tilted * tangential, length * tangential, tilted * normal], sinking(number, x));
    }

    /// <summary>A point of quadrature on an interface, with its weight times the contrast for each axis.</summary>
    private sealed record Site(CellPoint At, double[] Contrasts, (int Parameter, double Slope)[] Sinking);

    /// <summary>A pair of probes, and the weights that turn its coupling into a part of one component.</summary>
    private sealed record Link(int Row, int Pair, int Source, int Receiver, ComplexVector Weights);

    /// <summary>The readings that share a factorisation, and the cells that their fields reach.</summary>
    private sealed record Batch(MappedMesh Mesh, int Block, ProbePairs Pairs, CellRange Cells, Link[] Links);
}
