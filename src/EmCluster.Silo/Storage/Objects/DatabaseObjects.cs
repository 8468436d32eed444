namespace EmCluster.Silo.Storage.Objects;

/// <summary>Objects as rows. Those of release 1 have no checksum.</summary>
internal sealed class DatabaseObjects(Sql sql) : IObjectStore
{
    public Task PutAsync(ObjectKey key, byte[] bytes, bool durable, CancellationToken cancel) => sql.ExecuteAsync(
        $"""
        INSERT INTO emcluster_chunks (job, file, number, written, bytes, checksum)
        VALUES ({key.Job}, {key.File}, {key.Number}, {JobTable.Now}, {bytes}, {(long)Crc.Of(bytes)})
        ON CONFLICT DO NOTHING
        """,
        cancel);

    public async Task<byte[]?> GetAsync(ObjectKey key, CancellationToken cancel) => (await sql.QueryAsync(
        $"SELECT bytes, checksum FROM emcluster_chunks WHERE job = {key.Job} AND file = {key.File} AND number = {key.Number}",
        row => row.GetFieldValue<byte[]>(0) is var bytes && (row.IsDBNull(1) || row.GetInt64(1) == Crc.Of(bytes)) ? bytes : null,
        cancel)).SingleOrDefault();

    public async Task DeleteAsync(string job, IReadOnlySet<string> keptFiles, CancellationToken cancel)
    {
        if (keptFiles.Count == 0)
        {
            await sql.ExecuteAsync($"DELETE FROM emcluster_chunks WHERE job = {job}", cancel);
            return;
        }

        var files = await sql.QueryAsync($"SELECT DISTINCT file FROM emcluster_chunks WHERE job = {job}", row => row.GetString(0), cancel);
        foreach (var file in files.Except(keptFiles))
        {
            await sql.ExecuteAsync($"DELETE FROM emcluster_chunks WHERE job = {job} AND file = {file}", cancel);
        }
    }

    public Task<List<string>> ListJobsAsync(CancellationToken cancel) =>
        sql.QueryAsync($"SELECT DISTINCT job FROM emcluster_chunks", row => row.GetString(0), cancel);

    /// <summary>The length of a file of release 1, which recorded none; null if a chunk before its last is missing.</summary>
    public async Task<long?> MeasureAsync(string job, string file, CancellationToken cancel) => (await sql.QueryAsync(
        $"SELECT sum(length(bytes)) FROM emcluster_chunks WHERE job = {job} AND file = {file} GROUP BY job HAVING count(*) > max(number)",
        row => (long?)row.GetInt64(0),
        cancel)).SingleOrDefault();
}
