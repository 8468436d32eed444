using System.Numerics;
using EmCluster.Earth;
using EmCluster.Lateral.Elements.Assembly;
using EmCluster.Lateral.Elements.Meshing;
using EmCluster.Lateral.Elements.Solving;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Elements;

/// <summary>
/// The finite-element solutions of some readings on one mesh, and what is made of them. A converged field has one, and at most one
/// reference that cancels most of its error. A Taylor series has one for each factor on the relief.
/// </summary>
internal sealed class ElementRuns
{
    private readonly Domain domain;
    private readonly Lazy<Discretisation> method;
    private readonly (Matter Matter, double Factor)[] runs;
    private readonly Lazy<Filling>[] fillings;

    /// <summary>Plans the solutions; the mesh is made only when it is needed.</summary>
    /// <param name="domain">That of the resolution asked for.</param>
    /// <param name="factors">The factors on the relief at which fields will be asked for.</param>
    /// <param name="discretise">Makes the mesh for the wavenumbers.</param>
    public ElementRuns(Domain domain, double[] factors, Func<WavenumberGrid?, Discretisation> discretise)
    {
        this.domain = domain;
        var grid = Discretisation.GridFor(domain);
        Blocks = grid?.Blocks ?? 1;
        method = new(() => discretise(grid));

        // A coil's primary field dwarfs the earth's, so where no layers can take off its error, a vacuum does.
        Matter[] matters = Layout.QuietEarth is not null ? [Matter.Earth, Matter.QuietEarth]
            : Layout.HasCoils ? [Matter.Earth, Matter.Vacuum]
            : [Matter.Earth];
        runs = [.. from factor in factors from matter in matters select (matter, factor)];
        fillings = Array.ConvertAll(runs, run => new Lazy<Filling>(() => Method.Fill(run.Matter, run.Factor, _ => true)));
    }

    public Discretisation Method => method.Value;

    public Resolution Resolution => domain.Resolution;

    public SurveyLayout Layout => domain.Layout;

    public int Blocks { get; }

    /// <summary>The number of fields in a share.</summary>
    public int Length => runs.Length * Layout.Readings.Length;

    public WorkCost BlockCost => ElementCost.OfBlock(domain).Repeated(runs.Length);

    /// <summary>A coil's static H in a vacuum, with the relief multiplied by a factor.</summary>
    public static FieldVector FreeField(EarthModel earth, MagneticDipole coil, Receiver receiver, double factor)
    {
        Point Place(Location at) => at.Z is null ? at.On(earth) with { Z = factor * at.On(earth).Z } : at.OnFlatEarth;
        return FreeSpace.Field(coil, Place(receiver.Location) - Place(coil.Location), frequency: 1, displacementCurrents: false).H;
    }

    /// <summary>Writes a block's share of each run's fields, in map axes.</summary>
    public void WriteShare(int block, Span<Field> share, CancellationToken cancel)
    {
        var next = 0;
        foreach (var field in fillings.SelectMany(filling => Method.Fields(filling.Value, block, cancel)))
        {
            share[next++] = field.FromFrame(Layout.Earth.AcrossStrike);
        }
    }

    /// <summary>Each reading's field with the relief multiplied by a factor, from the sum of the shares.</summary>
    /// <param name="sum">The sum.</param>
    /// <param name="factor">The factor.</param>
    /// <param name="quiet">The exact fields of the quiet earth, if there is one.</param>
    public Field[] Totals(ReadOnlySpan<Field> sum, double factor, ReadOnlySpan<FlatField> quiet)
    {
        var totals = Run(sum, Matter.Earth, factor);
        var reference = Layout.QuietEarth is null ? [] : Run(sum, Matter.QuietEarth, factor);
        var vacuum = Layout is { QuietEarth: null, HasCoils: true } ? Run(sum, Matter.Vacuum, factor) : [];
        foreach (var (i, (source, receiver)) in Layout.Readings.Index())
        {
            if (source is PlaneWave)
            {
                // The quiet earth's exact field has an incident wave of its own, so both are brought to that of the flat earth.
                totals[i] += Layout.QuietEarth is { } layers ? 1 / CurrentFor(layers) * quiet[i].Value - reference[i] : default;
                totals[i] = CurrentFor(Layout.Earth) * totals[i];
            }
            else if (reference.Length > 0)
            {
                totals[i] += quiet[i].Value - reference[i];
            }
            else if (source is MagneticDipole coil)
            {
                totals[i] += new Field(default, FreeField(Layout.Earth, coil, receiver, factor) - vacuum[i].H);
            }
        }

        return totals;
    }

    private Complex CurrentFor(EarthModel layers) =>
        layers.DisplacementCurrents ? IncidentWave.CurrentFor(Method.Mesh, layers, domain.Frequencies[0]) : 1;

    private Field[] Run(ReadOnlySpan<Field> sum, Matter matter, double factor) =>
        sum.Slice(Array.IndexOf(runs, (matter, factor)) * Layout.Readings.Length, Layout.Readings.Length).ToArray();
}
