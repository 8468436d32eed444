namespace EmCluster.Cli.Tests;

public class LocaleTests
{
    [Fact]
    public async Task Times_are_UTC_and_numbers_have_points_whatever_the_zone_and_the_language()
    {
        using var folder = new ScratchFolder();
        folder.Write("a.csv", "TIME,BX,BY,BZ\n2024-03-31 02:30:00,1.5,2,3\n31.03.2024 02:30:01,1.5,2,3");
        folder.Write("job.json", """{ "KIND": "gds-transfer", "data": "a.csv", "periods": [2.5] }""");
        using var tool = new Tool(folder.Root, ["check", "job.json"], ("TZ", "Europe/Berlin"), ("LC_ALL", "tr_TR.UTF-8"));

        // Berlin's clocks skipped that hour.
        Assert.Matches(@"(?s)from 2024-03-31 02:30:00 UTC.*2\.5 to 2\.5 s.*to 2024-03-31 02:30:01 UTC", (await tool.EndAsync()).Output);
    }
}
