using PuppeteerSharp;

namespace EmCluster.Cli.Tests.Cluster;

[Trait("Category", "Cluster"), Collection("Cluster")]
public sealed class JobsPageTests
{
    [Fact(Explicit = true)]
    public async Task A_user_submits_watches_cancels_and_opens_the_report()
    {
        await using var browser = await Chromium.LaunchAsync();
        using var folder = new ScratchFolder();
        using var node = new Node(folder);
        await node.StartAsync();
        var page = await browser.NewPageAsync();
        page.DefaultTimeout = 120_000;
        await page.AuthenticateAsync(new() { Username = "anyone", Password = Node.Key });
        await page.GoToAsync(node.Url.ToString());
        Assert.Contains("of 1 threads", await TextAsync(page, "#nodes li"));

        await SubmitAsync(page, folder, RidgeJob.Text(2).Replace("600", "-600"));
        Assert.Contains("earth.layers[1].resistivity", await TextAsync(page, "#refusal:not([hidden])"));

        await SubmitAsync(page, folder, RidgeJob.Text(100_000));
        await page.WaitForFunctionAsync("() => document.querySelector('[data-state=running] progress')?.value > 0");
        await SubmitAsync(page, folder, RidgeJob.Text(4, title: "<b>Line 1</b>"));
        Assert.Equal("<b>Line 1</b> (simulate)", await TextAsync(page, "[data-state=done] .title"));
        await page.ClickAsync("[data-state=running] button");
        Assert.Equal("cancelled", await TextAsync(page, "[data-state=cancelled] .state"));

        await page.GoToAsync(await page.EvaluateExpressionAsync<string>("document.querySelector('a.report').href"));
        Assert.Contains("<b>Line 1</b>", await page.GetTitleAsync());
        Assert.True((await page.GoToAsync($"{node.Url}dashboard/")).Ok);
        Assert.Contains("Orleans", await page.GetTitleAsync());
    }

    private static async Task SubmitAsync(IPage page, ScratchFolder folder, string job)
    {
        await (await page.QuerySelectorAsync("[name=job]")).UploadFileAsync(folder.Write($"{Guid.NewGuid()}.json", job));
        await (await page.QuerySelectorAsync("[name=file]")).UploadFileAsync(folder.Write("stations.csv", RidgeJob.Stations));
        await (await page.WaitForSelectorAsync("#submit button:enabled")).ClickAsync();
    }

    private static async Task<string> TextAsync(IPage page, string selector)
    {
        await page.WaitForSelectorAsync(selector);
        return await page.EvaluateFunctionAsync<string>("selector => document.querySelector(selector).textContent", selector);
    }
}
