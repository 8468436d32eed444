using System.Text;
using EmCluster.Earth;
using EmCluster.Formats;
using EmCluster.Jobs;
using EmCluster.Jobs.Readers;

namespace EmCluster.Tests.Jobs.Simulate;

/// <summary>Outcrops, polygons and cells, as a job gives them.</summary>
public class GroundReadingTests
{
    private const string Layers = "'layers': [{'resistivity': 10, 'thickness': 100}, {'resistivity': 100}]";
    private const string Header = "x_from,x_to,top,bottom,resistivity\n";
    private const string Ridge = "'relief': [{'interface': 1, 'shape': 'gaussian', 'height': 150, 'x': 0, 'width': 200}]";
    private const string Dome = "'relief': [{'interface': 1, 'shape': 'gaussian', 'height': 5, 'x': 0, 'width': 9, 'y': 0, 'widthY': 9}]";
    private const string OneCell = "'cells': [{'x': [0, 9], 'depth': [0, 9], 'resistivity': 5}]";

    private static readonly EarthCell[] TwoCells =
        [new(double.NegativeInfinity, 0, 0, 12.5, 30), new(0, 50, 12.5, double.PositiveInfinity, 250)];

    [Theory]
    [InlineData(Header + ",0,0,12.5,30\n0,50,12.5,,250")]
    [InlineData(Header + "-inf,0,,12.5,30\n0,50,12.5,inf,250")]
    [InlineData("x_from,x_to,y_from,y_to,top,bottom,resistivity,sensitivity\n,0,,,0,12.5,30,1\n0,50,,,12.5,,250,0.1")]
    [InlineData("My section\n\nRho (ohm-m);X from (km);X to (km);Top;Bottom\n30;;0;0;12,5\n250;0;0,05;12,5;\n")]
    public void A_table_of_cells_reads_alike_however_it_is_saved(string table) =>
        Assert.Equal(TwoCells, Read("'cells': 'c.csv'", table).Cells);

    [Fact]
    public void Cells_may_stand_in_the_job() => Assert.Equal(
        TwoCells,
        Read("""
            'cells': [{'x': [null, 0], 'depth': [0, 12.5], 'resistivity': 30}, {'x': [0, 50], 'depth': [12.5, null], 'resistivity': 250}]
            """).Cells);

    [Theory]
    [InlineData(Header + "0,10,0,5,1\n20,30,0,5,1\n9,12,4,6,1", "c.csv, line 4", "overlaps that of line 2")]
    [InlineData(Header + ",,0,5,1\n,,0,5,1", "c.csv, line 3", "overlaps that of line 2")]
    [InlineData(Header + "10,10,0,5,1", "c.csv, line 2", "no width")]
    [InlineData(Header + "inf,inf,0,5,1", "c.csv, line 2", "no width")]
    [InlineData(Header + "0,10,5,5,1", "c.csv, line 2", "no thickness")]
    [InlineData(Header + "0,10,-20,-5,1", "c.csv, line 2", "positive downwards")]
    [InlineData(Header + "0,10,0,5,", "c.csv, line 2, column \"resistivity\"", "no value")]
    [InlineData(Header + "0,10,0,5,-2", "c.csv, line 2, column \"resistivity\"", "out of range")]
    [InlineData("x_from,x_to,top,resistivity\n0,1,0,5", "c.csv, line 1", "no column bottom")]
    [InlineData("y_from,y_to," + Header + "0,9,0,10,0,5,1", "c.csv, line 2, column \"y_from\"", "three-dimensional")]
    public void A_bad_cell_is_refused_by_its_line(string table, string place, string says) =>
        AssertRefused(() => Read("'cells': 'c.csv'", table), place, says);

    [Fact]
    public void The_largest_table_is_read_and_one_more_cell_is_refused()
    {
        var rows = Enumerable.Range(0, SurveyLimits.Cells).Select(i => $"{i / 500},{i / 500 + 1},{i % 500},{i % 500 + 1},9\n");
        var table = Header + string.Concat(rows);
        Assert.Equal(SurveyLimits.Cells, Read("'cells': 'c.csv'", table).Cells.Length);
        AssertRefused(() => Read("'cells': 'c.csv'", table + "-9,-8,0,1,9"), "c.csv, line 100002", "more than 100,000 cells");
    }

