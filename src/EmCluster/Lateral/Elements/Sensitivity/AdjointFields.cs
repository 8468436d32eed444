using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EmCluster.Earth;
using EmCluster.Lateral.Elements.Assembly;
using EmCluster.Lateral.Elements.Meshing;
using EmCluster.Lateral.Elements.Solving;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Elements.Sensitivity;

/// <summary>What an earth's parameters are.</summary>
/// <param name="Count">Their number.</param>
/// <param name="OfRegion">The parameter that is the logarithm of a region's resistivity; negative if none is.</param>
/// <param name="Sinking">The derivatives of an interface's depth at some x by the parameters; null if none moves an interface.</param>
internal sealed record Parameters(int Count, Func<int, int> OfRegion, Func<int, double, (int Parameter, double Slope)[]>? Sinking = null);

/// <summary>
/// Some components of a survey's fields and their derivatives, a block at a time. One factorisation gives S, the field of each source,
/// and R, that of each reading used as a source. A reading then changes by ∬ δσ E(S)·E(R) dx dz, summed over the wavenumbers with its
/// own weights (McGillivray and others 1994, Geophys. J. Int. 116, 1). Thread-safe.
/// </summary>
internal sealed class AdjointFields
{
    /// <summary>
    /// Every probe's field is carried down the tree, which takes memory; past this many, another factorisation costs little.
    /// </summary>
    private const int MostProbes = 256;

    private readonly Dictionary<int, int> rows;
    private readonly Lazy<Discretisation> method;
    private readonly Lazy<Filling> earth;
    private readonly Lazy<Filling> vacuum;

    /// <summary>Plans the solutions; the mesh is made when the first is asked for.</summary>
    /// <param name="model">The earth, which fixes the mesh.</param>
    /// <param name="readings">Those of finite sources, or of endless ones.</param>
    /// <param name="frequencies">One; for endless sources, up to eight.</param>
    /// <param name="resolution">That of the mesh and the wavenumbers.</param>
    /// <param name="components">Those that are wanted, in the strike's axes and counted six to a reading.</param>
    public AdjointFields(EarthModel model, Reading[] readings, double[] frequencies, Resolution resolution, IEnumerable<int> components)
    {
        Domain = new(new(model, readings, Purpose.Derivatives), frequencies, resolution);
        Require.That(frequencies.Length <= ComplexVector.Lanes, nameof(frequencies), "There are lanes for eight frequencies.");
        var grid = Discretisation.GridFor(Domain);
        Blocks = grid?.Blocks ?? 1;
        rows = components.Distinct().Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        method = new(() => Discretisation.For(Domain, grid) ?? throw Discretisation.TooLarge());
        earth = new(() => method.Value.Fill(Matter.Earth, factor: 1, rows.ContainsKey));
        vacuum = new(() => method.Value.Fill(Matter.Vacuum, factor: 1, rows.ContainsKey));
    }

    public Domain Domain { get; }

    public Discretisation Method => method.Value;

    public int Blocks { get; }

    public int Rows => rows.Count;

    public int RowOf(int component) => rows[component];

    /// <summary>A block's share: for each frequency and row, the component and then its derivative by each parameter.</summary>
    /// <param name="block">The block.</param>
    /// <param name="media">For each frequency, the medium of each region; null for the earth's own.</param>
    /// <param name="parameters">Null for the components alone.</param>
    /// <param name="cancel">Stops the work.</param>
    public Complex[] Share(int block, Medium[][]? media, Parameters? parameters, CancellationToken cancel)
    {
        var filling = media is null ? earth.Value : earth.Value with { Media = media };
        var share = new DerivativeTable(Method, rows, parameters?.Count ?? 0);
        if (parameters is null)
        {
            share.AddFields(Method.Fields(filling, block, cancel));
        }
        else
        {
            var matrix = Method.MatrixOf(filling, block);
            foreach (var (batch, tree) in Method.Batches(filling, matrix, block, MostProbes))
            {
                Differentiate(batch, tree, matrix, filling, parameters, share, cancel);
            }
        }

        if (Domain.Layout.HasCoils)
        {
            share.AddFields(PrimaryCorrection(block, cancel));
        }

        return share.Entries;
    }

