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
    public async Task A_small_job_does_not_wait_for_a_long_block_nor_for_another_new_job_that_proves_to_have_one()
    {
        using var pool = new ComputePool(threads: 1);
        using var proceed = new ManualResetEventSlim();
        var blocks = Enumerable.Range(0, 2).Select(_ => pool.RunAsync(new(), () => proceed.Wait(Timeout.Infinite))).ToList();
        await Wait.UntilAsync(() => pool.Busy == 2, "the long blocks");
        var small = new ComputePool.Lane();
        for (var step = 0; step < 3; step++)
        {
            Assert.Equal(step, await pool.RunAsync(small, () => step));
        }

        proceed.Set();
        await Task.WhenAll(blocks);
    }

    [Theory]
    [InlineData(400, 2)]
    [InlineData(2000, 1)]
    public async Task Only_as_many_blocks_run_as_fit_in_memory_and_light_work_passes_them(long megabytes, int fitting)
    {
        using var pool = new ComputePool(threads: 6, memory: 1000L << 20);
        using var proceed = new ManualResetEventSlim();
        var heavy = new ComputePool.Lane();
        var blocks = Enumerable.Range(0, 5).Select(_ => pool.RunAsync(heavy, Hold, megabytes << 20)).ToList();
        await Wait.UntilAsync(() => pool.Busy >= fitting, "the first blocks");
        Assert.Equal(fitting + 1, await pool.RunAsync(new(), () => pool.Busy));

        proceed.Set();
        Assert.Equal(fitting * megabytes << 20, (await Task.WhenAll(blocks)).Max());

        long Hold() => Math.Max(pool.Reserved, proceed.Wait(Timeout.Infinite) ? pool.Reserved : 0);
    }

    [Fact]
    public async Task Each_step_of_priority_doubles_a_jobs_share()
    {
        using var pool = new ComputePool(threads: 1);
        ComputePool.Lane[] lanes = [new(priority: 0), new(priority: 2)];
        var steps = lanes.SelectMany(lane => Enumerable.Range(0, 60).Select(_ => pool.RunAsync(lane, Step))).ToList();

        // When the second job's last step starts, the first is within one of its steps of a quarter of the second's time.
        var (low, high) = await steps[^1];
        var longest = (await Task.WhenAll(steps)).Select(used => used.Low).Distinct().Order().ToList();
        Assert.InRange(low - high / 4, -high / 8, longest.Zip(longest.Skip(1), (a, b) => b - a).Max() + high / 8);

        (double Low, double High) Step()
        {
            Thread.Sleep(2);
            return (lanes[0].Used.TotalSeconds, lanes[1].Used.TotalSeconds);
        }
    }

    [Fact]
    public async Task Arithmetic_stays_off_the_thread_pool()
    {
        using var pool = new ComputePool(threads: 1);
        Assert.False(await pool.RunAsync(new(), () => Thread.CurrentThread.IsThreadPoolThread));
    }
}
