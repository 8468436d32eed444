using System.Text;
using EmCluster.Reports;
using PuppeteerSharp;

namespace EmCluster.Cli.Tests.Cluster;

/// <summary>Editing the data in a report, in a real browser. It runs with the cluster's tests, which have Chromium.</summary>
[Trait("Category", "Cluster"), Collection("Cluster")]
public sealed class DataEditorTests
{
    private const string Scatter = "\"errors\": \"scatter\"";

    [Fact(Explicit = true)]
    public async Task Clicks_and_drags_are_saved_as_edits_that_the_next_run_obeys_and_keeps()
    {
        using var folder = new ScratchFolder();
        await using var browser = await Chromium.LaunchAsync();
        var page = await OpenAsync(browser, folder, JobRun.Of(SpikedTable.Job(Scatter), ("line.csv", SpikedTable.Text)));
        Assert.Equal(3, await CountAsync(page, "#editor-section .cell.out"));

        // The last station's spike is taken back on its curve, and the two lowest frequencies of the first two are dragged out.
        await (await CellAsync(page, station: 3, octave: 2)).ClickAsync();
        await page.ClickAsync("#editor-rho .value.out");
        await DragAsync(page, await CellAsync(page, 0, 0), await CellAsync(page, 1, 1));
        Assert.Equal(6, await CountAsync(page, "#editor-section .cell.out"));
        var edits = await SaveAsync(page, folder);

        var again = JobRun.Of(
            SpikedTable.Job(Scatter + ", \"edits\": \"edits.csv\""), ("line.csv", SpikedTable.Text), ("edits.csv", edits));
        Assert.Equal(
            ["01 1 false", "01 2 false", "02 1 false", "02 2 false", "'=</script> 64 true"],
            again.Table("data.csv").Where(row => row["reason"] == "edited")
                .Select(row => $"{row["station"]} {row["frequency"]} {row["used"]}"));

        // A drag over what is all out takes it back, and the next report starts from the edits that it was made with.
        page = await OpenAsync(browser, folder, again);
        await DragAsync(page, await CellAsync(page, 0, 0), await CellAsync(page, 1, 1));
        Assert.Equal(2, await CountAsync(page, "#editor-section .cell.out"));
        await page.ClickAsync("#editor-reset");
        Assert.Equal(edits, await SaveAsync(page, folder));
    }

    private static async Task<IPage> OpenAsync(IBrowser browser, ScratchFolder folder, JobRun run)
    {
        using var report = new MemoryStream();
        JobReport.Write(report, new("invert", null, "1.0", 1, []), run.Outcome);
        var page = await browser.NewPageAsync();
        await page.SetViewportAsync(new() { Width = 1200, Height = 1000 });
        await page.GoToAsync(new Uri(folder.Write("report.html", Encoding.UTF8.GetString(report.ToArray()))).AbsoluteUri);
        await page.EvaluateExpressionAsync("document.getElementById('editor').scrollIntoView()");
        return page;
    }

    private static async Task<int> CountAsync(IPage page, string selector) => (await page.QuerySelectorAllAsync(selector)).Length;

    private static async Task<IElementHandle> CellAsync(IPage page, int station, int octave) =>
        (await page.QuerySelectorAllAsync("#editor-section .cell"))[12 * station + octave];

    private static async Task DragAsync(IPage page, IElementHandle from, IElementHandle to)
    {
        var (start, end) = (await from.ClickablePointAsync(), await to.ClickablePointAsync());
        await page.Mouse.MoveAsync(start.X, start.Y);
        await page.Mouse.DownAsync();
        await page.Mouse.MoveAsync(end.X, end.Y);
        await page.Mouse.UpAsync();
    }

    private static async Task<string> SaveAsync(IPage page, ScratchFolder folder)
    {
        var downloads = Directory.CreateDirectory(folder[$"{Guid.NewGuid()}"]).FullName;
        await page.Client.SendAsync("Browser.setDownloadBehavior", new { behavior = "allow", downloadPath = downloads });
        await page.ClickAsync("#editor-save");
        var saved = Path.Combine(downloads, "edits.csv");
        await Wait.UntilAsync(() => File.Exists(saved) && new FileInfo(saved).Length > 0, "the download");
        return await File.ReadAllTextAsync(saved, TestContext.Current.CancellationToken);
    }
}
