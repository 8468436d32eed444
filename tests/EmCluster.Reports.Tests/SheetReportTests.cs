using System.Text;

namespace EmCluster.Reports.Tests;

public class SheetReportTests
{
    [Theory]
    [InlineData("", "Thin sheet|Adjustment distance")]
    [InlineData(
        ", 'patches': [{'x': [null, 0], 'conductance': 9000, 'resistance': 0}]",
        "Conductance of the sheet round|Resistance of the sheet under the line|The horizontal E across the sheet")]
    public void A_sheet_gets_its_maps_and_the_fields_across_it(string patches, string expected)
    {
        var job = $$"""
            { 'kind': 'simulate', 'earth': { 'layers': [{'resistivity': 30}], 'sheet': {'conductance': 40, 'resistance': 1e7{{patches}} } },
              'sources': {'name': 'w', 'type': 'plane-wave'}, 'receivers': {'from': [-9000, 0], 'to': [9000, 0], 'count': 4},
              'frequencies': [0.01], 'tolerance': 0.02 }
            """;
        using var page = new MemoryStream();
        JobReport.Write(page, new("simulate", null, "1.0", 1, ["fields.csv"]), JobRun.Of(job.Replace('\'', '"')).Outcome);
        var html = Encoding.UTF8.GetString(page.ToArray());
        Assert.All(expected.Split('|'), text => Assert.Contains(text, html, StringComparison.Ordinal));
        Assert.DoesNotMatch("NaN|Infinity|Order used", html);
    }
}
