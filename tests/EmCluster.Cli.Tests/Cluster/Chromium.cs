using PuppeteerSharp;

namespace EmCluster.Cli.Tests.Cluster;

/// <summary>Headless Chromium, which can reach nothing but this machine.</summary>
internal static class Chromium
{
    private static readonly string[] OfflineFlags =
    [
        "--no-sandbox", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
        "--disable-component-update", "--disable-sync", "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\"",
    ];

    /// <summary>Skips the test if there is no Chromium.</summary>
    public static Task<IBrowser> LaunchAsync()
    {
        var chromium = Script.OnPath("chromium");
        Repository.SkipUnless(chromium is not null, "Chromium");
        return Puppeteer.LaunchAsync(new() { ExecutablePath = chromium, Args = OfflineFlags, Timeout = 120_000 });
    }
}
