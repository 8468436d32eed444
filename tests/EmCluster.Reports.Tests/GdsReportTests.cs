using System.Text;
using EmCluster.Jobs;
using EmCluster.Reports.Gds;

namespace EmCluster.Reports.Tests;

public class GdsReportTests
{
    [Theory]
    [InlineData("gds-two-currents", "amplitude of the current density", "averaging function aimed at", "trade-off between")]
    [InlineData("gds-array", "Bz at each station", "in Parkinson's sense", "z over y at W2")]
    public void An_example_has_its_figures(string example, params string[] captions)
    {
        var html = Html(JobRun.OfFile(Path.Combine(Repository.Root, "examples", example, "job.json")).Outcome);

        Assert.All(captions, caption => Assert.Contains(caption, html, StringComparison.Ordinal));
        Assert.DoesNotContain("NaN", html, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("9,9", "not to be believed")]
    [InlineData("0.001,0.001", "No concentration of current")]
    public void A_section_that_means_nothing_says_so_and_names_stay_text(string values, string words)
    {
        var table = $"profile,station,period,x,bx,bz,bx_error,bz_error\n<i>,<u>,60,0,{values},0.1,0.1\n<i>,b,60,10,-{values},0.1,0.1";

        var html =
            Html(JobRun.Of("""{ "kind": "gds-currents", "data": "a.csv", "region": { "z": [50, 90] } }""", ("a.csv", table)).Outcome);

        Assert.Contains(words, html, StringComparison.Ordinal);
        Assert.DoesNotMatch("<[iu]>", html);
    }

    [Theory]
    [InlineData("1")]
    [InlineData("99999")]
    public void A_record_that_gives_no_estimate_still_has_a_report(string value) => Assert.Contains(
        "No transfer function could be estimated",
        Html(JobRun.Of("""{ "kind": "gds-transfer", "data": "a.csv" }""", ("a.csv", $"t,x,y,z\n0,{value},2,3\n60,{value},2,3")).Outcome),
        StringComparison.Ordinal);

    [Fact]
    public void A_stations_name_goes_where_its_arrows_do_not() =>
        Assert.True(ArrowMaps.Beside(0, new(2, 1), [(0, new(1, 9)), (0, new(1, -9)), (0, 9)]) is { Real: < -2, Imaginary: 0 });

    private static string Html(JobOutcome outcome)
    {
        using var stream = new MemoryStream();
        JobReport.Write(stream, new("gds", null, "0", 1, []), outcome);
        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