    private static void Differentiate(
        Batch batch, Patch tree, ElementMatrix matrix, Filling filling, Parameters parameters, DerivativeTable share,
            CancellationToken cancel)
    {
        int[] probes = [.. Enumerable.Range(0, batch.Pairs.Probes.Count)];
        int[] sources = [.. batch.Links.Select(link => link.Source).Distinct()];
        var readers = batch.Pairs.Readers();
        var couplings = new ComplexVector[batch.Pairs.Count];
        var interfaces = parameters.Sinking is { } sinking ? new InterfaceIntegral(matrix, filling.Media[0], sinking) : null;
        bool IsWanted(Element element) =>
            parameters.OfRegion(element.Region) >= 0 || readers.Contains(element.Cell.Number) || interfaces?.Touches(element) == true;
        void Visit(Patch element, Solutions fields)
        {
            batch.Pairs.Read(matrix, element, readers, probes, fields, couplings);
            if (parameters.OfRegion(element.Element!.Region) is >= 0 and var parameter)
            {
                AddResistivity(batch, sources, matrix, element, fields, parameter, share);
            }

            interfaces?.Add(batch, element, fields, share);
        }

        new Substitution(tree, matrix, batch.Pairs, probes, IsWanted).Run(Visit, cancel);
        foreach (var link in batch.Links)
        {
            share.AddValue(link.Component, couplings[link.Pair] * link.Weights);
        }
    }

    /// <summary>The derivative of rᵀA⁻¹s by ln ρ is RᵀMS, where M is the part of A that is in proportion to the conductivity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddResistivity(
        Batch batch, int[] sources, ElementMatrix matrix, Patch element, Solutions fields, int parameter, DerivativeTable share)
    {
        var size = element.Shapes.Length;
        using var storage = new Rented<ComplexVector>((int)FrontalMatrix.Length(size, border: 0));
        var conduction = new FrontalMatrix(storage.Span, size, border: 0);
        matrix.WriteConduction(element.Element!, element.Shapes, conduction);
        using var products = new Rented<ComplexVector>(batch.Pairs.Probes.Count * size);
        foreach (var source in sources)
        {
            var field = fields[source];
            var current = products.Span.Slice(source * size, size);
            for (var i = 0; i < size; i++)
            {
                var row = conduction.Row(i);
                current[i] = ComplexVector.Dot(row[..(i + 1)], field);
                for (var j = 0; j < i; j++)
                {
                    current[j] = ComplexVector.MultiplyAdd(row[j], field[i], current[j]);
                }
            }
        }

        foreach (ref readonly var link in CollectionsMarshal.AsSpan(batch.Links))
        {
            var product = ComplexVector.Dot(products.Span.Slice(link.Source * size, size), fields[link.Reader]);
            share.AddDerivative(link.Component, parameter, product * link.Weights);
        }
    }

    /// <summary>A coil's exact H in a vacuum, once, less that on this mesh: most of the error of its primary field.</summary>
    private Field[] PrimaryCorrection(int block, CancellationToken cancel)
    {
        var layout = Domain.Layout;
        var fields = Array.ConvertAll(Method.Fields(vacuum.Value, block, cancel), field => -1 * field);
        foreach (var (i, reading) in layout.Readings.Index().Where(_ => block == 0))
        {
            var exact =
                reading.Source is MagneticDipole coil ? ElementRuns.FreeField(layout.Earth, coil, reading.Receiver, factor: 1) : default;
            fields[i] += new Field(default, exact.InFrame(layout.Earth.AcrossStrike));
        }

        return fields;
    }
}
