using System.Text.Json;
using EmCluster.Jobs.Readers;
using EmCluster.Simulations;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Simulate;

/// <summary>Reads and checks a <c>simulate</c> job.</summary>
internal sealed class SimulateKind : JobKind
{
    public override string Name => "simulate";

    public override IReadOnlyList<string> Keys { get; } =
        ["earth", "sources", "receivers", "frequencies", "periods", "order", "tolerance", "noise"];

    public override Job Read(JobNode root)
    {
        var earth = EarthReader.Read(root.Required("earth", "{ \"layers\": [ { \"resistivity\": 100 } ] }"));
        var order = root.Optional("order") is { } given ? ReadOrder(given) : ReliefOrder.Auto;
        var tolerance = root.Optional("tolerance")?.Number(Simulation.LeastTolerance, Simulation.GreatestTolerance);
        var noise = root.Optional("noise") is { } node ? Noise.Read(node) : null;
        var (survey, places) = ReadSurvey(root);
        var simulation = new Simulation(earth, survey) { Order = order };
        simulation = simulation with { Tolerance = tolerance ?? simulation.Tolerance };
        SimulationCheck.Require(simulation, places);
        return new SimulateJob(simulation, noise);
    }

    private static ReliefOrder ReadOrder(JobNode node) => node.ValueKind == JsonValueKind.Number
        ? node.Number() switch
        {
            1 => ReliefOrder.First,
            2 => ReliefOrder.Second,
            var other => throw node.Fault($"there is no order {other:g10}", "Give 1, 2, \"converged\" or \"auto\""),
        }
        : node.Choice(
            ("auto", ReliefOrder.Auto), ("converged", ReliefOrder.Converged), ("1", ReliefOrder.First), ("2", ReliefOrder.Second));

    private static (Survey Survey, SurveyPlaces Places) ReadSurvey(JobNode root)
    {
        var frequencies = FrequencyReader.Read(root);
        var list = root.Required("sources", "[ { \"name\": \"tx\", \"type\": \"wire\", \"points\": [[-500, 0], [500, 0]] } ]");
        var (entries, own) = (new List<SourceEntry>(), 0L);
        foreach (var node in list.OneOrMore(SurveyLimits.Sources))
        {
            // Counted on the way, since each entry may read a large file.
            entries.Add(new(node));
            Limit(list, own += (long)entries[^1].Count * (entries[^1].Receivers?.Count ?? 0), SurveyLimits.Receivers, "receivers");
        }

        var shared = ReadShared(root, isNeeded: entries.Exists(entry => entry.Receivers is null));
        Limit(list, own + (shared?.Count ?? 0), SurveyLimits.Receivers, "receivers");
        RequireWithinLimits(list, entries, shared?.Count ?? 0, frequencies.Count);

        var origins = entries.SelectMany(entry => Enumerable.Repeat(entry, entry.Count)).ToList();
        return (
            new(entries.SelectMany(entry => entry.Expand()), shared?.Expand() ?? [], frequencies),
            new(source => origins[source].Node.Path, (source, receiver) => (origins[source].Receivers ?? shared!).PathOf(receiver)));
    }

    private static ReceiverList? ReadShared(JobNode root, bool isNeeded)
    {
        var list = isNeeded ? root.Required("receivers", "[ { \"name\": \"s1\", \"x\": 0, \"y\": 4000 } ]") : root.Optional("receivers");
        var isEmpty = list is null || (!isNeeded && list.ValueKind == JsonValueKind.Array && list.Items(0, int.MaxValue).Count == 0);
        return isEmpty ? null : new(list!);
    }

    private static void RequireWithinLimits(JobNode list, List<SourceEntry> entries, long shared, int frequencies)
    {
        var pairs = entries.Sum(entry => entry.Count * (entry.Receivers?.Count ?? shared));
        Limit(list, entries.Sum(entry => (long)entry.Count), SurveyLimits.Sources, "sources");
        Limit(list, pairs, SurveyLimits.Pairs, "pairs of a source and a receiver");
        Limit(list, pairs * frequencies, SurveyLimits.Rows, "readings (sources × receivers × frequencies)");
    }

    private static void Limit(JobNode list, long count, int most, string what)
    {
        if (count > most)
        {
            throw list.Fault($"the job has {count:n0} {what}", $"The limit is {most:n0}; split it into several jobs");
        }
    }
}
