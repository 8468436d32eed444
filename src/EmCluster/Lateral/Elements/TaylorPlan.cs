using EmCluster.Lateral.Elements.Meshing;
using EmCluster.Layered;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Elements;

/// <summary>
/// The Taylor polynomial of the anomaly in a factor that scales all two-dimensional relief. On a mesh that bends with the
/// relief the discrete field is analytic in that factor, so central differences give its terms.
/// </summary>
internal sealed class TaylorPlan : ElementPlan
{
    private readonly int degree;

    private TaylorPlan(AnomalyProblem problem, int degree)
        : base(problem, Purpose.Series, resolution => [Step(resolution), 0, -Step(resolution)]) => this.degree = degree;

    public override bool CancelsFlatError => false;

    public static TaylorPlan For(AnomalyProblem problem, int degree)
    {
        Require.That(degree is 1 or 2, nameof(degree), "The degree must be 1 or 2.");
        Require.That(!problem.Earth.HasBodies, nameof(problem), "Blocks and cells have no Taylor series.");
        return new(problem, degree);
    }

    /// <summary>For each reading, the polynomial's terms of degree 1 and 2, whatever degree was asked for.</summary>
    public (Field First, Field Second)[] Terms(double[] sum) =>
    [
        .. Families.SelectMany(family => family.Readings.Zip(Terms(family.Answer, PartOf(sum, family.Answer))))
            .OrderBy(entry => entry.First)
            .Select(entry => entry.Second),
    ];

    protected override Field[] Anomalies(ElementRuns runs, ReadOnlySpan<Field> sum, Field[] flat, FlatField[] quiet) =>
        Array.ConvertAll(Terms(runs, sum), terms => degree == 1 ? terms.First : terms.First + terms.Second);

    /// <summary>Its square is a difference's relative error. It changes with the resolution, so the estimate covers that too.</summary>
    private static double Step(Resolution resolution) => 0.04 * Math.Pow(0.6, resolution.Digits);

    private static (Field First, Field Second)[] Terms(ElementRuns runs, ReadOnlySpan<Field> sum)
    {
        var step = Step(runs.Resolution);
        var level = runs.Totals(sum, 0, []);
        var raised = runs.Totals(sum, step, []).Zip(level, (bent, flat) => bent - flat);
        var lowered = runs.Totals(sum, -step, []).Zip(level, (bent, flat) => bent - flat);
        return [.. raised.Zip(lowered, (up, down) => (0.5 / step * (up - down), 0.5 / (step * step) * (up + down)))];
    }
}
