using System.Runtime.InteropServices;
using EmCluster.Lateral;
using EmCluster.Surveys;

namespace EmCluster.Sheets;

/// <summary>A block for each source. Its share holds the total fields of that source's readings, and zeros for the others.</summary>
internal sealed class SheetPlan(AnomalyProblem problem) : IAnomalyPlan
{
    private readonly int[] starts =
    [
        .. Enumerable.Range(0, problem.Readings.Length)
            .Where(i => i == 0 || !ReferenceEquals(problem.Readings[i].Source, problem.Readings[i - 1].Source)),
        problem.Readings.Length,
    ];

    public int Blocks => starts.Length - 1;

    public bool CancelsFlatError => true;

    public WorkCost Cost(int block)
    {
        var map = SheetMap.Of(problem.Earth.Sheet!);
        var readings = problem.Readings[starts[block]..starts[block + 1]];
        if (map.Edges.Length == 0)
        {
            return default;
        }

        var layout = new SheetLayout(problem.Earth, new(readings[0].Source, map), readings, problem.Frequency, problem.Tolerance);
        return SheetCost.Of(layout, problem.Tolerance);
    }

    public double[] Share(int block, CancellationToken cancel)
    {
        var (readings, fields) = (problem.Readings[starts[block]..starts[block + 1]], new FieldEstimate[problem.Readings.Length]);
        new SheetSolver(problem.Earth, readings, problem.Frequency, problem.Tolerance, cancel).Solve().CopyTo(fields, starts[block]);
        return MemoryMarshal.Cast<FieldEstimate, double>(fields.AsSpan()).ToArray();
    }

    public FieldEstimate[] Anomalies(double[] sum, ReadOnlySpan<Field> flat)
    {
        var fields = MemoryMarshal.Cast<double, FieldEstimate>(sum.AsSpan()).ToArray();
        for (var i = 0; i < fields.Length; i++)
        {
            fields[i] = fields[i] with { Value = fields[i].Value - flat[i] };
        }

        return fields;
    }
}
