using System.Numerics;
using System.Runtime.InteropServices;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Elements;

/// <summary>
/// The finite-element solutions behind a plan, at one resolution: one for each factor on the relief, and the references that
/// cancel most of their error. Endless and finite sources have a mesh each.
/// </summary>
internal sealed class ElementRuns
{
    private const int FieldDoubles = 12;

    private readonly AnomalyProblem problem;
    private readonly bool isSeries;
    private readonly Filling[] fillings;
    private readonly (Discretisation Method, int[] Readings, int Block)[] blocks;
    private readonly Discretisation[] methodOf;

    /// <summary>Plans the solutions.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="families">Its layouts, with the numbers of their readings.</param>
    /// <param name="resolution">The resolution.</param>
    /// <param name="factors">The factors on the relief at which changes will be asked for.</param>
    /// <param name="isSeries">Whether places stay in the medium that holds them on the flat earth.</param>
    public ElementRuns(
        AnomalyProblem problem, (SurveyLayout Layout, int[] Readings)[] families, Resolution resolution, double[] factors, bool isSeries)
    {
        (this.problem, this.isSeries, Resolution, methodOf) = (problem, isSeries, resolution, new Discretisation[problem.Readings.Length]);
        Methods = [.. families.Select(family => new Discretisation(family.Layout, problem.Frequency, resolution))];
        blocks =
        [
            .. from family in Methods.Zip(families)
               from block in Enumerable.Range(0, family.First.Blocks)
               select (family.First, family.Second.Readings, block),
        ];
        foreach (var (method, family) in Methods.Zip(families))
        {
            Array.ForEach(family.Readings, reading => methodOf[reading] = method);
        }

        var all = factors.Union([0]).SelectMany(factor => new Filling[] { new(factor), new(factor, IsVacuum: true) });
        fillings = [.. all.Where(filling => Methods.Any(method => Needs(method, filling)))];
    }

    public Resolution Resolution { get; }

    public Discretisation[] Methods { get; }

    public int Blocks => blocks.Length;

    /// <summary>The length of a share.</summary>
    public int Length => fillings.Length * problem.Readings.Length * FieldDoubles;

    public void WriteShare(int block, Span<double> share, CancellationToken cancel)
    {
        var (method, readings, part) = blocks[block];
        var flat = isSeries ? method.Map(new Filling(0)) : null;
        foreach (var (run, filling) in fillings.Index().Where(entry => Needs(method, entry.Item)))
        {
            var mesh = method.Map(filling);
            var fields = method.Fields(mesh, new(method.Layout, mesh, flat ?? mesh), part, cancel);
            var results = MemoryMarshal.Cast<double, Field>(share)[(run * problem.Readings.Length)..];
            for (var i = 0; i < readings.Length; i++)
            {
                results[readings[i]] = fields[i].FromFrame(problem.Earth.AcrossStrike);
            }
        }
    }

    /// <summary>A reading's field with the relief multiplied by a factor, less the flat earth's, which is given.</summary>
    public Field Change(ReadOnlySpan<double> sum, int reading, double factor, Field flat)
    {
        var (method, (source, receiver)) = (methodOf[reading], problem.Readings[reading]);
        var (layout, place) = (method.Layout, method.Layout.InFrame(receiver.Location));
        var (field, reference) = (Run(sum, reading, new(factor)), Run(sum, reading, new(0)));

        // With displacement currents the wave loses some of its strength on the way down from the top of the mesh.
        var gain = source is PlaneWave && problem.Earth.DisplacementCurrents ? Ratio(flat.H, reference.H) : 1;
        (field, reference) = (gain * field, gain * reference);

        // Inside a hill, the flat earth has only air to compare with.
        var isWhole = !IsAgainstFlat(method) || (!isSeries && layout.Electrodes(source).Any(at => method.Section.IsInAir(at, 0)));
        var electric = method.Section.IsInAir(place, isSeries ? 0 : factor) ? default
            : field.E - (isWhole || method.Section.IsInAir(place, 0) ? flat.E : reference.E);
        if (source is not MagneticDipole coil)
        {
            return new(electric, field.H - (isWhole ? flat.H : reference.H));
        }

        // A coil's primary field dwarfs the earth's, so its error is taken off by a vacuum on the very same mesh.
        var corrected = field.H + FreeField(coil, receiver, factor) - Run(sum, reading, new(factor, IsVacuum: true)).H;
        var correctedFlat = reference.H + FreeField(coil, receiver, 0) - Run(sum, reading, new(0, IsVacuum: true)).H;
        return new(electric, corrected - (isWhole ? flat.H : correctedFlat));
    }

    private static Complex Ratio(FieldVector exact, FieldVector computed) =>
        (exact.X * Complex.Conjugate(computed.X) + exact.Y * Complex.Conjugate(computed.Y)) / Math.Pow(computed.HorizontalLength, 2);

    /// <summary>The flat earth on the same mesh doubles the cost, so the first attempts go without it where they can.</summary>
    private bool IsAgainstFlat(Discretisation method) =>
        isSeries || problem.Earth.DisplacementCurrents || method.Layout.NeedsFlatReference
        || (problem.Refinement > 1 && !problem.Earth.HasTopography);

    private bool Needs(Discretisation method, Filling filling) =>
        (filling.Factor != 0 || IsAgainstFlat(method)) && (!filling.IsVacuum || method.Layout.HasCoils);

    private Field Run(ReadOnlySpan<double> sum, int reading, Filling filling) =>
        Array.IndexOf(fillings, filling) is >= 0 and var run
            ? MemoryMarshal.Cast<double, Field>(sum)[run * problem.Readings.Length + reading]
            : default;

    /// <summary>A coil's static H in a vacuum.</summary>
    private FieldVector FreeField(MagneticDipole coil, Receiver receiver, double factor)
    {
        Point Place(Location at) => at.Z is null ? at.On(problem.Earth) with { Z = factor * at.On(problem.Earth).Z } : at.OnFlatEarth;
        return FreeSpace.Field(coil, Place(receiver.Location) - Place(coil.Location), problem.Frequency, displacementCurrents: false).H;
    }
}
