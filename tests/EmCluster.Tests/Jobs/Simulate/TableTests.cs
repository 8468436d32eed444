using EmCluster.Earth;
using EmCluster.Jobs;
using EmCluster.Jobs.Simulate;
using EmCluster.Layered;
using EmCluster.Simulations;
using EmCluster.Surveys;
using static EmCluster.Tests.Jobs.Simulate.SimulateJobs;

namespace EmCluster.Tests.Jobs.Simulate;

public class TableTests
{
    private const string Header = "source,receiver,frequency,x,y,z,ex_re,ex_im,ey_re,ey_im,hx_re,hx_im,hy_re,hy_im,hz_re,hz_im";
    private const string Waves =
        "'sources': [{'name': 'a', 'type': 'plane-wave', 'azimuth': 20}, {'name': 'b', 'type': 'plane-wave', 'azimuth': 75}]";
    private const string Layers = "'layers': [{'resistivity': 20, 'thickness': 400}, {'resistivity': 600}]";
    private const string Ridge = "'earth': {" + Layers
        + ", 'relief': [{'interface': 1, 'shape': 'gaussian', 'height': 150, 'x': 0, 'width': 500}]}";
    private const string Many = "'receivers': {'from': [0, 4000], 'to': [1, 4000], 'count': 3000}";

    [Theory]
    [InlineData("{'name': 's', 'type': 'wire', 'points': [[-500, 0], [0, 90], [500, 0]], 'current': 3}")]
    [InlineData("{'name': 's', 'type': 'loop', 'points': [[0, 0], [200, 0], [0, 300]]}")]
    [InlineData("{'name': 's', 'type': 'electric-dipole', 'x': 5, 'y': 0, 'azimuth': 30}")]
    [InlineData("{'name': 's', 'type': 'magnetic-dipole', 'x': 5, 'y': 0, 'dip': -90, 'moment': 7}")]
    public void The_field_table_of_a_half_space_has_the_closed_form(string source)
    {
        var changes = $"'sources': {source}, 'frequencies': [0.1, 3000], 'tolerance': 1e-6, "
            + "'receivers': {'from': [60, 150], 'to': [900, 2000], 'count': 3, 'length': 40, 'azimuth': 25}";
        var (survey, run) = (Read(changes).Survey, Run(changes));
        Assert.StartsWith(Header + "\r\n", run.Text("fields.csv"), StringComparison.Ordinal);
        Assert.Equal(6, run.Table("fields.csv").Count);
        foreach (var (n, row) in run.Table("fields.csv").Index())
        {
            var (e, h) = new HalfSpace(100).FieldAt(survey.Sources[0], survey.Receivers[n % 3], survey.Frequencies[n / 3]);
            Assert.InRange((new FieldVector(row.Parts("ex"), row.Parts("ey"), 0) - e).Length / e.Length, 0, 1e-6);
            Assert.InRange((new FieldVector(row.Parts("hx"), row.Parts("hy"), row.Parts("hz")) - h).Length / h.Length, 0, 1e-6);
        }
    }

    [Fact]
    public void Ez_and_errors_follow_the_usual_columns() => Assert.StartsWith(
        Header + ",ez_re,ez_im,ex_error,ey_error,hx_error,hy_error,hz_error,ez_error\r\n",
        Run("'receivers': {'name': 'r', 'x': 9, 'y': 90, 'z': 5}, 'noise': {'relative': 0.1}").Text("fields.csv"),
        StringComparison.Ordinal);

    [Theory]
    [InlineData(0, "xy", 45)]
    [InlineData(90, "yx", -135)]
    public void Broadside_there_is_one_ratio_and_it_is_in_the_sensors_frame(int azimuth, string component, double phase)
    {
        var row = Assert.Single(
            Run($"'receivers': {{'name': 'r', 'x': 0, 'y': 9000, 'azimuth': {azimuth}}}, 'frequencies': 9000").Table("soundings.csv"));
        Assert.Equal(("tx", component, ""), (row["source"], row["component"], row["rho_a_error"]));
        Assert.Equal(100, row.Number("rho_a"), tolerance: 0.2);
        Assert.Equal(phase, row.Number("phase"), tolerance: 0.1);
    }

