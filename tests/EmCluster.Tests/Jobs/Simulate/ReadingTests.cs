using EmCluster.Earth;
using EmCluster.Formats;
using EmCluster.Jobs;
using EmCluster.Jobs.Readers;
using EmCluster.Simulations;
using EmCluster.Surveys;
using static EmCluster.Tests.Jobs.Simulate.SimulateJobs;

namespace EmCluster.Tests.Jobs.Simulate;

public class ReadingTests
{
    private static readonly EarthModel Hill = new(new Layer(100, 30), new Layer(10)) { Relief = [new GaussianRidge(0, 50, 0, 200)] };

    [Theory]
    [InlineData("'frequencies': {'from': 0.5, 'to': 5, 'perOctave': 1}", new[] { 0.5, 1, 2, 4 })]
    [InlineData("'frequencies': [{'from': 1000, 'to': 1, 'perDecade': 1}, 3]", new[] { 1000.0, 100, 10, 1, 3 })]
    [InlineData("'frequencies': {'from': 1, 'to': 512, 'count': 4}", new[] { 1.0, 8, 64, 512 })]
    [InlineData("'frequencies': null, 'periods': [4, 0.5]", new[] { 0.25, 2 })]
    public void Ranges_of_frequencies_land_on_round_numbers(string changes, double[] expected) =>
        Assert.Equal(expected, Read(changes).Survey.Frequencies);

    [Theory]
    [InlineData("{'line': 'A', 'from': [0, 9], 'to': [250, 9], 'spacing': 100}", "A-01 A 0 9|A-02 A 100 9|A-03 A 200 9")]
    [InlineData(
        "{'name': 'b', 'from': [5, 9, 0], 'to': [5, 9, 0.3], 'count': 4}", "b-01 b 5 9 0|b-02 b 5 9 0.1|b-03 b 5 9 0.2|b-04 b 5 9 0.3")]
    [InlineData(
        "{'x': {'from': 1, 'to': 2, 'count': 2}, 'y': [7, 8]}",
        "G1-01-01 G1-01 1 7|G1-01-02 G1-01 2 7|G1-02-01 G1-02 1 8|G1-02-02 G1-02 2 8")]
    [InlineData("{'name': 'e', 'x': 3, 'y': [7, 8], 'z': 2}", "e-01 e 3 7 2|e-02 e 3 8 2")]
    [InlineData("{'file': 'r.csv', 'z': 4}", "N-1 N 1500 20 4|S-1 S 2500 20 6")]
    public void Short_forms_expand_to_named_stations(string entry, string expected) => Assert.Equal(
        expected,
        string.Join(
            '|',
            Read($"'receivers': [{entry}]", ("r.csv", "Line;Station;Northing (km);Easting;z\nN;1;1,5;20;\nS;1;2,5;20;6")).Survey.Receivers
            .Select(at => $"{at.Name} {at.Line} {at.Location.X} {at.Location.Y} {at.Location.Z}".TrimEnd())));

    [Fact]
    public void A_moving_source_carries_its_receivers()
    {
        var last = Read("""
            'sources': {'name': 't', 'type': 'magnetic-dipole', 'x': 0, 'y': 0, 'z': -2, 'dip': 90,
              'receivers': {'name': 'r', 'x': 40, 'y': 0, 'z': -2}, 'move': {'step': [10, 5], 'count': 3}}
            """).Survey.Sources[^1];
        Assert.Equal(new MagneticDipole("t-03", new(20, 10, -2), dip: 90), last with { Receivers = null });
        Assert.Equal(new Receiver("r-03", 60, 10, -2) { Line = "t" }, Assert.Single(last.Receivers!.Value));
    }

    [Theory]
    [InlineData("'shape': 'gaussian', 'height': 8, 'x': 10, 'width': 5", 8 / Math.E)]
    [InlineData("'shape': 'gaussian', 'height': 8, 'x': 15, 'width': 5, 'y': 0, 'widthY': 2", 8 / Math.E)]
    [InlineData("'shape': 'cosine', 'height': 8, 'wavelength': 30", -8)]
    [InlineData("'shape': 'step', 'height': 8, 'x': 15, 'width': 5", 4)]
    [InlineData("'shape': 'profile', 'x': [0, 20], 'height': [0, 8]", 6)]
    [InlineData("'shape': 'profile', 'file': 'profile.csv'", 6)]
    [InlineData("'shape': 'grid', 'x': [0, 20], 'y': [0, 4], 'height': [[0, 8], [0, 16]]", 9)]
    [InlineData("'shape': 'grid', 'file': 'grid.csv'", 9)]
    public void Every_shape_of_relief_has_its_height(string shape, double height)
    {
        var earth = $"{{'layers': {{'resistivity': 1}}, 'relief': [{{'interface': 0, {shape}}}]}}".Replace('\'', '"');
        using var json = JobDocument.Parse("job.json", System.Text.Encoding.UTF8.GetBytes(earth));
        var profile = InputFile.FromBytes("profile.csv", [.. "x,height\n20,8\n0,0"u8]);
        var files = InputFolder.Of([profile, InputFile.FromBytes("grid.csv", [.. "x,y,height\n0,0,0\n0,4,0\n20,0,8\n20,4,16"u8])]);
        Assert.Equal(-height, EarthReader.Read(JobNode.Root(json.RootElement, files)).InterfaceZ(0, 15, 2), tolerance: 1e-12);
    }

    [Fact]
    public void Geometry_that_only_looks_wrong_is_allowed()
    {
        var draped = new GroundedWire("draped", [new(-900, 0), new(900, 0)]);
        var inHill = new GroundedWire("tunnel", [new(-50, 300, -20), new(50, 300, -20)]);
        Simulation[] simulations =
        [
            new(Hill, new([draped], [new("under the hill", 0, 0, z: 0)], [1])),
            new(Hill, new([inHill], [new("over the tunnel", 0, 300) { Length = 400 }], [1])),
            new(Hill with { Relief = [.. Hill.Relief, new GaussianRidge(1, 70, 0, 200)] }, new([draped], [new("r", 0, 9)], [1])),
            new(Hill.Flattened(), new([new MagneticDipole("coil", new(0, 0, -1))], [new("below", 0, 0)], [1])),
        ];
        Assert.All(simulations, simulation => Assert.Null(Record.Exception(() => SimulationCheck.Require(simulation))));
    }

    [Fact]
    public void A_million_receivers_at_27_frequencies_are_allowed() => Assert.Contains(
        "readings: 27,000,000, tolerance 0.001",
        JobRun.Read(With("""
            'receivers': {'x': {'from': 0, 'to': 999, 'spacing': 1}, 'y': {'from': 1, 'to': 1000, 'spacing': 1}},
            'frequencies': {'from': 1, 'to': 8192, 'perOctave': 2}
            """)).Description);

    [Theory]
    [InlineData("loop-loop-valley")]
    [InlineData("mt-anticline")]
    public void The_examples_pass_the_checks(string name) => Assert.Empty(Example(name).Warnings);

    [Fact]
    public void The_first_example_is_gentle_enough_for_first_order() => Assert.Empty(new JobRun(Example("csamt-ridge")).Outcome.Warnings);

    private static Job Example(string name) => JobPackage.FromFile(Path.Combine(Repository.Root, "examples", name, "job.json")).Job;
}
