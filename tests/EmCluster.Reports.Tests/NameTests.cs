using System.Text;
using System.Text.Json;
using EmCluster.Formats;
using EmCluster.Surveys;

namespace EmCluster.Reports.Tests;

/// <summary>Names that a page, a spreadsheet, a file system or our own tables could take for something else.</summary>
public class NameTests
{
    private static readonly string[] Names =
        ["=<xss>1+1", "+\"><xss a='", "-<xss>,;|", "@<xss>/../..", "../<xss>\\%41", "#<xss>", "# <xss>", "//<xss>", "'=<xss>{0}\n>END"];

    [Fact]
    public void Names_come_through_simulation_inversion_analysis_and_EDI_unchanged()
    {
        var sources = Names.Select((name, i) => new { name, type = "electric-dipole", x = 0, y = -3000 - 100 * i, azimuth = 30 });
        var simulated = Run(new
        {
            kind = "simulate",
            earth = new { layers = new[] { new { resistivity = 100 } } },
            sources,
            receivers = Names.Select((name, i) => new { name, line = Names[i / 2], x = 100 * i, y = 0 }),
            frequencies = new[] { 100, 1000 },
        });
        var stations = Read(("s.csv", simulated.Text("soundings.csv"))).Stations;
        Assert.Equal(Names.SelectMany((name, i) => Names.Select(source => (name, (string?)Names[i / 2], (string?)source))), Of(stations));
        Assert.Equal(Names, Read(("f.csv", simulated.Text("fields.csv"))).Fields.Select(row => row.Source).Distinct());

        var inverted = Run(new { kind = "invert", data = "d", sources, model = "layers", layerCount = 1 }, simulated.Text("soundings.csv"));
        Assert.Equal(Names, NamesIn(inverted.Text("fit.csv")));
        var analyzed = Run(new { kind = "analyze", data = "d", sources }, simulated.Text("fields.csv"));
        Assert.Equal(Names, NamesIn(analyzed.Text("orthogonality.csv")));

        Dictionary<string, MemoryStream> files = [];
        DataFiles.WriteEdi(name => files[name] = new(), stations.Select(WithOneSource));
        Assert.All(files, file => Assert.Matches(@"^\w[\w-]*\.edi$", file.Key));
        var again = Read([.. files.Select(file => (file.Key, Encoding.UTF8.GetString(file.Value.ToArray())))]).Stations;
        Assert.Equivalent(Of(stations.Select(WithOneSource)), Of(again), strict: true);

        static Station WithOneSource(Station station) => station with { Values = station.Values.RemoveAll(v => v.Source != station.Name) };
    }

    [Fact]
    public void Names_come_through_transfer_functions_and_currents_unchanged()
    {
        var random = new Random(1);
        var rows = from time in Enumerable.Range(0, 300)
                   let x = random.Next(9)
                   select $"{time},{x},{random.Next(9)},{x}\n";
        var data = Names.Select((station, i) => new { file = "d", station, x = 1000 * i, y = 0 });
        var transfer = Run(new { kind = "gds-transfer", data, periods = 4 }, "t,x,y,z\n" + string.Concat(rows)).Text("transfer.csv");
        var currents = Run(new { kind = "gds-currents", data = "d", region = new { cells = new[] { 4, 3 } } }, transfer);
        Assert.Equal(Names, NamesIn(currents.Text("predicted.csv")));
    }

    /// <summary>Runs a job, and checks that no name became markup in its report or a formula in its tables.</summary>
    private static JobRun Run(object job, string data = "")
    {
        var run = JobRun.Of(JsonSerializer.Serialize(job), ("d", data));
        using var report = new MemoryStream();
        JobReport.Write(report, new("any", Names[1], "0", 1, [.. run.FileNames]), run.Outcome);
        var html = Encoding.UTF8.GetString(report.ToArray());
        Assert.DoesNotContain("<xss", html);
        Assert.Contains("=&lt;xss&gt;1+1", html);
        foreach (var table in run.FileNames.Where(name => name.EndsWith(".csv", StringComparison.Ordinal)))
        {
            for (var rows = new RowScanner(run.Text(table), ','); rows.Read();)
            {
                Assert.All(Enumerable.Range(0, rows.Count).Select(rows.Unquoted), cell => Assert.DoesNotMatch("^([=+@]|-[^0-9])", cell));
            }
        }

        return run;
    }

    private static SurveyData Read(params (string Name, string Text)[] files) =>
        DataFiles.Read(InputFolder.Of(files.Select(file => InputFile.FromBytes(file.Name, Encoding.UTF8.GetBytes(file.Text)))), ["*"]);

    private static IEnumerable<(string, string?, string?)> Of(IEnumerable<Station> stations) =>
        stations.SelectMany(station => station.Values, (station, value) => (station.Name, station.Line, value.Source)).Distinct();

    private static IEnumerable<string?> NamesIn(string text)
    {
        List<string?> names = [];
        for (var table = TableReader.Open("table", text, StationColumns.All); table.Read();)
        {
            names.Add(table.Text(StationColumns.Name));
        }

        return names.Distinct();
    }
}
