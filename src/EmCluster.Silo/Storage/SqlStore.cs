using EmCluster.Client;
using EmCluster.Silo.Storage.Objects;

namespace EmCluster.Silo.Storage;

/// <summary>The store of a server: SQLite or PostgreSQL, with the bulk data there or in an external store.</summary>
internal sealed class SqlStore : IJobStore
{
    private readonly Sql sql;
    private readonly WorkTable work;

    public SqlStore(Database database, IExternalStore? external, Patience patience)
    {
        sql = new(database, patience);
        Jobs = new(sql);
        Objects = new(new(sql), external, patience);
        Uploads = new(Objects);
        work = new(sql, Objects);
    }

    public JobTable Jobs { get; }

    public JobObjects Objects { get; }

    public Uploads Uploads { get; }

    public bool KeepsResults => true;

    public Task<JobRecord?> FindAsync(string id, CancellationToken cancel) => Jobs.FindAsync(id, cancel);

    /// <summary>A job that ends keeps only its results, and the inputs from which they could be computed again.</summary>
    public async Task<bool> UpdateAsync(JobRecord record, CancellationToken cancel)
    {
        var updated = await Jobs.UpdateAsync(record, cancel);
        if (updated && record.Status.IsFinished)
        {
            var results = record.Results.SelectMany(file => file.Parts).Select(part => part.File);
            await DropAsync(record.Status.Id, record.Status.HasResults ? [.. results, .. Uploads.Files] : [], cancel);
        }

        return updated;
    }

    public async Task DeleteAsync(string id, CancellationToken cancel)
    {
        await Jobs.DeleteAsync(id, cancel);
        await DropAsync(id, [], cancel);
        await ShrinkAsync(cancel);
    }

    public Task ShrinkAsync(CancellationToken cancel) => sql.ShrinkAsync(cancel);

    /// <summary>Removes an upload, unless it has become a job after all.</summary>
    public async Task DiscardUploadAsync(string id, CancellationToken cancel)
    {
        if (await Jobs.FindAsync(id, cancel) is null)
        {
            await Objects.DeleteAsync(id, new HashSet<string>(), cancel);
        }
    }

    /// <summary>Removes what nodes that were lost at the wrong moment have left behind.</summary>
    public async Task TidyAsync(CancellationToken cancel)
    {
        var dayAgo = JobTable.Now - (long)TimeSpan.FromDays(1).TotalMilliseconds;
        await work.TidyAsync(cancel);
        await Jobs.ForgetRemovalsAsync(dayAgo, cancel);
        var stored = await Objects.ListJobsAsync(cancel);
        foreach (var id in stored.Except(await Jobs.ListIdsAsync(cancel)).Where(id => JobId.IsValid(id) && JobId.TimeOf(id) < dayAgo))
        {
            await DiscardUploadAsync(id, cancel);
        }
    }

    public Task<bool> DiscardEarlierWorkAsync(string id, CancellationToken cancel) => work.DiscardEarlierAsync(id, cancel);

    public Task DiscardRoundsAsync(string id, int first, CancellationToken cancel) => work.DiscardRoundsAsync(id, first, cancel);

    public async Task AuditAsync(string id, CancellationToken cancel)
    {
        var options = new ParallelOptions { MaxDegreeOfParallelism = 4, CancellationToken = cancel };
        await Parallel.ForEachAsync(await work.ListAsync(id, cancel), options, async (slot, _) =>
        {
            var bytes = await work.ReadAsync(id, slot, cancel);
            if (bytes is null || (slot.Round == Slot.Writing && !await AreWholeAsync(id, TablePart.Read(bytes), cancel)))
            {
                await work.ForgetAsync(id, slot, cancel);
            }
        });
    }

    public JobDefinition Load(string id, CancellationToken cancel) =>
        Uploads.Load(id, Jobs.ManifestAsync(id, cancel).GetAwaiter().GetResult() ?? throw Ended(id), cancel);

    public Task<IReadOnlyList<Slot>> ListWorkAsync(string id, CancellationToken cancel) => work.ListAsync(id, cancel);

    public byte[] Read(string id, Slot slot, CancellationToken cancel) => work.ReadAsync(id, slot, cancel).GetAwaiter().GetResult()
        ?? throw (FindAsync(id, cancel).GetAwaiter().GetResult() is { Status.IsFinished: false }
            ? new LostDataException($"{slot}")
            : Ended(id));

    public IReadOnlyList<(Slot Slot, byte[] Bytes)> ReadAhead(string id, Slot piece, int groups, int mostBytes, CancellationToken cancel) =>
        work.ReadAheadAsync(id, piece, groups, mostBytes, cancel).GetAwaiter().GetResult();

    public Task SaveAsync(string id, IReadOnlyList<(Slot Slot, byte[] Bytes)> work, CancellationToken cancel) =>
        this.work.SaveAsync(id, work, cancel);

    public Stream CreateResult(string id, string file, CancellationToken cancel) =>
        new ChunkWriter((number, chunk) => Objects.PutAsync(new(id, file, number), chunk, durable: false, cancel));

    public Stream OpenResult(string id, StoredFile file, CancellationToken cancel) =>
        new StoredFileReader(Objects, id, file, () => new LostDataException($"part of {file.Name}"), cancel);

    private static OperationCanceledException Ended(string id) => new($"Job {id} has ended.");

    private async Task<bool> AreWholeAsync(string id, TablePart[] tables, CancellationToken cancel)
    {
        try
        {
            await using var all = OpenResult(id, new("tables", [.. tables.Select(table => table.Whole)]), cancel);
            await all.CopyToAsync(Stream.Null, cancel);
            return true;
        }
        catch (LostDataException)
        {
            return false;
        }
    }

    private async Task DropAsync(string id, HashSet<string> keptFiles, CancellationToken cancel)
    {
        await work.DiscardEarlierAsync(id, cancel);
        await work.DiscardRoundsAsync(id, 0, cancel);
        await Objects.DeleteAsync(id, keptFiles, cancel);
    }
}
