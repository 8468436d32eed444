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
        : base(problem, resolution => [Step(resolution), -Step(resolution)], isSeries: true) => this.degree = degree;

    public static TaylorPlan For(AnomalyProblem problem, int degree)
    {
        Require.That(degree is 1 or 2, nameof(degree), "The degree must be 1 or 2.");
        Require.That(problem.Earth.Blocks.IsEmpty, nameof(problem), "Blocks have no Taylor series.");
        return new(problem, degree);
    }

    /// <summary>For each reading, the polynomial's terms of degree 1 and 2, whatever degree was asked for.</summary>
    public (Field First, Field Second)[] Terms(double[] sum, ReadOnlySpan<Field> flat) =>
        [.. flat.ToArray().Select((field, reading) => Terms(Fine, sum, reading, field))];

    protected override Field Anomaly(ElementRuns runs, ReadOnlySpan<double> sum, int reading, Field flat)
    {
        var (first, second) = Terms(runs, sum, reading, flat);
        return degree == 1 ? first : first + second;
    }

    /// <summary>Its square is a difference's relative error. It changes with the resolution, so the estimate covers that too.</summary>
    private static double Step(Resolution resolution) => 0.04 * Math.Pow(0.6, resolution.Digits);

    private static (Field First, Field Second) Terms(ElementRuns runs, ReadOnlySpan<double> sum, int reading, Field flat)
    {
        var step = Step(runs.Resolution);
        var (up, down) = (runs.Change(sum, reading, step, flat), runs.Change(sum, reading, -step, flat));
        return (0.5 / step * (up - down), 0.5 / (step * step) * (up + down));
    }
}
