using System.Diagnostics;

namespace EmCluster.Testing;

/// <summary>Waits for what another thread or process brings about.</summary>
internal static class Wait
{
    public static Task UntilAsync(Func<bool> condition, string what) => UntilAsync(() => Task.FromResult(condition()), what);

    public static async Task UntilAsync(Func<Task<bool>> condition, string what)
    {
        var waiting = Stopwatch.StartNew();
        while (!await condition())
        {
            Assert.True(waiting.Elapsed < TimeSpan.FromMinutes(4), $"Waited in vain for {what}.");
            await Task.Delay(40, TestContext.Current.CancellationToken);
        }
    }
}
