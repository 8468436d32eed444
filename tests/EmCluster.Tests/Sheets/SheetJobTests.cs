using EmCluster.Sheets;
using EmCluster.Tests.Jobs.Simulate;

namespace EmCluster.Tests.Sheets;

public class SheetJobTests
{
    private const string Wave = "'sources': [{'name': 'w', 'type': 'plane-wave'}], 'tolerance': 0.02";
    private const string Coast = "'conductance': 400, 'resistance': 1e8, 'patches': [{'x': [null, 0], 'conductance': 10000";

    [Theory]
    [InlineData("'patches': [{'x': [0, 9]}]", "", "earth.sheet.patches[0]", "changes nothing")]
    [InlineData("'patches': [{'x': [9, 0], 'conductance': 1}]", "", "earth.sheet.patches[0].x", "not greater")]
    [InlineData("'conductance': -1", "", "earth.sheet.conductance", "-1")]
    [InlineData("'conductivity': 3.3", "", "earth.sheet", "file")]
    [InlineData("'conductance': 1", ", 'blocks': [{'x': [0, 1], 'z': [1, 2], 'resistivity': 1}]", "earth.sheet", "does not combine")]
    [InlineData("'patches': [{'x': [0, 9], 'conductance': 1}]", ", 'displacementCurrents': true", "earth.sheet", "displacement")]
    public void A_faulty_sheet_is_refused_by_name(string sheet, string more, string place, string cause)
    {
        var fault = Assert.Throws<InputException>(() => SimulateJobs.Read(Earth(sheet, more)));
        Assert.Contains(place, fault.Message, StringComparison.Ordinal);
        Assert.Contains(cause, fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_dipole_on_an_edge_is_refused()
    {
        var job = Earth(Coast + "}]") + ", 'sources': [{'name': 'p', 'type': 'electric-dipole', 'x': 0, 'y': 0}]";
        Assert.Contains("touches an edge", Assert.Throws<InputException>(() => SimulateJobs.Read(job)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_receiver_on_an_edge_is_flagged_alone()
    {
        const string Receivers = "'receivers': [{'name': 'on', 'x': 0, 'y': 0}, {'name': 'off', 'x': 9, 'y': 0}]";
        var run = SimulateJobs.Run($"{Earth(Coast + "}]")}, {Wave}, {Receivers}");
        Assert.Equal("on", Assert.Single(run.Table("flags.csv"))["receiver"]);
        Assert.Contains(run.Outcome.Warnings, warning => warning.Contains("edge of the sheet", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("1e-4", false)]
    [InlineData("0.1", true)]
    public void A_thick_ocean_is_warned_of_and_its_adjustment_distance_is_given(string frequency, bool isWarned)
    {
        var outcome = SimulateJobs.Run($"{Earth(Coast + ", 'thickness': 3000}]")}, {Wave}, 'frequencies': [{frequency}]").Outcome;
        Assert.Equal(isWarned, outcome.Warnings.Any(warning => warning.Contains("not thin", StringComparison.Ordinal)));
        Assert.Equal(1e6, (double)outcome.Summary["sheet"]!["adjustmentDistance"]!["greatest"]!);
        Assert.False(outcome.Flagged);
    }

    [Theory]
    [InlineData("", "x,y,conductance\n0,0,31\n100,0,1\n0,50,\n100,50,61\n")]
    [InlineData(", 'conductivity': 3", "North;East;Depth (km)\n0;0;0,01\n100;0;-0,2\n100;50;0,02\n")]
    [InlineData(", 'conductivity': 3", "ncols 2\nnrows 2\nxllcenter 0\nyllcenter 0\ncellsize 100\nNODATA_value -9\n0 20\n10 -9\n")]
    public void A_grid_gives_uniform_cells_under_the_patches(string more, string text)
    {
        var sheet = $"'conductance': 1, 'file': 'sea'{more}, 'patches': [{{'x': [120, null], 'resistance': 7}}]";
        var map = SheetMap.Of(SimulateJobs.Read(Earth(sheet), ("sea", text)).Earth.Sheet!);
        SheetValue[] expected = [new(31, 0), new(1, 0), new(1, 0), new(61, 0), new(61, 7), new(1, 7), new(1, 0)];
        (int X, int Y)[] places = [(-49, 0), (51, 0), (0, 60), (100, 60), (149, 60), (151, 60), (-51, 0)];
        Assert.Equal(expected, places.Select(place => map.At(place.X, place.Y)));
    }

    [Theory]
    [InlineData("", "x,y,conductance\n0,0,1\n1,0,-2\n0,1,1\n1,1,1\n", "-2 at x = 1, y = 0")]
    [InlineData(", 'conductivity': 3", "x,y,depth\n0,0,-1\n1,0,-2\n0,1,-1\n1,1,-1\n", "not an elevation")]
    public void A_faulty_grid_is_refused_by_name(string more, string text, string cause) => Assert.Contains(
        cause,
        Assert.Throws<InputException>(() => SimulateJobs.Read(Earth("'file': 'sea'" + more), ("sea", text))).Message,
        StringComparison.Ordinal);

    private static string Earth(string sheet, string more = "") =>
        $"'earth': {{'layers': [{{'resistivity': 100}}], 'sheet': {{{sheet}}}{more}}}";
}
