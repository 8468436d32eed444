using System.Text.Json.Nodes;
using EmCluster.Sheets;
using EmCluster.Simulations;

namespace EmCluster.Jobs.Simulate;

/// <summary>What a <c>simulate</c> job says of its thin sheet.</summary>
internal sealed class SheetNotes(Simulation simulation, SheetMap map)
{
    public string Description =>
        $"sheet: conductance {Range(map.Least.Conductance, map.Greatest.Conductance)} S, "
        + $"resistance {Range(map.Least.Resistance, map.Greatest.Resistance)} Ω·m², "
        + $"adjustment distance {Range(map.Adjustment.Least / 1000, map.Adjustment.Greatest / 1000)} km";

    public static SheetNotes? Of(Simulation simulation) => simulation.Earth.Sheet is { } sheet ? new(simulation, SheetMap.Of(sheet)) : null;

    public JsonObject Summary() => new()
    {
        ["conductance"] = Summary(map.Least.Conductance, map.Greatest.Conductance),
        ["resistance"] = Summary(map.Least.Resistance, map.Greatest.Resistance),
        ["adjustmentDistance"] = Summary(map.Adjustment.Least, map.Adjustment.Greatest),
    };

    public IEnumerable<string> Warnings()
    {
        var frequency = simulation.Survey.Frequencies.Max();
        foreach (var worst in SheetRules.Thicknesses(simulation.Earth, frequency).OrderByDescending(part => part.Share).Take(1))
        {
            if (worst.Share > SheetThickness.Limit)
            {
                yield return $"The sheet is not thin at {frequency:g6} Hz: its thickness of {worst.Thickness:g6} m is {worst.Share:0.00} "
                    + $"of the skin depth, over the limit of {SheetThickness.Limit}. Use lower frequencies, or layers and blocks.";
            }
        }

        if (simulation.Survey.UsedReceivers().FirstOrDefault(receiver => map.IsOnEdge(receiver.Location.OnFlatEarth)) is { } onEdge)
        {
            yield return $"Receivers that lie on an edge of the sheet, as \"{onEdge.Name}\" does, are flagged: the field jumps there. "
                + "Move them to one side.";
        }
    }

    private static JsonObject Summary(double least, double greatest) => new() { ["least"] = least, ["greatest"] = greatest };

    private static string Range(double least, double greatest) => least == greatest ? $"{least:g5}" : $"{least:g5} to {greatest:g5}";
}
