using System.Data.Common;
using System.Text.Json;
using EmCluster.Client;

namespace EmCluster.Silo.Storage;

/// <summary>The jobs' rows. Those of a later release, met during an upgrade, can be read, cancelled and deleted but not run.</summary>
internal sealed class JobTable(Sql sql)
{
    public static long Now => DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();

    public async Task<JobRecord?> FindAsync(string id, CancellationToken cancel) =>
        (await sql.QueryAsync($"SELECT record, work, revision, owner FROM emcluster_jobs WHERE id = {id}", Read, cancel)).SingleOrDefault();

    public async Task<(JobRecord Record, string Fingerprint)?> FindByKeyAsync(string key, CancellationToken cancel) =>
        await sql.QueryAsync(
            $"SELECT record, work, revision, owner, fingerprint FROM emcluster_jobs WHERE request_key = {key}",
            row => (Read(row), row.GetString(4)),
            cancel) is [var found] ? found : null;

    /// <summary>One owner's jobs, or everyone's; newest first, since ids begin with the time.</summary>
    public Task<List<JobRecord>> ListAsync(string? owner, int limit, string? before, CancellationToken cancel) => sql.QueryAsync(
        $"""
        SELECT record, work, revision, owner FROM emcluster_jobs
        WHERE id < {before ?? "g"} AND ({owner is null} OR owner = {owner ?? ""}) ORDER BY id DESC LIMIT {limit}
        """,
        Read,
        cancel);

    public Task<List<JobRecord>> ListUnfinishedAsync(CancellationToken cancel) =>
        sql.QueryAsync($"SELECT record, work, revision, owner FROM emcluster_jobs WHERE finished IS NULL ORDER BY id", Read, cancel);

    public Task<List<string>> ListIdsAsync(CancellationToken cancel) =>
        sql.QueryAsync($"SELECT id FROM emcluster_jobs", row => row.GetString(0), cancel);

    public Task<List<string>> ListExpiredAsync(TimeSpan retention, CancellationToken cancel) => sql.QueryAsync(
        $"SELECT id FROM emcluster_jobs WHERE finished < {Now - (long)retention.TotalMilliseconds}", row => row.GetString(0), cancel);

    /// <summary>Adds the job, unless its key is taken or the queue is full.</summary>
    public Task InsertAsync(
        JobRecord record, string key, string fingerprint, UploadedFile[] files, int mostJobs, CancellationToken cancel) =>
        sql.ExecuteAsync(
            $"""
            INSERT INTO emcluster_jobs (id, request_key, fingerprint, manifest, record, work, owner)
            SELECT {record.Status.Id}, {key}, {fingerprint}, {Json(files)}, {Stored(record)}, {record.Work},
                nullif({record.Status.Owner ?? ""}, '')
            WHERE (SELECT count(*) FROM emcluster_jobs WHERE finished IS NULL) < {mostJobs}
            ON CONFLICT DO NOTHING
            """,
            cancel);

    /// <summary>Stores the next revision of an unfinished job, or of a finished one that is to be <paramref name="reopened"/>.</summary>
    public async Task<bool> UpdateAsync(JobRecord record, CancellationToken cancel, bool reopened = false) => await sql.ExecuteAsync(
        $"""
        UPDATE emcluster_jobs
        SET record = {Stored(record)}, work = {record.Work}, revision = revision + 1,
            finished = nullif({record.Status.Finished?.ToUnixTimeMilliseconds() ?? 0L}, 0)
        WHERE id = {record.Status.Id} AND revision = {record.Revision} AND (finished IS NOT NULL) = {reopened}
        """,
        cancel) > 0;

    /// <summary>Removes the row, and keeps the id for a day, so that a client can tell a job that was removed from a lost one.</summary>
    public async Task DeleteAsync(string id, CancellationToken cancel)
    {
        try
        {
            await sql.ExecuteAsync($"INSERT INTO emcluster_removed VALUES ({id}, {Now}) ON CONFLICT DO NOTHING", cancel);
        }
        catch (ClusterException)
        {
            // A full database has no room for the note, and deleting is how it gets some.
        }

        await sql.ExecuteAsync($"DELETE FROM emcluster_jobs WHERE id = {id}", cancel);
    }

    public async Task<bool> WasRemovedAsync(string id, CancellationToken cancel) =>
        await sql.QueryAsync($"SELECT 1 FROM emcluster_removed WHERE id = {id}", _ => true, cancel) is [_];

    public Task ForgetRemovalsAsync(long before, CancellationToken cancel) =>
        sql.ExecuteAsync($"DELETE FROM emcluster_removed WHERE removed < {before}", cancel);

    public async Task<UploadedFile[]?> ManifestAsync(string id, CancellationToken cancel) => (await sql.QueryAsync(
        $"SELECT manifest FROM emcluster_jobs WHERE id = {id}",
        row => JsonSerializer.Deserialize<UploadedFile[]>(row.GetString(0), JsonSerializerOptions.Web),
        cancel)).SingleOrDefault();

    private static string Json<T>(T value) => JsonSerializer.Serialize(value, JsonSerializerOptions.Web);

    // The stored status lists no files, since a node of release 1 would serve each as an empty one.
    private static string Stored(JobRecord record) => Json(record with { Status = record.Status with { Files = [], FileDetails = [] } });

    private static JobRecord Read(DbDataReader row)
    {
        var record = JsonSerializer.Deserialize<JobRecord>(row.GetString(0), JsonSerializerOptions.Web)!;
        var status = record.Status with
        {
            Owner = row.IsDBNull(3) ? null : row.GetString(3),
            Files = record.Results is [] ? record.Status.Files : Array.ConvertAll(record.Results, file => file.Name),
            FileDetails = Array.ConvertAll(record.Results, file => file.Describe()),
        };
        return record with { Status = status, Work = row.GetInt32(1), Revision = row.GetInt64(2) };
    }
}
