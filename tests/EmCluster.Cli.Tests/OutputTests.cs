namespace EmCluster.Cli.Tests;

/// <summary>Writing that fails half way loses nothing, and leaves nothing behind.</summary>
public sealed class OutputTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public OutputTests()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs /dev/full and signals.");
        folder.Write("out/s.csv", "earlier");
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_full_disk_under_one_output_is_named_and_no_other_is_replaced()
    {
        var run = await Tool.RunAsync(folder, "convert", Stations(1), "-o", "out/s.csv", "--tippers", "/dev/full");
        Assert.Equal(1, run.Status);
        Assert.Matches(@"Cannot write /dev/full \(No space left on device\).*make room", run.Errors);
        Assert.Equal(("s.csv", "earlier"), (folder.List("out").Single(), folder.Read("out/s.csv")));
    }

    [Fact]
    public async Task A_conversion_that_is_stopped_takes_its_drafts_away()
    {
        using var tool = new Tool(folder.Root, ["convert", Stations(30_000), "-o", "out/s.csv", "--edi", "out"]);
        await Wait.UntilAsync(() => tool.HasExited || folder.List("out").Length > 2, "some drafts");
        tool.Signal("TERM");
        Assert.NotEqual(0, (await tool.EndAsync()).Status);
        Assert.Equal(("s.csv", "earlier"), (folder.List("out").Single(), folder.Read("out/s.csv")));
    }

    private string Stations(int count) =>
        folder.Write("in.csv", "station,f,rho,tx_re,tx_im\n" + string.Concat(Enumerable.Range(0, count).Select(k => $"{k},1,5,0.1,0\n")));
}
