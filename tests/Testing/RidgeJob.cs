namespace EmCluster.Testing;

/// <summary>A simulation for tests of the platform: some milliseconds a frequency, small tables, and one input file.</summary>
internal static class RidgeJob
{
    public const string Stations = "name,x,y\ns1,0,4000\ns2,1000,4000\ns3,1500,4000\ns4,3000,4000\n";

    /// <summary>The job, with as many sources as it takes to make up the number of frequencies.</summary>
    public static string Text(int frequencies, string title = "Ridge", string stations = "data/stations.csv")
    {
        var sources = Enumerable.Range(0, (frequencies + 999) / 1000)
            .Select(i => $$"""{ "name": "tx{{i}}", "type": "wire", "points": [[-500, {{-10 * i}}], [500, 0]] }""").ToList();
        return $$"""
            {
              "kind": "simulate", "title": "{{title}}", "order": 1,
              "earth": {
                "layers": [ { "resistivity": 20, "thickness": 400 }, { "resistivity": 600 } ],
                "relief": [ { "interface": 1, "shape": "gaussian", "height": 5, "x": 1500, "width": 500 } ]
              },
              "sources": [ {{string.Join(", ", sources)}} ],
              "receivers": { "file": "{{stations}}" },
              "frequencies": { "from": 1, "to": 64, "count": {{frequencies / sources.Count}} }
            }
            """;
    }

    /// <summary>Writes the job and its input, and returns the job's path.</summary>
    public static string Write(ScratchFolder folder, int frequencies, string name = "ridge.json")
    {
        folder.Write("data/stations.csv", Stations);
        return folder.Write(name, Text(frequencies));
    }
}
