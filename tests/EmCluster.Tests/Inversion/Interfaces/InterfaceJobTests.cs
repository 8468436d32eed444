using System.Globalization;
using System.Numerics;
using EmCluster.Jobs;
using EmCluster.Jobs.Invert.Interfaces;

namespace EmCluster.Tests.Inversion.Interfaces;

public class InterfaceJobTests
{
    private const string Layers = "'layers': [{'resistivity': 20, 'thickness': 500}, {'resistivity': 400}]";
    private const string Ridge = "{'interface': 1, 'shape': 'gaussian', 'height': 200, 'x': 300, 'width': 900}";
    private const string Waves = "'sources': [{'name': 'a', 'type': 'plane-wave'}, {'name': 'b', 'type': 'plane-wave', 'azimuth': 90}]";
    private const string Line = "'receivers': [{'line': 'L', 'from': [-1200, 0], 'to': [1600, 0], 'count': 8, 'azimuth': 25}]";
    private const string Poor = "'earth': {'layers': [{'resistivity': 200, 'thickness': 60}, {'resistivity': 50}]}";
    private const string Floor = "'errorFloor': {'rhoA': 0.01, 'phase': 0.3}";

    private static readonly Lazy<string> Natural = new(() => Soundings($"'earth': {{{Layers}, 'relief': [{Ridge}]}}, {Waves}, {Line}"));
    private static readonly Lazy<JobRun> Plain = new(() => Invert($"{Floor}, {Poor}"));

    [Fact]
    public void A_ridge_is_found_from_a_poor_start()
    {
        Assert.All(Depths(Plain.Value, -1200, 1600), row => Assert.Equal(1, row.Depth / RidgeDepth(row.X), tolerance: 0.05));
        Assert.InRange((double)Plain.Value.Outcome.Summary["rms"]!, 0.9, 1.05);
        Assert.False(Plain.Value.Outcome.Flagged);
    }

    [Fact]
    public void The_earth_that_is_written_gives_the_predictions_when_it_is_simulated()
    {
        var simulated = Simulate($"'earth': {Plain.Value.Text("earth.json")}, {Waves}, {Line}", "[4]");
        var again = Invert($"'earth': {Plain.Value.Text("earth.json")}, 'interface': {{'start': 'earth'}}, {Floor}");

        foreach (var station in simulated.Table("soundings.csv").Where(row => row["source"] == "").GroupBy(row => row["station"]))
        {
            Complex Z(string component) => station.Where(row => row["component"] == component)
                .Select(row => Complex.FromPolarCoordinates(Math.Sqrt(Number(row["rho_a"])), double.DegreesToRadians(Number(row["phase"]))))
                .Single();
            var determinant = (Z("xx") * Z("yy") - Z("xy") * Z("yx")).Magnitude;
            var predicted = Plain.Value.Table("predicted.csv")
                .Single(row => row["station"] == station.Key && Number(row["frequency"]) == 4);
            Assert.Equal(1, Number(predicted["rho_a"]) / determinant, tolerance: 0.005);
        }

        Assert.True((int)again.Outcome.Summary["iterations"]! < (int)Plain.Value.Outcome.Summary["iterations"]!);
    }

    [Fact]
    public void A_node_that_has_only_the_checkpoints_gives_the_same_bytes()
    {
        var resumed = new JobRun(new Forgetful(() => Read($"{Floor}, {Poor}", Natural.Value)));

        Assert.All(Plain.Value.FileNames, name => Assert.Equal(Plain.Value.Bytes(name), resumed.Bytes(name)));
    }

    [Fact]
    public void A_borehole_pins_the_depth_where_the_stations_see_little()
    {
        var run = Invert("'interface': {'boreholes': [{'x': 4000, 'depth': 800, 'error': 4}]}");

        var at = Depths(run, 4000, 4000).Single();
        Assert.Equal(800, at.Depth, tolerance: 8);
        Assert.InRange(at.Error, 2, 8);
    }

    [Fact]
    public void Bounds_hold_against_the_data()
    {
        var run = Invert($"{Floor}, 'constraints': [{{'layer': 1, 'resistivity': 20, 'thickness': [400, 480]}}]");

        Assert.All(Depths(run, double.MinValue, double.MaxValue), row => Assert.InRange(row.Depth, 400 - 1e-6, 480 + 1e-6));
        Assert.Equal(20, (double)run.Outcome.Summary["layers"]![0]!["resistivity"]!, tolerance: 1e-9);
        Assert.Contains(run.Outcome.Warnings, warning => warning.Contains("misses the target", StringComparison.Ordinal));
    }

