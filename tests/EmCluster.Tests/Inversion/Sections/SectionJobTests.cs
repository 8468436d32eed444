using EmCluster.Jobs.Invert.Sections;
using static EmCluster.Tests.Inversion.Sections.SectionJobs;

namespace EmCluster.Tests.Inversion.Sections;

public class SectionJobTests
{
    private const string Strike = "'earth': {'strike': 90}";
    private const string Pair = "station,x,y,frequency,rho_a,phase\na,0,0,1,10,45\nb,90,0,1,10,45";

    private static readonly Lazy<JobRun> Plain = new(() => Invert(Strike, Tables));

    private static string[] Tables => [Soundings(Natural.Value), Natural.Value.Text("tippers.csv")];

    [Fact]
    public void A_conductor_beside_a_hill_is_found_from_both_modes_and_the_tipper()
    {
        Assert.InRange(Rms(Plain.Value), 0.9, 1.02);
        Assert.False(Plain.Value.Outcome.Flagged);
        Assert.InRange(At(Plain.Value, 0, 230), 4, 25);
        Assert.InRange(At(Plain.Value, 800, 100), 65, 150);
        Assert.All(Plain.Value.Table("fit.csv"), row => Assert.Equal("18", row["data_used"]));
    }

    [Fact]
    public void The_earth_that_is_written_gives_the_predictions_when_it_is_simulated()
    {
        var again = Simulate(
            $"'earth': {Plain.Value.Text("earth.json")}, {Waves}, {Line}, {Band}", ("section.csv", Plain.Value.Text("section.csv")));

        static (string, string, string) Key(Dictionary<string, string> row) =>
            (row["station"], row["frequency"], row.GetValueOrDefault("component", ""));
        var soundings = again.Table("soundings.csv").Where(row => row["source"] == "").ToDictionary(Key);
        var tippers = again.Table("tippers.csv").ToDictionary(Key);
        Assert.All(Plain.Value.Table("predicted.csv"), row =>
        {
            Assert.Equal(1, Number(row["rho_a"]) / Number(soundings[Key(row)]["rho_a"]), tolerance: 0.005);
            Assert.Equal(Number(soundings[Key(row)]["phase"]), Number(row["phase"]), tolerance: 0.15);
        });
        Assert.All(Plain.Value.Table("predicted-tippers.csv"), row =>
            Assert.Equal(Number(tippers[Key(row)]["tx_re"]), Number(row["tx_re"]), tolerance: 0.002));
    }

    [Fact]
    public void A_node_that_has_only_the_checkpoints_gives_the_same_bytes()
    {
        var resumed = new JobRun(new ForgetfulJob(() => Read($"{Floor}, {Strike}", Tables)));

        Assert.All(Plain.Value.FileNames, name => Assert.Equal(Plain.Value.Bytes(name), resumed.Bytes(name)));
    }

    [Fact]
    public void Sensitivity_fades_with_depth_and_away_from_the_line()
    {
        var deepest = Plain.Value.Table("section.csv").Where(cell => cell["bottom"] != "").Max(cell => Number(cell["top"]));

        Assert.True(At(Plain.Value, 0, 150, "sensitivity") > 3);
        Assert.InRange(At(Plain.Value, 0, deepest, "sensitivity") / At(Plain.Value, 0, 150, "sensitivity"), 0, 0.5);
        Assert.True(At(Plain.Value, 3000, 150, "sensitivity") < 1);
        Assert.All(Plain.Value.Table("fit.csv"), row =>
            Assert.InRange(Number(row["depth_of_investigation"]) / (503 * Math.Sqrt(50)), 0.4, 2));
    }

    [Fact]
    public void A_search_goes_on_from_its_own_earth()
    {
        var earth = Plain.Value.Text("earth.json");
        var job = JobRun.Read(
            Quoted($"{{'kind': 'invert', 'data': ['a.csv', 'b.csv'], 'model': 'section', {Floor}, 'earth': {earth}}}"),
            ("a.csv", Tables[0]), ("b.csv", Tables[1]), ("section.csv", Plain.Value.Text("section.csv")));

        Assert.InRange(Number(new JobRun(job).Table("iterations.csv")[0]["rms"]), 0.9, 1.1);
    }

