using EmCluster.Lateral.Elements.Meshing;
using EmCluster.Layered;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Elements;

/// <summary>The true anomaly of two-dimensional relief, outcrops, blocks and cells.</summary>
internal sealed class ConvergedPlan : ElementPlan
{
    private ConvergedPlan(AnomalyProblem problem)
        : base(problem, Purpose.Fields, _ => [1])
    {
    }

    public override bool CancelsFlatError => true;

    public static ConvergedPlan For(AnomalyProblem problem) => new(problem);

    protected override Field[] Anomalies(ElementRuns runs, ReadOnlySpan<Field> sum, Field[] flat, FlatField[] quiet) =>
        [.. runs.Totals(sum, factor: 1, quiet).Zip(flat, (total, level) => total - level)];
}
