using System.Globalization;

namespace EmCluster.Tests.Simulations;

public class TopographicCorrectionTests
{
    private const string Hill = """{ "interface": 0, "shape": "gaussian", "height": 60, "x": 0, "width": 300 }""";

    [Fact]
    public void The_factors_take_every_sounding_on_a_hill_to_that_on_flat_ground()
    {
        var (hill, flat) = (Run(Hill), Run("").Table("soundings.csv"));
        var factors = hill.Table("topographic-correction.csv");
        Assert.Equal(flat.Select(Key), factors.Select(Key));
        foreach (var (wanted, factor) in flat.Zip(factors))
        {
            var measured = hill.Table("soundings.csv").Single(row => Key(row) == Key(wanted));
            Assert.Equal(1, Number(measured, "rho_a") * Number(factor, "rho_factor") / Number(wanted, "rho_a"), 1e-8);
            Assert.Equal(Number(wanted, "phase"), Number(measured, "phase") + Number(factor, "phase_shift"), 1e-6);
        }

        // Current spreads out under a crest, so E across the strike is low there.
        Assert.InRange(Number(factors[0], "rho_factor"), 1.3, 2);
    }

    [Fact]
    public void With_buried_relief_too_there_is_no_table_since_the_factors_would_remove_that_as_well() =>
        Assert.DoesNotContain(
            "topographic-correction.csv",
            Run(Hill + """, { "interface": 1, "shape": "step", "height": 9, "x": 0, "width": 900 }""").FileNames);

    private static JobRun Run(string relief) => JobRun.Of($$"""
        { "kind": "simulate", "frequencies": [8], "receivers": [{ "name": "top", "x": 0, "y": 0 }, { "name": "foot", "x": 500, "y": 0 }],
          "sources": [{ "name": "tm", "type": "plane-wave" }, { "name": "te", "type": "plane-wave", "azimuth": 90 }],
          "earth": { "layers": [{ "resistivity": 100, "thickness": 900 }, { "resistivity": 10 }], "relief": [{{relief}}] } }
        """);

    private static string Key(Dictionary<string, string> row) => $"{row["station"]} {row["source"]} {row["component"]}";

    private static double Number(Dictionary<string, string> row, string column) => double.Parse(row[column], CultureInfo.InvariantCulture);
}