    [Fact]
    public void Bounds_and_what_is_fixed_hold()
    {
        var run = Invert($"{Strike}, 'resistivityRange': [20, 120], 'section': {{'fixed': {{"
            + "'cells': [{'x': [599, 601], 'depth': [0, 80], 'resistivity': 90}], "
            + "'blocks': [{'x': [3000, null], 'z': [-10, 50], 'resistivity': 3}]}}");

        Assert.Equal(90, At(run, 600, 79), tolerance: 1e-6);
        Assert.Equal(3, At(run, 3001, 48), tolerance: 1e-6);
        Assert.All([At(run, 2999, 48), At(run, 3001, 51), At(run, 0, 230)], rho => Assert.InRange(rho, 20 - 1e-6, 120 + 1e-6));
        Assert.Equal(20, At(run, 0, 230), tolerance: 1e-6);
    }

    [Fact]
    public void Known_boundaries_and_the_blocky_norm_each_sharpen_the_conductor()
    {
        const string Outline = "[[-250, 100], [250, 100], [250, 400], [-250, 400], [-250, 100]]";
        static double Contrast(JobRun run) => At(run, 0, 520) / At(run, 0, 300);

        var outlined = Invert($"{Strike}, 'section': {{'boundaries': [{Outline}]}}", Tables);
        var blocky = Invert($"{Strike}, 'section': {{'norm': 'blocky'}}", Tables);

        Assert.True(Contrast(outlined) > 2 * Contrast(Plain.Value));
        Assert.True(Math.Abs(Math.Log(At(blocky, 600, 300) / 100)) < Math.Abs(Math.Log(At(Plain.Value, 600, 300) / 100)));
        Assert.InRange(Rms(blocky), 0.9, 1.02);
    }

    [Fact]
    public void The_reference_fills_what_the_data_do_not_see()
    {
        var run = Invert($"{Strike}, 'section': {{'reference': 700, 'referenceWeight': 10}}");

        Assert.InRange(At(run, 1e6, 1e6), 400, 800);
        Assert.InRange(At(run, 800, 100), 65, 150);
    }

    [Fact]
    public void A_spike_is_left_out_and_does_not_move_the_section()
    {
        var rows = Tables[0].Split('\n').Select(row => row.Split(',')).ToList();
        var spiked = rows.First(cells => cells[2] == "600" && cells[8] == "16" && cells[9] == "yx");
        spiked[10] = FormattableString.Invariant($"{5 * Number(spiked[10])}");

        var run = Invert($"{Strike}, 'robust': true", string.Join('\n', rows.Select(cells => string.Join(',', cells))), Tables[1]);

        Assert.Equal(spiked[0], run.Table("fit.csv").Single(row => row["outliers"] != "0")["station"]);
        Assert.InRange(Rms(run), 0.9, 1.02);
        Assert.Equal(1, At(run, 600, 300) / At(Plain.Value, 600, 300), tolerance: 0.1);
    }

    [Fact]
    public void Two_lines_side_by_side_give_what_each_gives_alone()
    {
        const string Other = "station,line,x,y,frequency,rho_a,phase\na,M,0,700,8,10,45\nb,M,90,700,8,10,45";

        var both = Invert(Strike, [.. Tables, Other]);

        Assert.Equal(Plain.Value.Bytes("section.csv"), both.Bytes("section.csv"));
        Assert.Equal(10, At(both, 40, 100, file: "section-2.csv"), tolerance: 0.5);
        Assert.Contains("section-2.csv", both.Text("earth-2.json"), StringComparison.Ordinal);
    }

