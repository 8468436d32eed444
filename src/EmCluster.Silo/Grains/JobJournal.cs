using EmCluster.Silo.Storage;

namespace EmCluster.Silo.Grains;

/// <summary>
/// A coordinator's changes to its job's record, stored one after another. Each must find the one before it in the store, so a
/// success shows that the job is still this coordinator's, and that no failover has undone what was stored before the last change.
/// </summary>
/// <remarks>It runs in its grain's turns, and so needs no lock.</remarks>
internal sealed class JobJournal(IJobStore store, JobRecord record, CancellationToken leaving)
{
    private Task<bool> last = Task.FromResult(true);

    public JobRecord Record { get; private set; } = record;

    /// <summary>False, from then on, if the stored record is no longer the one that was last saved.</summary>
    public Task<bool> SaveAsync(Func<JobRecord, JobRecord> change) => last = SaveAfterAsync(last, change);

    private async Task<bool> SaveAfterAsync(Task<bool> earlier, Func<JobRecord, JobRecord> change)
    {
        if (!await earlier)
        {
            return false;
        }

        var changed = change(Record);
        Record = changed with { Revision = changed.Revision + 1 };
        return await store.UpdateAsync(changed, leaving);
    }
}