    [Fact]
    public void The_blocky_norm_keeps_a_fault_steeper_than_the_smooth_one()
    {
        const string Fault = "{'interface': 1, 'shape': 'step', 'height': 250, 'x': 200, 'width': 60}";
        var data = Soundings($"'earth': {{{Layers}, 'relief': [{Fault}]}}, {Waves}, {Line}");
        double Steepest(string norm)
        {
            var run = Invert($"{Floor}, 'components': ['xy', 'yx'], 'interface': {{'norm': '{norm}', 'spacing': 200}}", data);
            var rows = Depths(run, -1200, 1600);
            return rows.Zip(rows.Skip(1), (first, second) => (first.Depth - second.Depth) / (second.X - first.X)).Max();
        }

        Assert.True(Steepest("blocky") > 1.2 * Steepest("smooth"));
    }

    [Fact]
    public void A_transmitter_and_the_natural_field_are_fitted_together_on_a_turned_line_over_a_hill()
    {
        const string Wire = "{'name': 'tx', 'type': 'wire', 'points': [[-2000, -2500], [-2400, -1900]]}";
        const string Earth = "'earth': {'strike': 120, " + Layers
            + ", 'relief': [{'interface': 0, 'shape': 'gaussian', 'height': 60, 'x': 0, 'width': 900}";
        var survey = $"{Earth}, {{'interface': 1, 'shape': 'step', 'height': 150, 'x': 0, 'width': 1200}}]}}, "
            + "'receivers': [{'line': 'L', 'from': [-866, -500], 'to': [866, 500], 'count': 4, 'azimuth': 30}]";
        var controlled = Soundings($"{survey}, 'sources': [{Wire}]", "[8]").Split('\n')
            .Where(row => row.Contains(",yx,", StringComparison.Ordinal));
        var data = Soundings($"{survey}, {Waves}") + "\n" + string.Join('\n', controlled);

        var run = Invert(
            $"{Earth}]}}, 'sources': [{Wire}], 'components': ['xy', 'yx'], 'errorFloor': {{'rhoA': 0.02, 'phase': 0.6}}", data);

        Assert.All(Depths(run, -1000, 1000), row => Assert.Equal(
            1, row.Depth / (500 + 60 * Math.Exp(-Math.Pow(row.X / 900, 2)) - 75 * (1 + Math.Tanh(row.X / 1200))), tolerance: 0.08));
        Assert.Equal("fitted", (string)run.Outcome.Summary["status"]!);
        Assert.Equal(4, run.Table("overprint.csv").Count);
    }

    [Fact]
    public void Data_too_exact_for_the_solver_are_flagged_with_their_frequencies()
    {
        var data = Soundings($"'earth': {{{Layers}}}, {Waves}, 'receivers': [{{'name': 's', 'x': 0, 'y': 0}}]", "[2, 16]");

        var outcome = Invert("'errorFloor': {'rhoA': 0, 'phase': 0}, 'targetRms': 0.001", data).Outcome;

        Assert.True(outcome.Flagged);
        Assert.Contains(outcome.Warnings, warning => warning.Contains("cannot resolve", StringComparison.Ordinal));
    }

    [Fact]
    public void A_search_that_goes_on_from_its_earth_keeps_the_elevations()
    {
        const string Slope = "station,x,y,z,frequency,rho_a,phase\na,0,0,-700,1,10,45\nb,400,0,-720,1,10,45\nc,800,0,-730,1,10,45";
        const string Hill = "{'interface': 0, 'shape': 'profile', 'x': [-400, 0, 400, 800, 1200], 'height': [-40, -20, 0, 10, 20]}";
        static string Topography(string keys) => Read(keys, Slope).Description[^1].Split("z = 0")[1];

        Assert.Equal(Topography(""), Topography($"'earth': {{{Layers}, 'relief': [{Hill}]}}"));
    }

