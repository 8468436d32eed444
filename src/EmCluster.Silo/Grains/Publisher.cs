using System.Security.Cryptography;
using EmCluster.Client;
using EmCluster.Jobs;
using EmCluster.Silo.Compute;
using EmCluster.Silo.Storage;

namespace EmCluster.Silo.Grains;

/// <summary>
/// Turns a computed job into result files. On a server, all nodes write long tables in parts, and every file is read back and hashed
/// before the job is called done.
/// </summary>
internal sealed class Publisher(JobSteps steps, IJobStore store, JobJournal journal)
{
    private const int MostWarnings = 100;

    /// <summary>Returns the change that ends the job's record.</summary>
    public async Task<Func<JobRecord, JobRecord>> PublishAsync(Round last, IReadOnlySet<Slot> stored)
    {
        var computed = DateTimeOffset.UtcNow;
        using var span = Telemetry.Start("write", steps.Id, steps.Trace);
        var tables = store.KeepsResults ? await WritePartsAsync(last, stored) : [];
        var sealingTables = SealAsync(tables);
        sealingTables.Ignore();

        var begun = journal.Record.Status;
        var (writer, outcome) = await steps.AttemptAsync(job =>
        {
            var attempt = new ResultWriter(job, [.. tables.Select(table => table.Name)]);
            return (attempt, attempt.Write(last, begun, computed));
        });
        StoredFile[] files = store.KeepsResults ? [.. await SealAsync(writer.Files), .. await sealingTables] : [];
        var names = writer.Names;
        return record => record with
        {
            Status = record.Status with
            {
                State = outcome.Flagged ? JobState.Flagged : JobState.Done,
                Progress = 1,
                Finished = DateTimeOffset.UtcNow,
                Files = names,
                Warnings = outcome.Warnings.Take(MostWarnings).ToArray(),
            },
            Results = [.. files.OrderBy(file => Array.IndexOf(names, file.Name))],
            Backlog = 0,
        };
    }

    /// <summary>None if the tables are short, or of a kind that cannot be joined end to end.</summary>
    private async Task<StoredFile[]> WritePartsAsync(Round last, IReadOnlySet<Slot> stored)
    {
        var count = await steps.AttemptAsync(
            job => job.Definition is { Options.Parquet: false, Job: IPartedJob parted } ? parted.PartCount : 1);
        if (count <= 1)
        {
            return [];
        }

        var writing = Round.OfItems(count) with { Number = Slot.Writing };
        await steps.ShareOutAsync(new(writing, stored), last.Number, blockBytes: 0, (Rounds.Computed, 0.999));

        // Never from a cache: unlike a piece, a part that is written again is in another place.
        var slots = Enumerable.Range(0, count).Select(part => Slot.Piece(Slot.Writing, part));
        return await steps.AttemptAsync(job => TablePart.Join(slots.SelectMany(slot => TablePart.Read(job.Read(slot)))));
    }

    private async Task<StoredFile[]> SealAsync(StoredFile[] files)
    {
        // A failover that loses part of a file either came before this change, so that the reading finds the gap, or undoes
        // this change too, so that the job cannot be ended.
        if (files.Length > 0 && !await journal.SaveAsync(record => record))
        {
            throw new OperationCanceledException($"Job {steps.Id} is no longer this node's.");
        }

        return await Task.WhenAll(files.OrderByDescending(file => file.Measure()).Select(file => steps.AttemptAsync(job =>
        {
            using var stream = store.OpenResult(job.Id, file, job.Closed);
            using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
            var buffer = new byte[1 << 16];
            while (stream.Read(buffer) is var count and > 0)
            {
                hash.AppendData(buffer, 0, count);
            }

            return file with { Sha256 = Convert.ToHexStringLower(hash.GetCurrentHash()) };
        })));
    }
}
