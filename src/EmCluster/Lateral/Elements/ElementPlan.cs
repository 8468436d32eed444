using System.Runtime.InteropServices;
using EmCluster.Earth;
using EmCluster.Lateral.Elements.Meshing;
using EmCluster.Lateral.Elements.Solving;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Elements;

/// <summary>
/// Solves a problem twice, the second time with one digit less in every choice: degree, grading, domain, wavenumbers and quadrature.
/// The first gives the answer, and the difference its error. Endless and finite sources have meshes of their own.
/// </summary>
internal abstract class ElementPlan : IAnomalyPlan
{
    /// <summary>A digit gains a factor of about ten, so the finer solution's error is taken as three times what that implies.</summary>
    private const double ErrorPerDifference = 0.3;

    /// <summary>Waves in the air put a branch point among the wavenumbers, and then a digit may gain nothing.</summary>
    private const double ErrorPerDifferenceWithWaves = 2;

    /// <summary>That of a field which has lost about four e-folds.</summary>
    private const double BroadeningOfWeakField = 1.4;

    private readonly AnomalyProblem problem;
    private readonly (ElementRuns Runs, int Block)[] blocks;
    private readonly Dictionary<ElementRuns, int> starts = [];
    private readonly int length;

    protected ElementPlan(AnomalyProblem problem, Purpose purpose, Func<Resolution, double[]> factors)
    {
        this.problem = problem;
        Families =
        [
            .. Enumerable.Range(0, problem.Readings.Length)
                .GroupBy(i => SurveyLayout.IsEndlessSource(problem.Readings[i].Source))
                .Select(readings => FamilyOf([.. readings], purpose, factors)),
        ];
        var all = Families.SelectMany(family => new[] { family.Answer, family.Check }).ToList();
        blocks = [.. all.SelectMany(runs => Enumerable.Range(0, runs.Blocks), (runs, block) => (runs, block))];
        foreach (var runs in all)
        {
            starts[runs] = length;
            length += runs.Length;
        }
    }

    public int Blocks => blocks.Length;

    public abstract bool CancelsFlatError { get; }

    public Family[] Families { get; }

    public WorkCost Cost(int block) => blocks[block].Runs.BlockCost;

    public double[] Share(int block, CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        var (runs, part) = blocks[block];
        var share = new Field[length];
        runs.WriteShare(part, share.AsSpan(starts[runs]), cancel);
        return [.. MemoryMarshal.Cast<Field, double>(share)];
    }

    public FieldEstimate[] Anomalies(double[] sum, ReadOnlySpan<Field> flat)
    {
        var anomalies = new FieldEstimate[flat.Length];
        var airWavenumber = problem.Earth.MediaAt(problem.Frequency)[Section.Air].Gamma.Magnitude;
        var topography = problem.Earth.Relief.Cast<ReliefProfile>().Where(shape => shape.InterfaceNumber == 0);
        var kinks = new InterfaceRelief(topography, window: default).Kinks;
        var flatFields = flat.ToArray();
        foreach (var (readings, answer, check) in Families)
        {
            var hasWaves = !answer.Layout.IsEndless && airWavenumber * answer.Layout.Farthest > 0.1;
            var own = Array.ConvertAll(readings, reading => flatFields[reading]);
            var quiet = QuietFields(answer.Layout);
            var fine = Anomalies(answer, PartOf(sum, answer), own, quiet);
            var coarse = Anomalies(check, PartOf(sum, check), own, quiet);
            foreach (var (i, reading) in readings.Index())
            {
                var error = (hasWaves ? ErrorPerDifferenceWithWaves : ErrorPerDifference) * FieldSize.Of(fine[i] - coarse[i]);
                error += quiet.Length > 0 ? quiet[i].Error : default;
                var isSingular = IsOnKink(problem.Readings[reading].Receiver, kinks);
                anomalies[reading] = new(fine[i], isSingular ? error with { E = double.PositiveInfinity } : error);
            }
        }

        return anomalies;
    }

    /// <summary>The anomaly of each of a family's readings, from the sum of some runs' shares and the exact fields.</summary>
    protected abstract Field[] Anomalies(ElementRuns runs, ReadOnlySpan<Field> sum, Field[] flat, FlatField[] quiet);

    protected ReadOnlySpan<Field> PartOf(double[] sum, ElementRuns runs) =>
        MemoryMarshal.Cast<double, Field>(sum.AsSpan()).Slice(starts[runs], runs.Length);

    private Family FamilyOf(int[] readings, Purpose purpose, Func<Resolution, double[]> factors)
    {
        var layout = new SurveyLayout(problem.Earth, Array.ConvertAll(readings, i => problem.Readings[i]), purpose);
        Domain DomainAt(Resolution resolution) => new(layout, [problem.Frequency], resolution);
        var choices = Resolution.For(problem);

        // Errors add up along a path of many skin depths, and there a degree more costs less than smaller elements do.
        if (DomainAt(choices[0]).Broadenings().Max() > BroadeningOfWeakField)
        {
            choices = Resolution.For(problem with { Tolerance = problem.Tolerance / 10 });
        }

        Discretisation FirstThatFits(IEnumerable<Resolution> resolutions, WavenumberGrid? grid) =>
            resolutions.Select(resolution => Discretisation.For(DomainAt(resolution), grid)).FirstOrDefault(method => method is not null)
            ?? throw Discretisation.TooLarge();

        // The check follows the answer if that has to settle for less.
        var answer = new ElementRuns(DomainAt(choices[0]), factors(choices[0]), grid => FirstThatFits(choices, grid));
        var check = new ElementRuns(
            DomainAt(choices[0].Coarser), factors(choices[0].Coarser), grid =>
                FirstThatFits([answer.Method.Domain.Resolution.Coarser], grid));
        return new(readings, answer, check);
    }

    /// <summary>They take a hundredth of the tolerance, since the true field may be much the weaker.</summary>
    private FlatField[] QuietFields(SurveyLayout layout)
    {
        if (layout.QuietEarth is not { } layers)
        {
            return [];
        }

        var fields = new FlatField[layout.Readings.Length];
        new FlatSolver(layers, layout.Readings, Math.Max(problem.Tolerance / 100, 1e-11))
            .Solve(problem.Frequency, fields, CancellationToken.None);
        return fields;
    }

    /// <summary>Whether a receiver reads E right on a kink of the ground, where it is singular.</summary>
    private bool IsOnKink(Receiver receiver, double[] kinks)
    {
        var (earth, place) = (problem.Earth, receiver.Location);
        return Math.Abs(receiver.HalfWire.Dot(earth.AcrossStrike)) < GroundContacts.Near
            && Math.Abs(place.On(earth).Z - earth.InterfaceZ(0, place.X, place.Y)) < GroundContacts.Near
            && Knots.DistanceToNearest(kinks, place.OnFlatEarth.Dot(earth.AcrossStrike)) < GroundContacts.Near;
    }

    /// <summary>The numbers of the readings that share meshes, and their two sets of solutions.</summary>
    internal sealed record Family(int[] Readings, ElementRuns Answer, ElementRuns Check);
}
