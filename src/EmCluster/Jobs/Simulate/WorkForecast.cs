using EmCluster.Lateral;
using EmCluster.Simulations;

namespace EmCluster.Jobs.Simulate;

/// <summary>The time and memory that a simulation is likely to take, from the plans of a few of its groups.</summary>
internal static class WorkForecast
{
    private const int SampledGroups = 5;

    /// <summary>The runtime, the silo and the report, whatever the job.</summary>
    private static readonly WorkCost Fixed = new(Seconds: 2, Bytes: 130e6);

    /// <summary>Storing a reading, and writing its rows.</summary>
    private const double SecondsPerReading = 1.5e-6;

    public static IEnumerable<string> Describe(SimulationPlan plan)
    {
        var costs = plan.Orders.Select(order => Cost(plan, order)).ToList();
        var always = Fixed.Seconds + SecondsPerReading * plan.Simulation.Survey.ReadingCount();
        var first = Duration(always + costs[0].Seconds);
        yield return costs.Count == 1
            ? $"time: about {first} on one core"
            : $"time: about {first} on one core if first order is good enough, "
                + $"and up to {Duration(always + costs.Sum(cost => cost.Seconds))} if it is not";

        var perThread = costs.Max(cost => cost.Bytes);
        yield return $"memory: about {Megabytes(Fixed.Bytes + perThread)}"
            + (perThread > 0.1 * Fixed.Bytes ? $" on one thread, and {Megabytes(perThread)} for each further one" : "");
    }

    private static WorkCost Cost(SimulationPlan plan, ReliefOrder order)
    {
        // Steps of the golden ratio spread the samples over both the tiles and the frequencies.
        var samples = plan.Groups <= SampledGroups
            ? [.. Enumerable.Range(0, plan.Groups)]
            : Enumerable.Range(0, SampledGroups).Select(i => (int)((0.5 + 0.618034 * i) % 1 * plan.Groups)).ToArray();
        return samples.Select(group => plan.Cost(group, new(order))).Aggregate((sum, next) => sum.Then(next))
            .Repeated((double)plan.Groups / samples.Length);
    }

    private static string Duration(double seconds) =>
        seconds < 100 ? $"{Rough(seconds):0} s" : seconds < 6000 ? $"{Rough(seconds / 60):0} min" : $"{Rough(seconds / 3600):n0} h";

    private static string Megabytes(double bytes) => $"{Math.Max(10, 10 * Math.Round(Rough(bytes) / 1e7)):n0} MB";

    /// <summary>To two figures, which is more than is known.</summary>
    private static double Rough(double value)
    {
        var unit = Math.Pow(10, Math.Floor(Math.Log10(value)) - 1);
        return unit * Math.Round(value / unit);
    }
}
