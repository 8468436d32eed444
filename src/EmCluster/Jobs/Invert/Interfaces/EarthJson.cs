using System.Text;
using System.Text.Json.Nodes;
using EmCluster.Earth;

namespace EmCluster.Jobs.Invert.Interfaces;

/// <summary>Writes an earth of isotropic layers and two-dimensional relief as the <c>earth</c> of a job.</summary>
internal static class EarthJson
{
    private const int PointsPerSmoothLength = 6;

    /// <summary>Writes and closes the stream. No corner of the profiles lies on any of the <paramref name="stations"/>.</summary>
    public static void Write(Stream stream, EarthModel earth, IReadOnlyList<double> stations)
    {
        var places = Places([.. earth.Relief.Cast<ReliefProfile>()], stations);
        var layers = earth.Layers.Select(layer => double.IsFinite(layer.Thickness)
            ? new JsonObject { ["resistivity"] = layer.Resistivity, ["thickness"] = layer.Thickness }
            : new JsonObject { ["resistivity"] = layer.Resistivity });
        var relief = earth.Relief.Cast<ReliefProfile>().GroupBy(shape => shape.InterfaceNumber, (number, shapes) => new JsonObject
        {
            ["interface"] = number,
            ["shape"] = "profile",
            ["x"] = List(places),
            ["height"] = List(places.Select(x => Math.Round(shapes.Sum(shape => shape.HeightAt(x)), 4) + 0)),
        });
        static string Lines(IEnumerable<JsonObject> entries) => string.Join(",\n", entries.Select(entry => "    " + entry.ToJsonString()));
        using var writer = new StreamWriter(stream, new UTF8Encoding(false));
        writer.Write($"{{\n  \"strike\": {JsonValue.Create(earth.Strike).ToJsonString()},\n");
        writer.Write($"  \"layers\": [\n{Lines(layers)}\n  ],\n  \"relief\": [\n{Lines(relief)}\n  ]\n}}\n");
    }

    private static JsonArray List(IEnumerable<double> values) => new([.. values.Select(value => JsonValue.Create(value))]);

    /// <summary>All interfaces share their points, so that the straight lines between those cannot cross.</summary>
    private static List<double> Places(ReliefProfile[] shapes, IReadOnlyList<double> stations)
    {
        List<double> places = [];
        var (x, end) = (shapes.Min(shape => shape.Extent.From), shapes.Max(shape => shape.Extent.To));
        while (places.Count == 0 || places[^1] < end)
        {
            var step = shapes.Min(shape => shape.SmoothLength(x)) / PointsPerSmoothLength;
            double Clearance(double at) => stations.Where(double.IsFinite).Min(station => Math.Abs(station - at));
            x = Clearance(x) > step / 4 ? x : new[] { x - step / 3, x, x + step / 3 }.MaxBy(Clearance);
            places.Add(Math.Max(Math.Round(x, 4), places.Count == 0 ? double.MinValue : places[^1] + 1e-4));
            x += step;
        }

        return places;
    }
}
