using System.Globalization;
using System.Numerics;
using EmCluster.Analysis;
using EmCluster.Surveys;

namespace EmCluster.Tests.Analysis;

public class AnalyzeJobTests
{
    private const string Wire = """{ "name": "tx", "type": "wire", "points": [[-250, 0], [250, 0]] }""";
    private const string Header = "station,azimuth,source,frequency,component,rho_a,phase\n";

    private static readonly string Survey = JobRun.Of($$"""
        { "kind": "simulate", "earth": { "layers": [{ "resistivity": 100 }] }, "sources": [{{Wire}}], "tolerance": 1e-6,
          "receivers": [{ "name": "broadside", "x": 0, "y": 3000 }, { "name": "diagonal", "x": 2000, "y": 2000 }],
          "frequencies": [0.25, 1, 4, 16, 64, 256, 1024, 4096] }
        """).Text("fields.csv");

    [Fact]
    public void Orthogonality_on_the_broadside_axis_does_not_pass_for_the_far_field()
    {
        var run = Analyze(Survey, $"\"sources\": [{Wire}],");
        var readings = run.Table("orthogonality.csv");
        Assert.All(readings.Where(row => row["receiver"] == "broadside"), row => Assert.Equal("true", row["orthogonal"]));
        Assert.Equal("false", readings.First(row => row["receiver"] == "diagonal")["orthogonal"]);
        Assert.All(readings, row => Assert.Equal(100, Number(row["rho_with_source"]), 0.3));
        Assert.Equal(["256 4096 1-D or 2-D", "0.25 64 none"], Advice(run, "broadside"));
    }

    [Fact]
    public void Without_the_source_the_near_field_is_told_from_the_curve()
    {
        var run = Analyze(Survey);
        Assert.EndsWith("4096 1-D or 2-D", Advice(run, "broadside")[0], StringComparison.Ordinal);
        Assert.StartsWith("0.25 ", Advice(run, "broadside")[1], StringComparison.Ordinal);
        Assert.Contains("looks like the near field", run.Text("advice.csv"), StringComparison.Ordinal);
        Assert.All(run.Table("orthogonality.csv"), row => Assert.Empty(row["rho_with_source"]));
    }

    [Fact]
    public void A_tensor_is_told_as_one_two_or_three_dimensional_in_any_frame()
    {
        var (z, other) = (Complex.FromPolarCoordinates(0.02, 0.8), Complex.FromPolarCoordinates(0.02, 0.4));
        var run = Analyze(Header
            + Rows("layered", "", 1, Turned(1e-9, z, -z, 1e-9, 20))
            + Rows("sizes", "", 1, Turned(0, z, -3 * z, 0, 35))
            + Rows("phases", "", 1, Turned(0, z, -other, 0, -20))
            + Rows("skewed", "", 1, Turned(0.4 * other, z, -2 * z, 0.5 * z, 10))
            + string.Concat(Enumerable.Range(1, 4).Select(f => Rows("twisted", "", f, [0.3 * z, z, -z, 0.3 * z]))));
        Assert.Equal(["1-D", "2-D", "2-D", "none", "none"], run.Table("advice.csv").Select(row => row["model"]));
        var axis = run.Table("orthogonality.csv").First(row => row["receiver"] == "sizes");
        Assert.Equal(0, Math.IEEERemainder(Number(axis["e_azimuth"]) - (30 + 35), 90), 1e-5);
        Assert.All(
            run.Table("galvanic.csv"), row => Assert.Equal(("twisted", 0.3), (row["receiver"], Math.Round(Number(row["ratio"]), 6))));
        Assert.Equal(2, run.Table("galvanic.csv").Count);
    }

    [Fact]
    public void One_sources_ratios_give_the_angle_of_its_fields()
    {
        Complex ex = new(3, 1), ey = new(-1, 0.5), hx = new(40, -5), hy = new(50, 20);
        var expected = new OrthogonalityTest().Examine(new(8, new(ex), new(ey), new(hx), new(hy)));
        var row = Assert.Single(Analyze(Header + Rows("s", "tx", 8, [ex / hx, ex / hy, ey / hx, ey / hy])).Table("orthogonality.csv"));
        Assert.Equal(expected.Angle, Number(row["angle"]), 1e-6);
        Assert.Equal(1, Number(row["rho_major"]) / expected.RhoMajor, 1e-8);
    }

    [Fact]
    public void Scalar_data_are_told_that_they_cannot_answer()
    {
        const string Scalar = "scalar,0,tx,8,xy,100,45\n";
        Assert.Contains(
            "scalar data cannot tell", Assert.Throws<InputException>(() => Analyze(Header + Scalar)).Cause, StringComparison.Ordinal);
        var mixed = Analyze(Header + Scalar + Rows("s", "", 1, [1e-4, 1, -1, 1e-4]));
        Assert.Contains(
            mixed.Outcome.Warnings, warning => warning.StartsWith("Nothing can be said of station scalar", StringComparison.Ordinal));
        Assert.Equal("unknown", Assert.Single(Advice(mixed, "scalar")).Trim());
    }

    private static JobRun Analyze(string table, string keys = "") =>
        JobRun.Of($$"""{ "kind": "analyze", {{keys}} "data": "d.csv" }""", ("d.csv", table));

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    private static List<string> Advice(JobRun run, string receiver) =>
        [.. run.Table("advice.csv").Where(row => row["receiver"] == receiver)
            .Select(row => $"{row["from_frequency"]} {row["to_frequency"]} {row["model"]}")];

    /// <summary>A tensor whose own axes lie at an angle from those that it is given in.</summary>
    private static Complex[] Turned(Complex xx, Complex xy, Complex yx, Complex yy, double angle)
    {
        var (s, c) = double.SinCosPi(angle / 180);
        return
        [
            c * c * xx - c * s * (xy + yx) + s * s * yy, c * c * xy + c * s * (xx - yy) - s * s * yx,
            c * c * yx + c * s * (xx - yy) - s * s * xy, c * c * yy + c * s * (xy + yx) + s * s * xx,
        ];
    }

    private static string Rows(string station, string source, double frequency, Complex[] z) => string.Concat(
        ImpedanceTensor.Components.Zip(z, (component, value) => SoundingValue.FromImpedance(frequency, component, value))
            .Select(value =>
                FormattableString.Invariant($"{station},30,{source},{frequency},{value.Component},{value.RhoA:r},{value.Phase:r}\n")));
}
