namespace EmCluster.Testing;

/// <summary>A simulation that is mostly output: its tables are written in several parts, and its pieces are large.</summary>
internal static class WideJob
{
    /// <summary>With noise, tensors and tippers, whose rows must all come out the same from parts.</summary>
    public static string Text(int receivers = 3001, int frequencies = 8, string more = "") => $$"""
        { "kind": "simulate", {{more}}
          "earth": { "layers": [ { "resistivity": 20, "thickness": 400 }, { "resistivity": 600 } ] },
          "sources": [ { "name": "north", "type": "plane-wave" }, { "name": "east", "type": "plane-wave", "azimuth": 90 } ],
          "receivers": { "from": [0, 4000], "to": [3000, 4000], "count": {{receivers}} },
          "frequencies": { "from": 1, "to": 64, "count": {{frequencies}} },
          "noise": { "relative": 0.01 } }
        """;
}
