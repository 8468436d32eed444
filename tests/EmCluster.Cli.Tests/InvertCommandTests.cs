namespace EmCluster.Cli.Tests;

public sealed class InvertCommandTests : IDisposable
{
    private static readonly string Line = Path.Combine(Repository.Root, "examples", "invert-csamt", "soundings.csv");

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_file_and_the_transmitters_ends_give_a_section_and_a_torn_file_flags_it()
    {
        folder.Write("torn.edi", ">HEAD");
        var result = await Tool.RunAsync(folder, "invert", Line, "torn.edi", "--tx-ends", "-750,0,750,0", "-o", "out");
        Assert.Equal(3, result.Status);
        Assert.Equal(17, folder.Read("out/fit.csv").Split(",fitted,").Length - 1);
        Assert.Contains("torn,,failed", folder.Read("out/fit.csv"));
        Assert.Contains("\"robust\": true", folder.Read("out/job.json"));
        Assert.Contains("faded below the depth of investigation", folder.Read("out/report.html"));
    }

    [Theory]
    [InlineData("--tx-offset 4000", "--tx-length")]
    [InlineData("--tx-ends 1,2,3", "N1,E1,N2,E2")]
    [InlineData("--rho-floor 5", "--rho-floor: 5 is out of range")]
    [InlineData("gone.avg", "gone.avg: there is no such file")]
    [InlineData("--lateal", "--lateral")]
    public async Task A_wrong_flag_is_named(string flags, string expected)
    {
        var result = await Tool.RunAsync(folder, ["invert", Line, "-o", "out", .. flags.Split(' ')]);
        Assert.Equal(2, result.Status);
        Assert.Contains(expected, result.Errors);
    }
}
