using EmCluster.Silo.Storage;

namespace EmCluster.Silo.Compute;

/// <summary>What a node must know of a job before it has read it.</summary>
[GenerateSerializer, Immutable, Alias("emcluster.job-ticket")]
internal sealed record JobTicket([property: Id(0)] string Id, [property: Id(1)] int Priority, [property: Id(2)] string? Trace);

/// <summary>The jobs that this node has in memory. A coordinator closes its job; one that is forgotten closes when long unused.</summary>
internal sealed class OpenJobs : IDisposable
{
    private static readonly TimeSpan IdleLimit = TimeSpan.FromSeconds(30);

    private readonly Dictionary<string, Entry> entries = [];
    private readonly IJobStore store;
    private readonly ComputePool pool;
    private readonly Timer sweeper;

    public OpenJobs(IJobStore store, ComputePool pool) =>
        (this.store, this.pool, sweeper) = (store, pool, new(_ => CloseIdle(), null, IdleLimit, IdleLimit));

    /// <summary>How many jobs have been let go since the node started.</summary>
    public long Dropped { get; private set; }

    /// <summary>Does some of a job's work on a compute thread, in the job's turn.</summary>
    public async Task<T> RunAsync<T>(JobTicket ticket, Func<OpenJob, T> work, long bytes = 0)
    {
        var entry = Enter(ticket);
        try
        {
            return await pool.RunAsync(entry.Job.Lane, WorkUnlessClosed, bytes).ConfigureAwait(false);
        }
        finally
        {
            lock (entries)
            {
                entry.Users--;
                entry.LastUsed = Environment.TickCount64;
            }
        }

        T WorkUnlessClosed()
        {
            entry.Job.Closed.ThrowIfCancellationRequested();
            return work(entry.Job);
        }
    }

    /// <summary>Stops the job's work on this node, and frees its memory.</summary>
    public void Close(string id) => CloseWhere(entry => entry.Job.Id == id);

    public void Dispose()
    {
        sweeper.Dispose();
        CloseWhere(_ => true);
    }

    private Entry Enter(JobTicket ticket)
    {
        lock (entries)
        {
            if (!entries.TryGetValue(ticket.Id, out var entry))
            {
                var closing = new CancellationTokenSource();
                entries[ticket.Id] = entry = new(new(ticket.Id, ticket.Priority, store, closing.Token), closing);
            }

            entry.Users++;
            return entry;
        }
    }

    private void CloseIdle()
    {
        // A job that has been idle may still be saving, so it is let go and not cancelled.
        Remove(entry => entry.Users == 0 && Environment.TickCount64 - entry.LastUsed > IdleLimit.TotalMilliseconds);
    }

    private void CloseWhere(Func<Entry, bool> condition) => Remove(condition).ForEach(entry => entry.Closing.Cancel());

    private List<Entry> Remove(Func<Entry, bool> condition)
    {
        lock (entries)
        {
            var removed = entries.Values.Where(condition).ToList();
            removed.ForEach(entry => entries.Remove(entry.Job.Id));
            Dropped += removed.Count;
            return removed;
        }
    }

    private sealed class Entry(OpenJob job, CancellationTokenSource closing)
    {
        public OpenJob Job => job;

        public CancellationTokenSource Closing => closing;

        public int Users { get; set; }

        public long LastUsed { get; set; }
    }
}