    [Fact]
    public void A_polygon_has_the_properties_of_a_layer()
    {
        var block = Read("""
            'blocks': [{'points': [[0, 5], [9, 5], [20, 40]], 'resistivity': 2, 'verticalResistivity': 8,
                        'coleCole': {'chargeability': 0.2, 'tau': 0.01, 'exponent': 0.5}}]
            """).Blocks.Single();
        Assert.Equal([(0, 5), (9, 5), (20, 40)], block.Points);
        Assert.Equal((2, 8, new ColeCole(0.2, 0.01, 0.5)), (block.Resistivity, block.VerticalResistivity, block.ColeCole));
    }

    [Theory]
    [InlineData("'points': [[0, 0], [9, 9], [9, 0], [0, 9]]", "points", "point 0 meets the side from point 2")]
    [InlineData("'points': [[0, 0], [9, 0], [4, 0], [4, 9]]", "points", "meets")]
    [InlineData("'points': [[0, 0], [4, 4], [8, 0], [8, 8], [4, 4], [0, 8]]", "points", "meets")]
    [InlineData("'points': [[0, 0], [0.1, 0.3], [0.3, 0.9]]", "points", "no area")]
    [InlineData("'points': [[0, 0], [9, 9], [0, 0]]", "points", "fewer than three")]
    [InlineData("'points': [[0, 0], [9, 9], [0, 9, 1]]", "points[2]", "Give 2")]
    [InlineData("'points': [[0, 0], [9, 9], [0, 9]], 'x': [0, 9]", "x", "not both")]
    [InlineData("'x': [0, 9], 'y': [0, 9], 'z': [0, 9]", "y", "three-dimensional")]
    public void A_bad_block_is_refused(string keys, string key, string says) =>
        AssertRefused(() => Read($"'blocks': [{{{keys}, 'resistivity': 1}}]"), "earth.blocks[0]." + key, says);

    [Theory]
    [InlineData(Ridge, "'auto'", "earth.relief[0]", "earth.outcrops")]
    [InlineData(Ridge + ", 'outcrops': true", "1", "order", "outcrops cannot be expanded")]
    [InlineData(OneCell, "2", "order", "cells cannot be expanded")]
    [InlineData(Dome + ", 'outcrops': true", "'auto'", "earth.outcrops", "three-dimensional relief")]
    [InlineData(Dome + ", " + OneCell, "'auto'", "earth.cells", "three-dimensional relief")]
    [InlineData(Dome, "'converged'", "order", "first order only")]
    [InlineData("'sheet': {'conductance': 5}, " + OneCell, "'auto'", "earth.sheet", "cells")]
    public void What_no_method_covers_is_refused_by_name(string earth, string order, string place, string says) =>
        AssertRefused(() => SimulateJobs.Read($"'earth': {{{Layers}, {earth}}}, 'order': {order}"), place, says);

    [Fact]
    public void A_point_receiver_on_the_edge_of_an_outcropping_block_is_flagged_and_a_wire_across_it_is_not()
    {
        var run = SimulateJobs.Run("""
            'earth': {'layers': [{'resistivity': 100}], 'blocks': [{'x': [0, 300], 'z': [-5, 80], 'resistivity': 20}]},
            'sources': {'name': 'p', 'type': 'plane-wave'}, 'tolerance': 0.01,
            'receivers': [{'name': 'point', 'x': 0, 'y': 0}, {'name': 'wire', 'x': 0, 'y': 0, 'length': 50},
                          {'name': 'on', 'x': 90, 'y': 0}]
            """);
        Assert.Equal("point", Assert.Single(run.Table("flags.csv"))["receiver"]);
    }

    private static EarthModel Read(string keys, string table = "")
    {
        using var json = JobDocument.Parse("job.json", Encoding.UTF8.GetBytes($"{{'earth': {{{Layers}, {keys}}}}}".Replace('\'', '"')));
        var folder = InputFolder.Of([InputFile.FromBytes("c.csv", Encoding.UTF8.GetBytes(table))]);
        return EarthReader.Read(JobNode.Root(json.RootElement, folder).Required("earth", ""));
    }

    private static void AssertRefused(Func<object> read, string place, string says)
    {
        var refusal = Assert.Throws<InputException>(read);
        Assert.Equal(place, refusal.Place);
        Assert.Contains(says, refusal.Message, StringComparison.Ordinal);
    }
}