    [Fact]
    public void Any_two_plane_waves_give_the_tensor_and_the_tipper_of_the_two_modes()
    {
        var oblique = Run($"{Waves}, {Ridge}, 'order': 1, 'tolerance': 1e-5");
        var alongAxes = Waves.Replace("20", "0", StringComparison.Ordinal).Replace("75", "90", StringComparison.Ordinal);
        var modes = Run($"{alongAxes}, {Ridge}, 'order': 1, 'tolerance': 1e-5");
        var tensor = oblique.Table("soundings.csv").Where(row => row["source"] == "").ToDictionary(row => row["component"]);
        foreach (var scalar in modes.Table("soundings.csv").Where(row => row["source"] != ""))
        {
            Assert.Equal(1, tensor[scalar["component"]].Number("rho_a") / scalar.Number("rho_a"), tolerance: 1e-4);
            Assert.Equal(scalar.Number("phase"), tensor[scalar["component"]].Number("phase"), tolerance: 1e-2);
        }

        var te = modes.Table("fields.csv")[1];
        Assert.InRange(tensor.Where(entry => entry.Key is "xx" or "yy").Sum(entry => entry.Value.Number("rho_a")), 0, 1e-6);
        Assert.InRange((oblique.Table("tippers.csv")[0].Parts("tx") / (te.Parts("hz") / te.Parts("hx")) - 1).Magnitude, 0, 1e-3);
    }

    [Fact]
    public void Sensors_turned_from_the_strike_see_all_four_elements()
    {
        var rows = Run($"{Waves}, {Ridge}, 'order': 1, 'receivers': {{'name': 'r', 'x': 0, 'y': 0, 'azimuth': 45}}").Table("soundings.csv")
            .Where(row => row["source"] == "").ToList();
        Assert.Equal(["xx", "xy", "yx", "yy"], rows.Select(row => row["component"]));
        Assert.Equal(1, rows[0].Number("rho_a") / rows[3].Number("rho_a"), tolerance: 1e-6);
        Assert.Equal(1, rows[1].Number("rho_a") / rows[2].Number("rho_a"), tolerance: 1e-6);
    }

    [Fact]
    public void The_anomaly_is_the_total_less_the_flat_job()
    {
        var (ridge, flat) = (Run($"{Ridge}, 'order': 1"), Run($"'earth': {{{Layers}}}"));
        var wanted = ridge.Table("fields.csv")[0].Parts("ex") - flat.Table("fields.csv")[0].Parts("ex");
        Assert.InRange((ridge.Table("anomaly.csv")[0].Parts("ex") / wanted - 1).Magnitude, 0, 0.01);
        Assert.Equal(["fields.csv", "soundings.csv"], flat.FileNames);
    }

    [Fact]
    public void Level_coils_at_a_low_induction_number_read_McNeills_quadrature()
    {
        var row = Run("""
            'sources': {'name': 't', 'type': 'magnetic-dipole', 'x': 0, 'y': 0, 'dip': 90}, 'receivers': {'name': 'r', 'x': 10, 'y': 0}
            """).Table("coils.csv")[0];
        Assert.Equal(1, row.Number("quadrature") / (100 * Math.Tau * 8 * Vacuum.Mu0 * 0.01 * 100 / 4), tolerance: 0.01);
        Assert.InRange(row.Number("in_phase"), 0, 0.01 * row.Number("quadrature"));
        Assert.Equal((5, 10), (row.Number("mid_x"), row.Number("separation")));
    }

    [Theory]
    [InlineData(90, 10, 0)]
    [InlineData(-90, -6, 8)]
    public void A_perpendicular_coil_at_a_low_induction_number_reads_the_same_quadrature(double dip, double x, double y)
    {
        // Both tend to ωμσs²/4.
        var row = Run($$"""
            'sources': {'name': 't', 'type': 'magnetic-dipole', 'x': 0, 'y': 0, 'dip': {{dip}}},
            'receivers': {'name': 'r', 'x': {{x}}, 'y': {{y}} }
            """).Table("coils.csv")[0];
        Assert.Equal(1, row.Number("perpendicular_quadrature") / (100 * Math.Tau * 8 * Vacuum.Mu0 * 0.01 * 100 / 4), tolerance: 0.01);
        Assert.InRange(Math.Abs(row.Number("perpendicular_in_phase")), 0, 0.01 * row.Number("perpendicular_quadrature"));
    }