    [Fact]
    public void Tensors_in_any_frame_give_the_strike_and_the_same_conductor()
    {
        const string Crooked = "'receivers': [{'line': 'L', 'from': [-850, -300], 'to': [850, 300], 'count': 7, 'azimuth': 70}]";
        var data = Soundings(Simulate($"'earth': {{'strike': 125, {Conductor}}}, {Waves}, {Crooked}, {Band}"));

        var run = Invert("'components': ['te', 'tm']", data);

        Assert.Equal(125, ((SectionOutcome)run.Outcome).Lines[0].Model.Problem.Survey.Strike, tolerance: 1);
        Assert.Contains(run.Outcome.Warnings, warning => warning.Contains("from the phase tensors", StringComparison.Ordinal));
        Assert.All(run.Table("predicted.csv"), row => Assert.Equal(35, Number(row["azimuth"]), tolerance: 1));
        Assert.InRange(Rms(run), 0.9, 1.02);
        Assert.InRange(At(run, 0, 230), 4, 30);
    }

    [Fact]
    public void A_wire_read_on_the_ground_and_in_the_air_is_fitted_from_a_field_table()
    {
        const string Wire = "'sources': [{'name': 'tx', 'type': 'wire', 'points': [[-1200, -300], [-1200, 300]]}]";
        const string Receivers = "'receivers': [{'line': 'L', 'from': [-450, 0], 'to': [450, 0], 'count': 4}, "
            + "{'name': 'up1', 'line': 'L', 'x': -300, 'y': 0, 'z': -80}, {'name': 'up2', 'line': 'L', 'x': 300, 'y': 0, 'z': -80}]";
        var fields = Simulate($"'earth': {{{Conductor}}}, {Wire}, {Receivers}, 'frequencies': [64]").Text("fields.csv");

        var run = Invert($"{Strike}, {Wire}, 'components': ['ey', 'hx', 'hz']", fields);

        Assert.InRange(Rms(run), 0.9, 1.02);
        Assert.True(At(run, 0, 200) < 0.5 * At(run, -800, 200));
        Assert.Equal(6, run.Table("predicted-fields.csv").Count);
    }

    [Theory]
    [InlineData("'lateral': true", "lateral", "already")]
    [InlineData("'staticShift': true", "staticShift", "small cells")]
    [InlineData("'layerCount': 9", "layerCount", "rows")]
    [InlineData("'interface': {}", "interface", "interface model")]
    [InlineData("'earth': {'strik': 9}", "earth.strik", "strike")]
    [InlineData("'section': {'norm': 'blocki'}", "section.norm", "blocky")]
    [InlineData("'section': {'topography': 'none.csv'}", "section.topography", "no file")]
    [InlineData("'section': {'referenceWeight': 2}", "section.referenceWeight", "no reference")]
    [InlineData("'section': {'boundaries': [[[0, 0]]]}", "section.boundaries[0]", "2")]
    [InlineData("'section': {'fixed': {'blocks': [{'x': [null, null], 'z': [-9, null], 'resistivity': 1}]}}",
        "section.fixed", "every cell")]
    [InlineData("'section': {'reference': {'layers': [{'resistivity': 9, 'verticalResistivity': 20}]}}", "section.reference", "isotropic")]
    public void A_bad_job_is_refused(string keys, string place, string says)
    {
        var fault = Assert.Throws<InputException>(() => Read(keys, Pair));

        Assert.Equal(place, fault.Place);
        Assert.Contains(says, fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Too_many_cells_are_refused()
    {
        var table = "station,x,y,frequency,rho_a\n" + string.Concat(Enumerable.Range(0, 900).Select(i => $"{i},{i},0,1,9\n"));

        Assert.Contains("more than 60000", Assert.Throws<InputException>(() => Read("'section': {'cellWidth': 0.01}", table)).Message);
    }

    [Fact]
    public void Stations_without_positions_are_refused() =>
        Assert.Contains("no position", Assert.Throws<InputException>(() => Read(Floor, "station,frequency,rho_a\na,1,10")).Message);
}
