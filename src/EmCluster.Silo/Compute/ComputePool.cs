using System.Diagnostics;

namespace EmCluster.Silo.Compute;

/// <summary>
/// The node's threads for arithmetic. They are not the thread pool's, so a busy node still answers its peers. A free thread
/// serves the job that has had least time for its priority, once the memory for that is free. While long blocks hold every thread,
/// a job that has had little time gets a spare one, and so shares a core instead of waiting.
/// </summary>
internal sealed class ComputePool : IDisposable
{
    /// <summary>Work that holds less is not counted, and passes work that waits for memory.</summary>
    private const long LightBytes = 32 << 20;

    /// <summary>Enough that some new jobs with long blocks of their own do not shut out a small one.</summary>
    private const int MostSpares = 4;

    private static readonly TimeSpan LongBlock = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan SmallJob = TimeSpan.FromSeconds(5);

    private readonly object gate = new();
    private readonly List<Lane> waiting = [];
    private readonly Timer watch;
    private double clock;
    private long lastTaken;
    private long reserved;
    private int busy;
    private int spares;
    private bool closed;

    public ComputePool(int threads, long memory = long.MaxValue)
    {
        Threads = threads;
        Memory = memory;
        watch = new(_ => LendSpare());
        for (var i = 0; i < threads; i++)
        {
            StartThread(Serve);
        }
    }

    public int Threads { get; }

    /// <summary>What the work in hand may hold together, in bytes. Work that needs more than all of it runs alone.</summary>
    public long Memory { get; }

    public int Busy => Volatile.Read(ref busy);

    public long Reserved => Volatile.Read(ref reserved);

    /// <summary>How many blocks of a size a node runs at once.</summary>
    public static int Capacity(int threads, long memory, long blockBytes) =>
        blockBytes <= LightBytes ? threads : (int)Math.Clamp(memory / blockBytes, 1, threads);

    public Task<T> RunAsync<T>(Lane lane, Func<T> work, long bytes = 0)
    {
        // A host's culture must not reach the numbers in warnings.
        T Invariantly()
        {
            using var culture = new InvariantScope();
            return work();
        }

        var task = new Task<T>(Invariantly, TaskCreationOptions.RunContinuationsAsynchronously | TaskCreationOptions.DenyChildAttach);
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(closed, this);
            if (lane.Work.Count == 0)
            {
                // A job earns no credit by being absent, but goes ahead of those that have been served meanwhile.
                lane.Served = Math.Max(lane.Served, Math.BitDecrement(clock));
                waiting.Add(lane);
            }

            lane.Work.Enqueue(new(lane, task, bytes <= LightBytes ? 0 : bytes));
            Monitor.Pulse(gate);
            LendSpare();
        }

        return task;
    }

    public void Dispose()
    {
        lock (gate)
        {
            closed = true;
            watch.Dispose();
            Monitor.PulseAll(gate);
        }
    }

    private static void StartThread(ThreadStart serve) =>
        new Thread(serve, maxStackSize: 16 << 20) { IsBackground = true, Name = "EmCluster compute" }.UnsafeStart();

    private void Serve()
    {
        while (ServeOne())
        {
        }
    }

    // Apart from the loop, so that a waiting thread holds on to nothing of its last job.
    private bool ServeOne()
    {
        Item? item;
        lock (gate)
        {
            while ((item = Take(waiting)) is null)
            {
                if (closed && waiting.Count == 0)
                {
                    return false;
                }

                Monitor.Wait(gate);
            }

            lastTaken = Stopwatch.GetTimestamp();
            if (waiting.Count > 0)
            {
                // Memory that has come free may admit more than this one.
                Monitor.Pulse(gate);
                LendSpare();
            }
        }

        Run(item, isSpare: false);
        return true;
    }

    private void LendSpare()
    {
        lock (gate)
        {
            var unserved = waiting.Where(lane => lane.Running == 0);
            if (closed || busy - spares < Threads || !unserved.Any())
            {
                return;
            }

            // A job is also small beside blocks that have taken longer than all of its own work.
            var held = Stopwatch.GetElapsedTime(lastTaken);
            var small = unserved.Where(lane => lane.Used < SmallJob || lane.Used < held);
            watch.Change(LongBlock / 4, Timeout.InfiniteTimeSpan);
            if (spares < MostSpares && held > LongBlock && Take(small) is { } item)
            {
                spares++;
                StartThread(() => Run(item, isSpare: true));
            }
        }
    }

    private Item? Take(IEnumerable<Lane> lanes)
    {
        var lane = lanes.MinBy(lane => lane.Served);
        if (lane is not null && reserved > 0 && lane.Work.Peek().Bytes > Memory - reserved)
        {
            // Other heavy work does not pass, or the heaviest would never find room.
            lane = lanes.Where(other => other.Work.Peek().Bytes == 0).MinBy(other => other.Served);
        }

        if (lane is null)
        {
            return null;
        }

        var item = lane.Work.Dequeue();
        if (lane.Work.Count == 0)
        {
            waiting.Remove(lane);
        }

        clock = Math.Max(clock, lane.Served);
        reserved += item.Bytes;
        lane.Running++;
        busy++;
        return item;
    }

    private void Run(Item item, bool isSpare)
    {
        var start = Stopwatch.GetTimestamp();
        item.Task.RunSynchronously(TaskScheduler.Default);
        var time = Stopwatch.GetElapsedTime(start);
        lock (gate)
        {
            item.Lane.Used += time;
            item.Lane.Served += Math.ScaleB(time.TotalSeconds, -item.Lane.Priority);
            item.Lane.Running--;
            reserved -= item.Bytes;
            busy--;
            if (isSpare)
            {
                spares--;
                Monitor.Pulse(gate);
                LendSpare();
            }
        }
    }

    /// <summary>One job's queue, and the time that it has had.</summary>
    internal sealed class Lane(int priority = 0)
    {
        public int Priority => priority;

        public Queue<Item> Work { get; } = new();

        public int Running { get; set; }

        public TimeSpan Used { get; set; }

        /// <summary>On the pool's clock, in seconds that are halved for each step of priority.</summary>
        public double Served { get; set; }
    }

    internal sealed record Item(Lane Lane, Task Task, long Bytes);
}
