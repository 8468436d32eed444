namespace EmCluster.Silo.Grains;

internal static class Waiting
{
    /// <summary>Waits until the task has ended, however it does, or the time has passed.</summary>
    public static async Task WaitAtMostAsync(this Task task, TimeSpan time)
    {
        // A timeout would make an exception, which costs milliseconds the first time.
        using var ended = new CancellationTokenSource();
        await Task.WhenAny(task, Task.Delay(time, ended.Token));
        ended.Cancel();
    }
}
