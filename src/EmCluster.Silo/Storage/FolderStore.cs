using EmCluster.Client;
using EmCluster.Jobs;

namespace EmCluster.Silo.Storage;

/// <summary>
/// The store of an embedded run: one job, whose checkpoint and results go straight into its result folder. A run that stops
/// short leaves the checkpoint, from which the same job carries on.
/// </summary>
internal sealed class FolderStore : IJobStore, IDisposable
{
    private readonly Lock gate = new();
    private Run? run;
    private JobRecord? record;

    /// <summary>Is called once, when the first result file is created.</summary>
    public Action? Writing { get; set; }

    /// <summary>A file has no commits, and work that is held back only costs the collector.</summary>
    public int BatchBytes => 0;

    public bool KeepsResults => false;

    private Run Current => run ?? throw new InvalidOperationException("No job has been accepted.");

    /// <summary>Takes the job, and returns whether an earlier run has left some of its work.</summary>
    public bool Accept(JobDefinition definition, ResultFolder folder)
    {
        // Another build of the library may plan or compute differently, so its work is not mixed with this one's.
        var identity = $"EmCluster {typeof(Job).Module.ModuleVersionId} {definition.Fingerprint}";
        run = new(definition, folder, new CheckpointFile(folder.CheckpointPath, identity));
        return run.Checkpoint.Slots.Count > 1;
    }

    /// <summary>Starts the job's clock, and returns its id.</summary>
    public string Submit(string? trace)
    {
        var status = Current.Definition.Accept(Guid.NewGuid().ToString("N")) with { Warnings = CheckpointWarnings() };
        record = new(status, trace);
        return record.Status.Id;
    }

    public void DiscardCheckpoint()
    {
        Current.Checkpoint.Dispose();
        File.Delete(Current.Folder.CheckpointPath);
    }

    public Task<JobRecord?> FindAsync(string id, CancellationToken cancel) => Task.FromResult(record);

    public Task<bool> UpdateAsync(JobRecord record, CancellationToken cancel)
    {
        lock (gate)
        {
            var isNext = this.record is { Status.IsFinished: false } stored && stored.Revision == record.Revision;
            this.record = isNext ? record with { Revision = record.Revision + 1 } : this.record;
            return Task.FromResult(isNext);
        }
    }

    public JobDefinition Load(string id, CancellationToken cancel) => Current.Definition;

    public Task<IReadOnlyList<Slot>> ListWorkAsync(string id, CancellationToken cancel) => Task.FromResult(Current.Checkpoint.Slots);

    public byte[] Read(string id, Slot slot, CancellationToken cancel) => Current.Checkpoint.Read(slot);

    public Task SaveAsync(string id, IReadOnlyList<(Slot Slot, byte[] Bytes)> work, CancellationToken cancel)
    {
        foreach (var (slot, bytes) in work)
        {
            Current.Checkpoint.Append(slot, bytes);
        }

        return Task.CompletedTask;
    }

    public Stream CreateResult(string id, string file, CancellationToken cancel)
    {
        Writing?.Invoke();
        Writing = null;
        return Current.Folder.Create(file);
    }

    public void Dispose() => run?.Checkpoint.Dispose();

    private string[] CheckpointWarnings() => Current.Checkpoint.Displaced switch
    {
        null => [],
        var label when label.EndsWith(Current.Definition.Fingerprint, StringComparison.Ordinal) => [WorkVersion.StartedAgain],
        _ => ["The folder held the unfinished work of another job, or of this one before it or its files changed. That was discarded."],
    };

    private sealed record Run(JobDefinition Definition, ResultFolder Folder, CheckpointFile Checkpoint);
}
