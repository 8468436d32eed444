using EmCluster.Surveys;

namespace EmCluster.Lateral.Elements;

/// <summary>The true anomaly of two-dimensional relief and blocks.</summary>
internal sealed class ConvergedPlan : ElementPlan
{
    private ConvergedPlan(AnomalyProblem problem)
        : base(problem, _ => [1], isSeries: false)
    {
    }

    public static ConvergedPlan For(AnomalyProblem problem) => new(problem);

    protected override Field Anomaly(ElementRuns runs, ReadOnlySpan<double> sum, int reading, Field flat) =>
        runs.Change(sum, reading, 1, flat);
}
