using System.Globalization;
using System.Text.RegularExpressions;
using EmCluster.Jobs;

namespace EmCluster.Tests.Jobs.Simulate;

/// <summary>What a job foresees of its own work.</summary>
public partial class ForecastTests
{
    private const string Layers = "'layers': [{'resistivity': 20, 'thickness': 400}, {'resistivity': 600}]";

    [Theory]
    [InlineData(4, "'auto'", 0.8, 1)]
    [InlineData(200, "'auto'", 0, 0.1)]
    [InlineData(200, "1", 0.8, 1)]
    [InlineData(200, "'converged'", 0.5, 1)]
    public void The_first_round_takes_little_of_the_progress_when_a_dearer_order_will_follow(
        double height, string order, double least, double most) =>
        Assert.InRange(Read($"{Ridge(height)}, 'order': {order}").FirstRound().Progress, least, most);

    [Fact]
    public void The_time_that_is_foretold_grows_in_step_with_the_frequencies()
    {
        static double Seconds(int frequencies) => double.Parse(
            Time().Match(string.Join('\n', Read($$"""
                {{Ridge(9, number: 0)}}, 'order': 1, 'frequencies': {'from': 1, 'to': 1000, 'count': {{frequencies}}},
                'receivers': {'from': [0, 4000], 'to': [4000, 4000], 'count': 400}
                """).Description)).Groups[1].Value,
            CultureInfo.InvariantCulture);
        Assert.InRange(Seconds(100) / Seconds(20), 4, 5.5);
    }

    [Theory]
    [InlineData("'earth': {" + Layers + "}", "on one core\nmemory: about 130 MB")]
    [InlineData("'earth': {" + Layers + ", 'sheet': {'patches': [{'x': [900, 2000], 'conductance': 50}]}}", "on one core\nmemory: about")]
    [InlineData(null, "if first order is good enough, and up to")]
    public void Check_states_time_and_memory(string? earth, string expected) =>
        Assert.Contains(expected, string.Join('\n', Read(earth ?? Ridge(30)).Description), StringComparison.Ordinal);

    [Fact]
    public void A_borehole_of_many_depths_is_cut_into_many_blocks()
    {
        static int Blocks(string receivers) => Read($"{Ridge(9)}, 'order': 1, 'receivers': {receivers}").FirstRound().Blocks.Single();
        var level = Blocks("{'from': [900, 2000], 'to': [1200, 2000], 'count': 200}");
        Assert.InRange(Blocks("{'from': [900, 2000, 5], 'to': [1200, 2000, 300], 'count': 200}"), 3 * level, 200);
    }

    private static string Ridge(double height, int number = 1) =>
        $"'earth': {{{Layers}, 'relief': [{{'interface': {number}, 'shape': 'gaussian', 'height': {height}, 'x': 0, 'width': 900}}]}}";

    private static Job Read(string changes) => JobRun.Read(SimulateJobs.With(changes));

    [GeneratedRegex(@"time: about (\d+) s")]
    private static partial Regex Time();
}
