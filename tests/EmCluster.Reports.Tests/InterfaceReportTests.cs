using System.Text;

namespace EmCluster.Reports.Tests;

public class InterfaceReportTests
{
    [Fact]
    public void One_station_is_set_beside_its_flat_model_with_its_transmitters_overprint_and_names_stay_text()
    {
        const string Table = "station,x,y,z,azimuth,source,frequency,component,rho_a,phase\n"
            + "<b>,0,0,-700,0,<i>,1,yx,170,180\n<b>,0,0,-700,0,<i>,8,yx,15,-170\nlost,,,,0,<i>,1,yx,170,180\n";
        const string Job = """
            { "kind": "invert", "data": "d.csv", "model": "interface", "errorFloor": { "rhoA": 0.3, "phase": 9 },
              "sources": [{ "name": "<i>", "type": "wire", "points": [[-3000, -750], [-3000, 750]] }] }
            """;
        using var stream = new MemoryStream();

        JobReport.Write(stream, new("invert", null, "0", 1, []), JobRun.Of(Job, ("d.csv", Table)).Outcome);

        var html = Encoding.UTF8.GetString(stream.ToArray());
        string[] expected =
            ["flat-layer models, stitched", "Overprint on the phase", "&lt;i&gt;, yx: up to",
                "&lt;b&gt;: ", "lost: failed", "Elevation (m)"];
        Assert.All(expected, text => Assert.Contains(text, html));
        Assert.DoesNotContain("<i>", html);
    }
}
