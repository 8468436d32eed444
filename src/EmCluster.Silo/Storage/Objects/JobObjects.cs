namespace EmCluster.Silo.Storage.Objects;

/// <summary>
/// The objects of all jobs. New ones go to the external store if there is one, and those from before it are still found in the
/// database. An outage of either is waited out.
/// </summary>
internal sealed class JobObjects(DatabaseObjects database, IExternalStore? external, Patience patience) : IObjectStore
{
    public bool IsExternal => external is not null;

    public DatabaseObjects InDatabase => database;

    public Task PutAsync(ObjectKey key, byte[] bytes, bool durable, CancellationToken cancel) => external is null
        ? database.PutAsync(key, bytes, durable, cancel)
        : InsistAsync(() => external.PutAsync(key, bytes, durable, cancel), cancel);

    public async Task<byte[]?> GetAsync(ObjectKey key, CancellationToken cancel)
    {
        var outside = external is null ? null : await patience.RunAsync(() => external.GetAsync(key, cancel), external.Diagnose, cancel);
        return outside ?? await database.GetAsync(key, cancel);
    }

    public async Task DeleteAsync(string job, IReadOnlySet<string> keptFiles, CancellationToken cancel)
    {
        await database.DeleteAsync(job, keptFiles, cancel);
        if (external is not null)
        {
            await InsistAsync(() => external.DeleteAsync(job, keptFiles, cancel), cancel);
        }
    }

    public async Task<List<string>> ListJobsAsync(CancellationToken cancel)
    {
        var outside = external is null ? [] : await patience.RunAsync(() => external.ListJobsAsync(cancel), external.Diagnose, cancel);
        return [.. outside.Union(await database.ListJobsAsync(cancel))];
    }

    private Task<bool> InsistAsync(Func<Task> request, CancellationToken cancel) => patience.RunAsync(
        async () =>
        {
            await request();
            return true;
        },
        external!.Diagnose,
        cancel);
}
