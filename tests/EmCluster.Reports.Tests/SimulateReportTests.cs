using System.Text;
using EmCluster.Earth;
using EmCluster.Jobs;
using EmCluster.Jobs.Simulate;
using EmCluster.Simulations;

namespace EmCluster.Reports.Tests;

public class SimulateReportTests
{
    private const string Wire = "{'name': '<b>', 'type': 'wire', 'points': [[-500, 0], [500, 0]]}";
    private const string Line = "{'line': '<b>', 'from': [0, 3000], 'to': [900, 3000], 'count': 4}";
    private const string Point = "{'name': '<b>', 'x': 40, 'y': 70}";
    private const string Waves = "[{'name': 'a', 'type': 'plane-wave'}, {'name': 'b', 'type': 'plane-wave', 'azimuth': 60}]";
    private const string Coil = "{'name': 't', 'type': 'magnetic-dipole', 'x': 0, 'y': 0, 'z': -1, 'dip': 90";

    [Theory]
    [InlineData(
        Wire, Line, "Plane wave, flat layers|Half-space, true source|Pseudosection of Cagniard|Near field|The earth in section|The survey")]
    [InlineData(Wire, Point, "Station &lt;b&gt;|Impedance phase|The length of E.")]
    [InlineData(Wire, "{'from': [9, 90, -20], 'to': [9, 90, 300], 'count': 9}", "z (m) against")]
    [InlineData(
        Wire,
        "{'x': {'from': 0, 'to': 900, 'count': 70}, 'y': {'from': 900, 'to': 2000, 'count': 70}}",
        "Maps|thinned|Line G1-36|a sample")]
    [InlineData(Wire, "[" + Point + ", {'name': 'b', 'x': 900, 'y': -9}, {'name': 'c', 'x': 0, 'y': 900}]", "in the job's order")]
    [InlineData(Waves, Line, "the natural field|Zxy|−Zyx")]
    [InlineData("{'name': 'jet', 'type': 'line', 'x': -900, 'z': -5000}", Line, "−Ey/Hx")]
    [InlineData(Coil + "}", Point, "Quadrature")]
    [InlineData(
        Coil + ", 'receivers': " + Point + ", 'move': {'step': [3, 4], 'count': 9}}",
        "null",
        "“t-01” to “t-09”|middle of each pair|Distance from")]
    public void Each_kind_of_survey_gets_its_figures(string sources, string receivers, string expected)
    {
        var html = Html(Run(sources, receivers, "[1, 30, 900]"));
        Assert.All(expected.Split('|'), text => Assert.Contains(text, html, StringComparison.Ordinal));
        Assert.DoesNotMatch("NaN|Infinity|<b>(?!Figure)|https?:", html);
        Assert.InRange(html.Length, 10_000, 400_000);
    }

    [Fact]
    public void One_frequency_gives_profiles_for_pseudosections()
    {
        var html = Html(Run(Wire, Line, "8"));
        Assert.Contains("The phase of Ex/Hy.", html, StringComparison.Ordinal);
        Assert.DoesNotContain("Pseudosection", html, StringComparison.Ordinal);
    }

    [Fact]
    public void A_survey_of_long_periods_and_great_distances_is_told_in_seconds_and_kilometres()
    {
        var html = Html(Run(Waves, "{'from': [-1.5e6, 0], 'to': [0, 0], 'count': 4}", "[1e-5, 1e-3, 0.1]"));
        Assert.All(
            ["10 – 100000 s", "against Period (s)", "x, north (km) against y, east (km)", "z (m) against x (km)", ">−1500<"],
            text => Assert.Contains(text, html, StringComparison.Ordinal));
        Assert.DoesNotMatch(@"\sHz|\(Hz|>−1500000<", html);
    }

    [Fact]
    public void Hills_domes_and_open_blocks_are_drawn()
    {
        var flat = (SimulateOutcome)Run(Waves, Line, "[1, 30, 900]");
        var earth = flat.Simulation.Earth with
        {
            Relief = [new GaussianRidge(0, 60, 300, 200), new GaussianDome(1, -40, 500, 200, 3000, 400)],
            Blocks = [new(double.NegativeInfinity, 250, -500, double.PositiveInfinity, 3)],
            Strike = 70,
        };
        var html = Html(flat with { Simulation = new Simulation(earth, flat.Simulation.Survey) });
        Assert.All(
            ["relief of the ground", "azimuth 340°", "Interface 1", "tipper", "Anomaly in the phase"],
            text => Assert.Contains(text, html, StringComparison.Ordinal));
        Assert.DoesNotMatch("NaN|Infinity|<dt>MacInnes", html);
    }

    [Fact]
    public void Ten_thousand_cells_add_little_to_the_page_and_a_block_in_the_air_has_no_label()
    {
        var flat = (SimulateOutcome)Run(Waves, Line, "8");
        var random = new Random(1);
        var earth = flat.Simulation.Earth with { Relief = [new GaussianRidge(0, -150, 300, 200)], Outcrops = true };
        var plain = Html(flat with { Simulation = new Simulation(earth, flat.Simulation.Survey) });
        earth = earth with
        {
            Cells =
            [
                .. from column in Enumerable.Range(0, 200)
                   from row in Enumerable.Range(0, 50)
                   select new EarthCell(5 * column, 5 * column + 5, 4 * row, 4 * row + 4, 10 + 900 * random.NextDouble()),
            ],
            Blocks = [new([(500, -20), (560, -20), (900, 300), (840, 300)], 2.5), new([(280, 9), (320, 9), (300, 50)], 7.5)],
        };
        var html = Html(flat with { Simulation = new Simulation(earth, flat.Simulation.Survey) });
        Assert.InRange(html.Length - plain.Length, 5_000, 100_000);
        Assert.Contains("2.5 Ω·m", html, StringComparison.Ordinal);
        Assert.DoesNotMatch("NaN|Infinity|7.5 Ω·m", html);
    }

    private static JobOutcome Run(string sources, string receivers, string frequencies) => JobRun.Of($$"""
        { 'kind': 'simulate', 'earth': { 'layers': [{'resistivity': 30, 'thickness': 100}, {'resistivity': 300}] },
          'sources': {{sources}}, 'receivers': {{receivers}}, 'frequencies': {{frequencies}} }
        """.Replace('\'', '"')).Outcome;

    private static string Html(JobOutcome outcome)
    {
        var stream = new MemoryStream();
        JobReport.Write(stream, new("simulate", null, "1.0", 1, ["fields.csv"]), outcome);
        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
