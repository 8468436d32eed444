using EmCluster.Silo.Compute;

namespace EmCluster.Silo.Tests;

public sealed class ComputePoolTests
{
    [Fact]
    public async Task A_small_job_goes_ahead_of_a_large_ones_queue()
    {
        using var pool = new ComputePool(threads: 1);
        using var started = new SemaphoreSlim(0);
        using var proceed = new SemaphoreSlim(0);
        var (large, small, served) = (new ComputePool.Lane(), new ComputePool.Lane(), 0);
        var first = pool.RunAsync(large, () => started.Release() == 0 && proceed.Wait(Timeout.Infinite));
        await started.WaitAsync(TestContext.Current.CancellationToken);
        var rest = Enumerable.Range(0, 50).Select(_ => pool.RunAsync(large, () => ++served)).ToList();
        var newcomer = pool.RunAsync(small, () => ++served);
        proceed.Release();

        Assert.Equal(1, await newcomer);
        Assert.Equal(Enumerable.Range(2, 50), await Task.WhenAll(rest));
        Assert.True(await first);
    }

    [Fact]
    public async Task Arithmetic_stays_off_the_thread_pool()
    {
        using var pool = new ComputePool(threads: 1);
        Assert.False(await pool.RunAsync(new(), () => Thread.CurrentThread.IsThreadPoolThread));
    }
}
