using System.Text;

namespace EmCluster.Reports.Tests;

public class SectionReportTests
{
    [Fact]
    public void The_section_its_transmitter_and_the_tipper_are_drawn_and_names_stay_text()
    {
        const string Soundings = "station,x,y,z,azimuth,source,frequency,component,rho_a,phase\n"
            + "<b>,0,0,-700,0,<i>,8,yx,15,-170\nnext,200,0,-720,0,<i>,8,yx,15,-170\nlost,,,,0,<i>,8,yx,170,180\n";
        const string Tippers = "station,x,y,z,azimuth,frequency,tx_re,tx_im\nnext,200,0,-720,0,8,0.01,0\n";
        const string Job = """
            { "kind": "invert", "data": ["d.csv", "t.csv"], "model": "section", "errorFloor": { "rhoA": 0.5, "phase": 20 },
              "sources": [{ "name": "<i>", "type": "wire", "points": [[-2000, -250], [-2000, 250]] }] }
            """;
        using var stream = new MemoryStream();

        JobReport.Write(stream, new("invert", null, "0", 1, []), JobRun.Of(Job, ("d.csv", Soundings), ("t.csv", Tippers)).Outcome);

        var html = Encoding.UTF8.GetString(stream.ToArray());
        string[] expected =
        [
            "faded below the depth of investigation", "out to the transmitters", "Observed less predicted phase", "Imaginary tipper",
            "The misfit of each model", "&lt;b&gt;: ", "lost: failed", "Elevation (m)",
        ];
        Assert.All(expected, text => Assert.Contains(text, html));
        Assert.DoesNotContain("<i>", html);
    }
}
