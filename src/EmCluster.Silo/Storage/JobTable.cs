using System.Data.Common;
using System.Text.Json;
using EmCluster.Client;

namespace EmCluster.Silo.Storage;

/// <summary>The jobs' rows, and the chunks of their files.</summary>
internal sealed class JobTable(Sql sql)
{
    /// <summary>The file in which a job's document and inputs lie end to end.</summary>
    public const string Upload = "upload";

    private static long Now => DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();

    public static string ResultFile(string edition, string name) => $"{edition}/{name}";

    public async Task<JobRecord?> FindAsync(string id, CancellationToken cancel) =>
        (await sql.QueryAsync($"SELECT record FROM emcluster_jobs WHERE id = {id}", Read<JobRecord>, cancel)).SingleOrDefault();

    public async Task<(JobRecord Record, string Fingerprint)?> FindByKeyAsync(string key, CancellationToken cancel) =>
        await sql.QueryAsync(
            $"SELECT record, fingerprint FROM emcluster_jobs WHERE request_key = {key}",
            row => (Read<JobRecord>(row), row.GetString(1)),
            cancel) is [var found] ? found : null;

    /// <summary>Newest first, since ids begin with the time.</summary>
    public Task<List<JobRecord>> ListAsync(int limit, string? before, CancellationToken cancel) => sql.QueryAsync(
        $"SELECT record FROM emcluster_jobs WHERE id < {before ?? "g"} ORDER BY id DESC LIMIT {limit}", Read<JobRecord>, cancel);

    public Task<List<string>> ListUnfinishedAsync(CancellationToken cancel) =>
        sql.QueryAsync($"SELECT id FROM emcluster_jobs WHERE finished IS NULL ORDER BY id", row => row.GetString(0), cancel);

    public Task<List<string>> ListExpiredAsync(TimeSpan retention, CancellationToken cancel) => sql.QueryAsync(
        $"SELECT id FROM emcluster_jobs WHERE finished < {Now - (long)retention.TotalMilliseconds}", row => row.GetString(0), cancel);

    /// <summary>Adds the job, unless its key is taken or the queue is full.</summary>
    public Task InsertAsync(
        JobRecord record, string key, string fingerprint, UploadedFile[] files, int mostJobs, CancellationToken cancel) =>
        sql.ExecuteAsync(
            $"""
            INSERT INTO emcluster_jobs (id, request_key, fingerprint, manifest, record)
            SELECT {record.Status.Id}, {key}, {fingerprint}, {Json(files)}, {Json(record)}
            WHERE (SELECT count(*) FROM emcluster_jobs WHERE finished IS NULL) < {mostJobs}
            ON CONFLICT DO NOTHING
            """,
            cancel);

    /// <summary>Changes an unfinished job. One that thereby ends keeps only its results.</summary>
    public async Task<bool> UpdateAsync(JobRecord record, CancellationToken cancel)
    {
        var id = record.Status.Id;
        if (record.Status.Finished is not { } finished)
        {
            return await sql.ExecuteAsync(
                $"UPDATE emcluster_jobs SET record = {Json(record)} WHERE id = {id} AND finished IS NULL", cancel) > 0;
        }

        var ended = await sql.ExecuteAsync(
            $"""
            UPDATE emcluster_jobs SET record = {Json(record)}, finished = {finished.ToUnixTimeMilliseconds()}
            WHERE id = {id} AND finished IS NULL
            """,
            cancel) > 0;
        if (ended)
        {
            await DropWorkAsync(id, keep: ResultFile(record.Edition ?? "", "%"), cancel);
        }

        return ended;
    }

    /// <summary>Removes a job, or an upload that never became one.</summary>
    public async Task DeleteAsync(string id, CancellationToken cancel)
    {
        await sql.ExecuteAsync($"DELETE FROM emcluster_jobs WHERE id = {id}", cancel);
        await DropWorkAsync(id, keep: "", cancel);
    }

    /// <summary>Removes an upload, unless it has become a job after all.</summary>
    public Task DiscardUploadAsync(string id, CancellationToken cancel) => sql.ExecuteAsync(
        $"DELETE FROM emcluster_chunks WHERE job = {id} AND NOT EXISTS (SELECT 1 FROM emcluster_jobs WHERE id = {id})", cancel);

    /// <summary>Removes what nodes that were lost at the wrong moment have left behind.</summary>
    public async Task TidyAsync(CancellationToken cancel)
    {
        var abandoned = Now - (long)TimeSpan.FromDays(1).TotalMilliseconds;
        await sql.ExecuteAsync(
            $"DELETE FROM emcluster_pieces WHERE job NOT IN (SELECT id FROM emcluster_jobs WHERE finished IS NULL)", cancel);
        await sql.ExecuteAsync(
            $"DELETE FROM emcluster_chunks WHERE written < {abandoned} AND job NOT IN (SELECT id FROM emcluster_jobs)", cancel);
    }

    public async Task<UploadedFile[]?> ManifestAsync(string id, CancellationToken cancel) =>
        (await sql.QueryAsync($"SELECT manifest FROM emcluster_jobs WHERE id = {id}", Read<UploadedFile[]>, cancel)).SingleOrDefault();

    public Task WriteChunkAsync(string id, string file, int number, byte[] chunk, CancellationToken cancel) =>
        sql.ExecuteAsync($"INSERT INTO emcluster_chunks VALUES ({id}, {file}, {number}, {Now}, {chunk}) ON CONFLICT DO NOTHING", cancel);

    /// <summary>Empty if there is no such chunk.</summary>
    public async Task<byte[]> ReadChunkAsync(string id, string file, int number, CancellationToken cancel) => await sql.QueryAsync(
        $"SELECT bytes FROM emcluster_chunks WHERE job = {id} AND file = {file} AND number = {number}",
        row => row.GetFieldValue<byte[]>(0),
        cancel) is [var chunk] ? chunk : [];

    public async Task<long> MeasureAsync(string id, string file, CancellationToken cancel) => (await sql.QueryAsync(
        $"SELECT coalesce(sum(length(bytes)), 0) FROM emcluster_chunks WHERE job = {id} AND file = {file}",
        row => row.GetInt64(0),
        cancel))[0];

    /// <summary>Reads and checks an uploaded job. Its paths can lead only to the files of the same upload.</summary>
    public JobDefinition Load(string id, UploadedFile[] manifest, CancellationToken cancel)
    {
        var chunks = ChunkReader.KeepingLast(number => ReadChunkAsync(id, Upload, number, cancel));
        var files = manifest.Select(
            file => new Formats.InputFile(file.Name, file.Length, () => new ChunkReader(chunks, file.Offset, file.Length)));
        return JobDefinition.Of(Jobs.JobPackage.FromUploads(files.First(), files.Skip(1)));
    }

    private static string Json<T>(T value) => JsonSerializer.Serialize(value, JsonSerializerOptions.Web);

    private static T Read<T>(DbDataReader row) => JsonSerializer.Deserialize<T>(row.GetString(0), JsonSerializerOptions.Web)!;

    private async Task DropWorkAsync(string id, string keep, CancellationToken cancel)
    {
        await sql.ExecuteAsync($"DELETE FROM emcluster_pieces WHERE job = {id}", cancel);
        await sql.ExecuteAsync($"DELETE FROM emcluster_chunks WHERE job = {id} AND file NOT LIKE {keep}", cancel);
    }
}
