using System.Text;
using EmCluster.Jobs;
using EmCluster.Jobs.Invert;
using EmCluster.Reports.Invert;

namespace EmCluster.Reports.Tests;

public class InvertReportTests
{
    [Fact]
    public void A_page_of_five_thousand_stations_stays_small()
    {
        var rows = from i in Enumerable.Range(0, 5000)
                   from frequency in new[] { 1, 10, 100 }
                   select $"s{i},L{i / 500},{i % 500 * 20},{i / 500 * 300},{frequency},{50 + i % 7},45\n";
        var job = """{ "kind": "invert", "data": "d.csv", "layerCount": 8 }""";
        var html = Html(JobRun.Of(job, ("d.csv", "station,line,x,y,frequency,rho_a,phase\n" + string.Concat(rows))).Outcome);
        Assert.InRange(html.Length, 100_000, 3_000_000);
        Assert.Contains("6 of the 10 lines are drawn", html);
        Assert.Contains(">Maps<", html);
        Assert.Contains("Observed less predicted phase, xy", html);
        Assert.DoesNotContain("yx are turned", html);
    }

    [Theory]
    [InlineData("smooth")]
    [InlineData("layers")]
    [InlineData("direct")]
    public void Stations_without_places_or_phases_are_drawn_and_their_names_stay_text(string model)
    {
        const string Table = "station,frequency,rho_a,phase\n<b>,1,9,45\n<b>,10,9,45\n<b>,100,9,45\nbare,1,30,\nphases,1,,45\n";
        var html = Html(JobRun.Of($$"""{ "kind": "invert", "data": "d.csv", "model": "{{model}}" }""", ("d.csv", Table)).Outcome);
        Assert.Contains("&lt;b&gt;: fitted", html);
        Assert.Contains("phases: failed, since it has phases but no apparent resistivity", html);
    }

    [Fact]
    public void The_residuals_that_are_drawn_make_up_the_stations_rms()
    {
        const string Table = "f,comp,rho,phase\n1,yx,12,-130\n10,yx,9,-138\n100,yx,10,-135";
        var outcome = (InvertOutcome)JobRun.Of(
            """{ "kind": "invert", "data": "d.csv", "model": "layers", "layerCount": 1 }""", ("d.csv", Table)).Outcome;
        var points = CurvePoint.Of(outcome.Stations[0]);
        var squares = points.SelectMany(point => new[] { point.SizeResidual, point.PhaseResidual }).Select(residual => residual * residual);
        Assert.Equal(outcome.Stations[0].Result.Rms, Math.Sqrt(squares.Average()), 1e-9);
        Assert.True(points[0] is { SizeResidual: > 0, PhaseResidual: > 0 });
        Assert.Contains("yx are turned", Html(outcome));
    }

    [Fact]
    public void A_coil_sounding_shows_its_secondary_field_and_its_parameters()
    {
        var html = Html(JobRun.OfFile(Path.Combine(Repository.Root, "examples", "invert-loop-loop", "job.json")).Outcome);
        Assert.Contains("free-space field is taken off", html);
        Assert.Contains("<td>thickness</td>", html);
    }

    private static string Html(JobOutcome outcome)
    {
        using var stream = new MemoryStream();
        JobReport.Write(stream, new("invert", null, "0", 1, []), outcome);
        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
