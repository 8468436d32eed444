using System.Globalization;
using System.Numerics;
using System.Text.Json.Nodes;
using EmCluster.Jobs.Simulate;
using EmCluster.Simulations;

namespace EmCluster.Tests.Jobs.Simulate;

/// <summary>Small jobs, written as what differs from one wire and one receiver on a half-space, with ' for ".</summary>
internal static class SimulateJobs
{
    private const string Plain = """
        { "kind": "simulate", "earth": { "layers": [{ "resistivity": 100 }] }, "frequencies": [8],
          "sources": [{ "name": "tx", "type": "wire", "points": [[-500, 0], [500, 0]] }],
          "receivers": [{ "name": "s1", "x": 300, "y": 4000 }] }
        """;

    public static string With(string changes)
    {
        var job = JsonNode.Parse(Plain)!;
        foreach (var (key, value) in JsonNode.Parse($"{{{changes.Replace('\'', '"')}}}")!.AsObject())
        {
            job[key] = value?.DeepClone();
        }

        return job.ToJsonString();
    }

    public static Simulation Read(string changes, params (string Name, string Text)[] files) =>
        ((SimulateJob)JobRun.Read(With(changes), files)).Simulation;

    public static JobRun Run(string changes) => JobRun.Of(With(changes));

    public static double Number(this Dictionary<string, string> row, string column) =>
        double.Parse(row[column], CultureInfo.InvariantCulture);

    public static Complex Parts(this Dictionary<string, string> row, string name) =>
        new(row.Number(name + "_re"), row.Number(name + "_im"));
}
