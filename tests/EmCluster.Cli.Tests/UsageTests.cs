namespace EmCluster.Cli.Tests;

public sealed class UsageTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("--help", "check <JOB>")]
    [InlineData("run --help", "EMCLUSTER_THREADS")]
    [InlineData("help run", "EMCLUSTER_THREADS")]
    [InlineData("--version", "0.1.0")]
    public async Task Help_and_version_go_to_stdout(string arguments, string expected)
    {
        var result = await Tool.RunAsync(folder, arguments.Split(' '));
        Assert.Equal((0, ""), (result.Status, result.Errors));
        Assert.Contains(expected, result.Output);
    }

    [Theory]
    [InlineData("", "Name a command")]
    [InlineData("simulate job.json", "emcluster run JOB.json")]
    [InlineData("init", "init needs <KIND>. One of simulate")]
    [InlineData("run job.json out", "give -o out")]
    [InlineData("chek job.json", "check")]
    [InlineData("run job.json -o out --thraeds 2", "--threads")]
    [InlineData("run job.json -o out --threads 0", "from 1 to")]
    [InlineData("run missing.json -o out", "no such file")]
    [InlineData("check job.json", "job.json, line 1")]
    public async Task Bad_usage_exits_2_with_the_mend_and_writes_nothing(string arguments, string expected)
    {
        folder.Write("job.json", "{ \"kind\": ");
        var result = await Tool.RunAsync(folder, arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        Assert.Equal((2, ""), (result.Status, result.Output));
        Assert.Contains(expected, result.Errors);
        Assert.Equal(["job.json"], folder.List(""));
    }
}
