using System.Diagnostics;

namespace EmCluster.Silo.Compute;

/// <summary>
/// The node's threads for arithmetic. They are not the thread pool's, so a busy node still answers its peers. A free thread
/// serves the job that has had least time, so a small job is not starved by a large one.
/// </summary>
internal sealed class ComputePool : IDisposable
{
    private readonly object gate = new();
    private readonly List<Lane> waiting = [];
    private long clock;
    private int busy;
    private bool closed;

    public ComputePool(int threads)
    {
        Threads = threads;
        for (var i = 0; i < threads; i++)
        {
            new Thread(Serve, maxStackSize: 16 << 20) { IsBackground = true, Name = "EmCluster compute" }.UnsafeStart();
        }
    }

    public int Threads { get; }

    public int Busy => Volatile.Read(ref busy);

    public Task<T> RunAsync<T>(Lane lane, Func<T> work)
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
                lane.Served = Math.Max(lane.Served, clock - 1);
                waiting.Add(lane);
            }

            lane.Work.Enqueue(task);
            Monitor.Pulse(gate);
        }

        return task;
    }

    public void Dispose()
    {
        lock (gate)
        {
            closed = true;
            Monitor.PulseAll(gate);
        }
    }

    private void Serve()
    {
        while (ServeOne())
        {
        }
    }

    private bool ServeOne()
    {
        if (Take() is not var (lane, task))
        {
            return false;
        }

        var start = Stopwatch.GetTimestamp();
        task.RunSynchronously(TaskScheduler.Default);
        lock (gate)
        {
            lane.Served += Stopwatch.GetTimestamp() - start;
            busy--;
        }

        return true;
    }

    private (Lane Lane, Task Task)? Take()
    {
        lock (gate)
        {
            while (waiting.Count == 0)
            {
                if (closed)
                {
                    return null;
                }

                Monitor.Wait(gate);
            }

            var lane = waiting[0];
            foreach (var other in waiting)
            {
                lane = other.Served < lane.Served ? other : lane;
            }

            if (lane.Work.Count == 1)
            {
                waiting.Remove(lane);
            }

            clock = Math.Max(clock, lane.Served);
            busy++;
            return (lane, lane.Work.Dequeue());
        }
    }

    /// <summary>One job's queue, and the time that it has had.</summary>
    internal sealed class Lane
    {
        public Queue<Task> Work { get; } = new();

        public long Served { get; set; }
    }
}
