using EmCluster.Jobs;
using EmCluster.Silo.Storage;

namespace EmCluster.Silo.Compute;

/// <summary>What a node keeps of a job while it works on it, so that the job, its plan and its pieces are read once.</summary>
internal sealed class OpenJob(string id, int priority, IJobStore store, CancellationToken closed) : IPieces
{
    private const long MostCachedBytes = 64 << 20;
    private const int SmallPiece = 32 << 10;
    private const int GroupsAhead = 127;

    private readonly Lock loading = new();
    private readonly Dictionary<Slot, byte[]> cache = [];
    private readonly Queue<Slot> cacheOrder = new();
    private long cachedBytes;
    private JobDefinition? definition;
    private Round? round;

    public string Id => id;

    public ComputePool.Lane Lane { get; } = new(priority);

    public IJobStore Store => store;

    /// <summary>Fires when the job has ended, or the node has.</summary>
    public CancellationToken Closed => closed;

    public JobDefinition Definition
    {
        get
        {
            lock (loading)
            {
                return definition ??= store.Load(id, closed);
            }
        }
    }

    /// <summary>The pieces, for one pass over all of them, in which keeping large ones would only slow it.</summary>
    public IPieces Uncached => new UncachedPieces(this);

    public Round PlanOf(int number)
    {
        lock (loading)
        {
            return round?.Number == number ? round : round = StoredPlan.Read(number, Read(Slot.Plan(number)));
        }
    }

    public byte[] Read(Slot slot) => store.Read(id, slot, closed);

    public Task SaveAsync(IReadOnlyList<(Slot Slot, byte[] Bytes)> work) => store.SaveAsync(id, work, closed);

    byte[] IPieces.Read(int round, int group) => ReadPiece(Slot.Piece(round, group), keep: true);

    private byte[] ReadPiece(Slot slot, bool keep)
    {
        lock (cache)
        {
            if (cache.TryGetValue(slot, out var cached))
            {
                return cached;
            }
        }

        // A query costs more than a small piece does, and pieces are mostly read in order.
        var piece = Read(slot);
        foreach (var (next, bytes) in piece.Length <= SmallPiece ? store.ReadAhead(id, slot, GroupsAhead, SmallPiece, closed) : [])
        {
            Remember(next, bytes);
        }

        return keep || piece.Length <= SmallPiece ? Remember(slot, piece) : piece;
    }

    private byte[] Remember(Slot slot, byte[] piece)
    {
        lock (cache)
        {
            if (!cache.TryAdd(slot, piece))
            {
                return cache[slot];
            }

            cacheOrder.Enqueue(slot);
            cachedBytes += piece.Length;
            while (cachedBytes > MostCachedBytes && cache.Remove(cacheOrder.Dequeue(), out var oldest))
            {
                cachedBytes -= oldest.Length;
            }

            return piece;
        }
    }

    private sealed class UncachedPieces(OpenJob job) : IPieces
    {
        public byte[] Read(int round, int group) => job.ReadPiece(Slot.Piece(round, group), keep: false);
    }
}
