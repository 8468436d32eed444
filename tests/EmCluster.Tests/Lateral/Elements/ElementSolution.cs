using EmCluster.Earth;
using EmCluster.Lateral;
using EmCluster.Lateral.Elements;
using EmCluster.Layered;
using EmCluster.Surveys;

namespace EmCluster.Tests.Lateral.Elements;

/// <summary>A total field by finite elements, its estimated error, and what errors are measured against.</summary>
internal sealed record ElementSolution(Field Total, FieldSize Error, FieldSize Scale)
{
    public double EstimatedError => Error.RelativeTo(Scale);

    /// <summary>Solves once, with no further refinement; a degree asks for the Taylor polynomial.</summary>
    public static ElementSolution[] Of(AnomalyProblem problem, int? degree = null)
    {
        var plan = degree is { } order ? TaylorPlan.For(problem, order) : (ElementPlan)ConvergedPlan.For(problem);
        var flat = Flat(problem.Earth.Flattened(), problem.Readings, problem.Frequency);
        var anomalies = plan.Anomalies(Sum(plan), [.. flat.Select(field => field.Value)]);
        var solver = new FlatSolver(problem.Earth, problem.Readings, problem.Tolerance);
        return
        [
            .. from i in Enumerable.Range(0, flat.Length)
               let total = flat[i].Value + anomalies[i].Value
               select new ElementSolution(total, anomalies[i].Error, solver.Scale(i, problem.Frequency, flat[i], total)),
        ];
    }

    public static double[] Sum(IAnomalyPlan plan) => Enumerable.Range(0, plan.Blocks)
        .Select(block => plan.Share(block, TestContext.Current.CancellationToken))
        .Aggregate((sum, share) => [.. sum.Zip(share, (a, b) => a + b)]);

    public static FlatField[] Flat(EarthModel earth, Reading[] readings, double frequency)
    {
        var fields = new FlatField[readings.Length];
        new FlatSolver(earth, readings, 1e-7).Solve(frequency, fields, TestContext.Current.CancellationToken);
        return fields;
    }

    public static Reading[] Readings(IEnumerable<Source> sources, params Receiver[] receivers) =>
        [.. from source in sources from receiver in receivers select new Reading(source, receiver)];

    public double DistanceFrom(Field other) => FieldSize.Of(Total - other).RelativeTo(Scale);
}
