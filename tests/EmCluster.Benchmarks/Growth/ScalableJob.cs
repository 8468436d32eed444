using EmCluster.Testing;
using Sizes = System.Collections.Generic.Dictionary<string, int>;

namespace EmCluster.Benchmarks.Growth;

/// <summary>A kind of job that can be made in any size.</summary>
/// <param name="Name">What the table calls it.</param>
/// <param name="Usual">Its sizes, by name.</param>
/// <param name="Write">Puts the job's data into a folder, and returns the job.</param>
internal sealed record ScalableJob(string Name, Sizes Usual, Func<Sizes, string, string> Write)
{
    private const string Ridge = """ "relief": [ { "interface": 1, "shape": "gaussian", "height": 60, "x": 1500, "width": 500 } ] """;

    private const string Dome = """
        "relief": [ { "interface": 1, "shape": "gaussian", "height": 20, "x": 1500, "width": 500, "y": 3500, "widthY": 800 } ]
        """;

    private const string Sheet = """
        "sheet": { "conductance": 1, "patches": [ { "x": [1010, 2010], "y": [3000, 5000], "conductance": 30 } ] }
        """;

    private const string Noise = """ "noise": { "relative": 0.02, "seed": 1 }, """;

    public static ScalableJob[] All { get; } =
    [
        new("flat layers", Survey("receivers", 1000, 27, 10, 1), (sizes, _) => Simulate(sizes)),
        new("first order, ridge", Survey("receivers", 100, 14, 3, 1), (sizes, _) => Simulate(sizes, Ridge, """ "order": 1, """)),
        new("first order, dome", Survey("receivers", 100, 2, 3, 1), (sizes, _) => Simulate(sizes, Dome, """ "order": 1, """)),
        new("converged", Survey("receivers", 20, 1, 2, 1), (sizes, _) => Simulate(sizes, Ridge, """ "order": "converged", """)),
        new("thin sheet", Survey("receivers", 20, 1, 2, 1), (sizes, _) => Simulate(sizes, Sheet, """ "tolerance": 0.01, """)),
        new("smooth inversion", Survey("stations", 50, 14, 10, 1), (sizes, folder) => Invert(
            sizes, folder, "", $""" "layerCount": {sizes["layers"]} """)),
        new("interface inversion", new() { ["stations"] = 6, ["frequencies"] = 2, ["sources"] = 1 }, (sizes, folder) => Invert(
            sizes, folder, Ridge, $$""" "model": "interface", "earth": { "layers": {{Layers(2)}} } """)),
        new("analyze", new() { ["stations"] = 500, ["frequencies"] = 14, ["sources"] = 1 }, Analyze),
        new("gds-transfer", new() { ["stations"] = 4, ["periods"] = 6, ["samples"] = 50_000 }, ArrayData.Transfer),
        new("gds-currents", new() { ["stations"] = 20, ["periods"] = 20, ["layers"] = 16 }, ArrayData.Currents),
    ];

    private static Sizes Survey(string places, int count, int frequencies, int layers, int sources) =>
        new() { [places] = count, ["frequencies"] = frequencies, ["layers"] = layers, ["sources"] = sources };

    private static string List(int count, Func<int, string> item) => $"[ {string.Join(", ", Enumerable.Range(0, count).Select(item))} ]";

    private static string Layers(int count) => List(count, i => i == count - 1
        ? """{ "resistivity": 600 }"""
        : $$"""{ "resistivity": {{20 + 10 * (i % 3)}}, "thickness": {{(i == 0 ? 400 : 100)}} }""");

    private static string Wires(Sizes sizes) =>
        List(sizes["sources"], i => $$"""{ "name": "tx{{i}}", "type": "wire", "points": [[-500, {{-50 * i}}], [500, {{-50 * i}}]] }""");

    private static string Simulate(Sizes sizes, string structure = "", string options = "")
    {
        var frequencies = List(sizes["frequencies"], i => $"{Math.Pow(256, (i + 0.5) / sizes["frequencies"])}");
        var receivers = sizes.GetValueOrDefault("receivers") + sizes.GetValueOrDefault("stations");
        return $$"""
            { "kind": "simulate", {{options}} "sources": {{Wires(sizes)}}, "frequencies": {{frequencies}},
              "earth": { "layers": {{Layers(sizes.GetValueOrDefault("layers", 2))}}, {{structure}} },
              "receivers": { "from": [-1000, 4000], "to": [4000, 4000], "count": {{receivers}} } }
            """;
    }

    private static string Invert(Sizes sizes, string folder, string structure, string options)
    {
        var data = JobRun.Of(Simulate(new(sizes) { ["layers"] = 2 }, structure, Noise));
        File.WriteAllBytes(Path.Combine(folder, "soundings.csv"), data.Bytes("soundings.csv"));
        return $$"""{ "kind": "invert", "data": "soundings.csv", "components": ["xy"], "sources": {{Wires(sizes)}}, {{options}} }""";
    }

    private static string Analyze(Sizes sizes, string folder)
    {
        File.WriteAllBytes(Path.Combine(folder, "fields.csv"), JobRun.Of(Simulate(sizes, "", Noise)).Bytes("fields.csv"));
        return """{ "kind": "analyze", "data": "fields.csv" }""";
    }
}
