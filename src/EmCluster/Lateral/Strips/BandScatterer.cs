using System.Numerics;
using EmCluster.Earth;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Strips;

/// <summary>
/// The spectrum, at eight ky, of the field that one interface's relief scatters to the receivers. It belongs to one thread.
/// </summary>
internal sealed class BandScatterer : IDisposable
{
    private readonly StripBand band;
    private readonly EarthModel earth;
    private readonly BoxTree tree;
    private readonly double depth;
    private readonly Emitter[] dipoles;
    private readonly Complex[] contrasts;
    private readonly Dictionary<(Emitter, double), StripTable> sourceTables = [];
    private SheetReceiver? receiver;

    public BandScatterer(StripBand band, EarthModel earth, int interfaceNumber, BoxTree tree, Emitter[] components)
    {
        (this.band, this.earth, this.tree, depth, Components) = (band, earth, tree, earth.Depths[interfaceNumber], components);
        var all = InterfaceContrast.Between(band.Stack.Media[interfaceNumber], band.Stack.Media[interfaceNumber + 1]);
        dipoles = [.. Enumerable.Range(0, all.Length).Where(i => all[i] != 0).Select(i => (Emitter)i)];
        contrasts = Array.ConvertAll(dipoles, dipole => all[(int)dipole]);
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
            band, contrasts,
            Array.ConvertAll(strand.Elements, part => (TableOf(part), part.X, part.Strength, band.Accuracy.Clearance(part.Z, depth))), []));
    }

    /// <summary>The spectra on a grid from which a level's columns are interpolated; null if they are too few for that to pay.</summary>
    public DenseColumns? ScatterDensely(SourceSheet[] sheets, Column[] level, CancellationToken cancel)
    {
        var step = band.Accuracy.TableStep * band.Accuracy.Clearance(depth, level[0].Z);
        var dense = DenseColumns.Covering(level, step, sheets.Length * Components.Length);
        for (var node = 0; node < dense?.Count; node++)
        {
            cancel.ThrowIfCancellationRequested();
            Scatter(sheets, dense.PlaceOf(node), level[0].Z, dense.At(node));
        }

        return dense;
    }

    /// <summary>The <see cref="Components"/> at a column, for one sheet after another.</summary>
    public void Scatter(SourceSheet[] sheets, Column column, DenseColumns? dense, Span<ComplexVector> spectra)
    {
        if (dense is null)
        {
            Scatter(sheets, column.X, column.Z, spectra);
        }
        else
        {
            dense.Interpolate(column.X, spectra);
        }
    }

    public void Dispose()
    {
        receiver?.Dispose();
        foreach (var table in sourceTables.Values)
        {
            table.Dispose();
        }
    }

    private void Scatter(SourceSheet[] sheets, double x, double z, Span<ComplexVector> spectra)
    {
        if (z != receiver?.Z)
        {
            // If renting fails, the old tables must not be returned a second time.
            receiver?.Dispose();
            receiver = null;
            receiver = new(band, depth, z, dipoles, Components);
        }

        for (var i = 0; i < sheets.Length; i++)
        {
            receiver.Read(tree, sheets[i], x, spectra.Slice(i * Components.Length, Components.Length));
        }
    }

    private StripTable TableOf(StrandElement element)
    {
        if (!sourceTables.TryGetValue((element.Emitter, element.Z), out var table))
        {
            sourceTables[(element.Emitter, element.Z)] = table = new(band, element.Z, depth, [element.Emitter], dipoles);
        }

        return table;
    }
}
