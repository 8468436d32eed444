using System.Numerics;
using System.Runtime.CompilerServices;
using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Strips;

/// <summary>The spectrum, at eight ky, of the field that one interface's relief scatters to the receivers. It belongs to one thread.</summary>
internal sealed class BandScatterer : IDisposable
{
    private readonly StripBand band;
    private readonly EarthModel earth;
    private readonly BoxTree tree;
    private readonly double depth;
    private readonly Emitter[] dipoles;
    private readonly Complex[] contrasts;
    private readonly Dictionary<(Emitter, double), StripTable> sourceTables = [];
    private readonly ComplexVector[] responses;
    private (double Z, double Clearance, StripTable? Table) receiving = (double.NaN, 0, null);

    public BandScatterer(StripBand band, EarthModel earth, int interfaceNumber, BoxTree tree, Emitter[] components)
    {
        (this.band, this.earth, this.tree, depth, Components) = (band, earth, tree, earth.Depths[interfaceNumber], components);
        var all = InterfaceContrast.Between(band.Stack.Media[interfaceNumber], band.Stack.Media[interfaceNumber + 1]);
        dipoles = [.. Enumerable.Range(0, all.Length).Where(i => all[i] != 0).Select(i => (Emitter)i)];
        contrasts = Array.ConvertAll(dipoles, dipole => all[(int)dipole]);
        responses = new ComplexVector[BoxTree.Nodes * dipoles.Length * components.Length];
    }

    /// <summary>The components that are computed at the receivers.</summary>
    public Emitter[] Components { get; }

    /// <summary>A sheet for each strand, or the one of a plane wave. The caller disposes them.</summary>
    public SourceSheet[] SheetsOf(StripSurvey survey)
    {
        if (survey.Source is PlaneWave wave)
        {
            var field = new PlaneWaveColumn(band.Stack).Field(wave, depth);
            var (e, h) = (field.E.InFrame(earth.AcrossStrike), field.H.InFrame(earth.AcrossStrike));
            Complex[] all = [e.X, e.Y, e.Z, h.X, h.Y, h.Z];
            return [new(band, contrasts, [], Array.ConvertAll(dipoles, dipole => all[(int)dipole]))];
        }

        return Array.ConvertAll(survey.Strands, strand => new SourceSheet(
            band, contrasts, Array.ConvertAll(strand.Elements, part => (TableOf(part), part.X, part.Strength, band.Accuracy.Clearance(part.Z, depth))), []));
    }

    /// <summary>The <see cref="Components"/> at a column, for one sheet after another.</summary>
    public void Scatter(SourceSheet[] sheets, Column column, Span<ComplexVector> spectra)
    {
        if (column.Z != receiving.Z)
        {
            receiving.Table?.Dispose();
            receiving = (column.Z, band.Accuracy.Clearance(depth, column.Z), new(band, depth, column.Z, dipoles, Components));
        }

        spectra.Clear();
        Visit(tree.Root, sheets, column.X, band.Accuracy.Separation, spectra);
    }

    public void Dispose()
    {
        receiving.Table?.Dispose();
        foreach (var table in sourceTables.Values)
        {
            table.Dispose();
        }
    }

    private static bool AreSmooth(SourceSheet[] sheets, BoxTree.Box box)
    {
        foreach (var sheet in sheets)
        {
            if (!sheet.IsSmoothOn(box))
            {
                return false;
            }
        }

        return true;
    }

    private StripTable TableOf(StrandElement element)
    {
        if (!sourceTables.TryGetValue((element.Emitter, element.Z), out var table))
        {
            sourceTables[(element.Emitter, element.Z)] = table = new(band, element.Z, depth, [element.Emitter], dipoles);
        }

        return table;
    }

    private void Visit(BoxTree.Box? box, SourceSheet[] sheets, double x, double separation, Span<ComplexVector> spectra)
    {
        if (box is null || box.DistanceFrom(x) > band.Reach)
        {
            return;
        }

        if (box.IsClearOf(x, receiving.Clearance, separation * StripAccuracy.NearSourceMargin)
            || (box.IsClearOf(x, receiving.Clearance, separation) && AreSmooth(sheets, box)))
        {
            Radiate(box, sheets, x, spectra);
            return;
        }

        Visit(box.Halves[0], sheets, x, separation, spectra);
        Visit(box.Halves[1], sheets, x, separation, spectra);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Radiate(BoxTree.Box box, SourceSheet[] sheets, double x, Span<ComplexVector> spectra)
    {
        var (inputs, outputs) = (dipoles.Length, Components.Length);
        var read = false;
        for (var sheet = 0; sheet < sheets.Length; sheet++)
        {
            if (sheets[sheet].On(box) is not { } moments)
            {
                continue;
            }

            for (var node = 0; node < BoxTree.Nodes && !read; node++)
            {
                receiving.Table!.Read(x - box.Node(node), responses.AsSpan(node * inputs * outputs, inputs * outputs));
            }

            read = true;
            for (var output = 0; output < outputs; output++)
            {
                var sum = default(ComplexVector);
                for (var i = 0; i < BoxTree.Nodes * inputs; i++)
                {
                    sum += responses[i * outputs + output] * moments[i];
                }

                spectra[sheet * outputs + output] += sum;
            }
        }
    }
}