    [Fact]
    public void Noise_scatters_as_the_error_columns_say()
    {
        var run = Run($"{Waves}, {Many}, 'noise': {{'relative': 0.01}}");
        var fields = run.Table("fields.csv").Take(3000).ToList();
        var z = PlaneWaves.Impedance(new(new Layer(100)), 8);
        AssertUnitNormal(fields.Select(row => (row.Parts("ex") - z * double.CosPi(20 / 180.0)).Imaginary / row.Number("ex_error")));
        AssertUnitNormal(fields.Select(row => row.Number("hz_re") / row.Number("hz_error")));
        AssertUnitNormal(run.Table("tippers.csv").Select(row => row.Number("ty_im") / row.Number("ty_error")));
        foreach (var rows in run.Table("soundings.csv").Where(row => row["component"] == "xy").GroupBy(row => row["source"]))
        {
            AssertUnitNormal(rows.Select(row => Math.Log(row.Number("rho_a") / 100) * row.Number("rho_a") / row.Number("rho_a_error")));
            AssertUnitNormal(rows.Select(row => (row.Number("phase") - 45) / row.Number("phase_error")));
        }
    }

    [Fact]
    public void Noise_depends_on_the_seed_alone()
    {
        var texts = Array.ConvertAll([1, 1, 2], seed => Run($"'noise': {{'relative': 0.01, 'seed': {seed}}}").Text("fields.csv"));
        Assert.Equal(texts[0], texts[1]);
        Assert.NotEqual(texts[0], texts[2]);
    }

    [Fact]
    public void Strong_relief_at_first_order_is_warned_of_and_measured()
    {
        var outcome = Run($"{Ridge}, 'order': 1").Outcome;
        Assert.False(outcome.Flagged);
        Assert.Contains(outcome.Warnings, warning => warning.Contains("MacInnes", StringComparison.Ordinal));
        Assert.Equal(0.375, (double)outcome.Summary["relief"]![0]!["heightOverDepth"]!);
    }

    [Theory]
    [InlineData(ReliefOrder.Auto, 9e-4, 0.009, false, 0)]
    [InlineData(ReliefOrder.Auto, 2e-3, 0, true, 1)]
    [InlineData(ReliefOrder.Auto, 0, 0.02, true, 1)]
    [InlineData(ReliefOrder.First, 0, 0.02, false, 1)]
    [InlineData(ReliefOrder.First, double.NaN, 0.02, true, 2)]
    public void A_result_is_flagged_when_it_misses_what_was_asked(
        ReliefOrder order, double numerical, double ofOrder, bool flagged, int warnings)
    {
        var simulation = Read("") with { Order = order };
        var (tally, files) = (new ErrorTally(simulation), new Files());
        var results = new Constant(new(default, default, numerical, ofOrder, ReliefOrder.First));
        using (var tables = new ResultTables(simulation, null, results, files))
        {
            tables.Write(tally, new(simulation.Survey), CancellationToken.None);
        }

        Assert.Equal((flagged, flagged, warnings), (tally.Flagged == 1, files.Contains("flags.csv"), tally.Warnings().Count()));
        Assert.Contains("\"orderUsed\":\"1\"", tally.Summary().ToJsonString(), StringComparison.Ordinal);
    }

    private static void AssertUnitNormal(IEnumerable<double> values)
    {
        Assert.Equal(0, values.Average(), tolerance: 0.07);
        Assert.Equal(1, values.Average(value => value * value), tolerance: 0.1);
    }

    private sealed class Constant(SimulatedField result) : ISimulatedFields
    {
        public void Read(int source, int frequency, int firstReceiver, Span<SimulatedField> results) => results.Fill(result);
    }

    private sealed class Files : List<string>, IResultFiles
    {
        public Stream Create(string name)
        {
            Add(name);
            return Stream.Null;
        }
    }
}