    [Theory]
    [InlineData("z", "-90")]
    [InlineData("z,height", "-90,30")]
    public void A_receiver_over_a_hill_is_as_high_above_it_by_its_z_as_by_its_height(string columns, string cells)
    {
        const string Hill = "{'interface': 0, 'shape': 'gaussian', 'height': 60, 'x': 0, 'width': 900}";
        var job = Read(
            $"'earth': {{{Layers}, 'relief': [{Hill}]}}, 'sources': [{{'name': 'tx', 'type': 'wire', 'points': [[0, 900], [500, 900]]}}]",
            $"source,receiver,x,y,frequency,hz_re,hz_im,{columns}\ntx,r,0,0,8,1e-5,1e-6,{cells}");

        Assert.DoesNotContain(job.Warnings, warning => warning.Contains("height column", StringComparison.Ordinal));
        Assert.Equal(-30, ((InterfaceJob)job).Survey.Soundings[0].Observations[0].Reading!.Value.Receiver.Location.Z);
    }

    [Theory]
    [InlineData("'layerCount': 1", "layerCount", "2 to 6 layers")]
    [InlineData("'lateral': true", "lateral", "already")]
    [InlineData("'interface': {'norm': 'blocki'}", "interface.norm", "blocky")]
    [InlineData("'interface': {'start': 'earth'}", "interface.start", "no earth")]
    [InlineData("'interface': {'boreholes': [{'x': 0, 'depth': 90, 'interface': 2}]}", "interface.boreholes[0].interface", "from 1 to 1")]
    [InlineData("'interface': {'topography': 'none.csv'}", "interface.topography", "no file")]
    [InlineData("'earth': {" + Layers + ", 'blocks': [{'x': [0, 1], 'z': [1, 2], 'resistivity': 1}]}", "earth", "isotropic layers")]
    [InlineData(
        "'earth': {'layers': [{'resistivity': 9, 'thickness': 90}, {'resistivity': 5}], 'relief': [" + Ridge + "]}",
        "earth.relief[0]", "crosses")]
    public void A_bad_job_is_refused(string keys, string place, string says)
    {
        var fault = Assert.Throws<InputException>(() => Read(keys, "station,x,y,frequency,rho_a,phase\na,0,0,1,10,45\nb,9,0,1,10,45"));

        Assert.Equal(place, fault.Place);
        Assert.Contains(says, fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Stations_without_positions_are_refused() => Assert.Contains(
        "no position", Assert.Throws<InputException>(() => Read(Floor, "station,frequency,rho_a\na,1,10")).Message);

    private static double RidgeDepth(double x) => 500 - 200 * Math.Exp(-Math.Pow((x - 300) / 900, 2));

    private static string Json(string text) => text.Replace('\'', '"');

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    private static JobRun Simulate(string keys, string frequencies) =>
        JobRun.Of(Json($"{{'kind': 'simulate', {keys}, 'frequencies': {frequencies}, 'order': 'converged'}}"));

    /// <summary>Exact data; those of plane waves only as a tensor.</summary>
    private static string Soundings(string keys, string frequencies = "[0.25, 4, 32]")
    {
        var rows = Simulate(keys, frequencies).Text("soundings.csv").Split("\r\n", StringSplitOptions.RemoveEmptyEntries);
        return string.Join('\n', rows.Where(row => row.Split(',')[7] is not ("a" or "b")));
    }

    private static Job Read(string keys, string data) =>
        JobRun.Read(Json($"{{'kind': 'invert', 'data': 'data.csv', 'model': 'interface', {keys}}}"), ("data.csv", data));

    private static JobRun Invert(string keys, string? data = null) => new(Read(keys, data ?? Natural.Value));

    private static List<(double X, double Depth, double Error)> Depths(JobRun run, double from, double to)
    {
        var rows = run.Table("interface.csv").Select(row => (X: Number(row["x"]), Number(row["depth"]), Number(row["depth_error"])))
            .Where(row => row.X >= from && row.X <= to).ToList();
        Assert.NotEmpty(rows);
        return rows;
    }

    /// <summary>Reads the job afresh for every call, as a node that has just taken over would.</summary>
    private sealed class Forgetful(Func<Job> read) : Job
    {
        public override IReadOnlyList<string> Description => read().Description;

        public override Round FirstRound() => read().FirstRound();

        public override byte[] Compute(Round round, int group, int block, IPieces earlier, CancellationToken cancel) =>
            read().Compute(round, group, block, earlier, cancel);

        public override byte[] Combine(Round round, int group, IReadOnlyList<byte[]> shares) => read().Combine(round, group, shares);

        public override Round? NextRound(Round finished, IPieces pieces, CancellationToken cancel) =>
            read().NextRound(finished, pieces, cancel);

        public override JobOutcome Write(Round last, IPieces pieces, IResultFiles files, CancellationToken cancel) =>
            read().Write(last, pieces, files, cancel);
    }
}
