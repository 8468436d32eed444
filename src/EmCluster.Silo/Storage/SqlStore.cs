using System.Runtime.CompilerServices;
using EmCluster.Client;

namespace EmCluster.Silo.Storage;

/// <summary>The store of a server, in SQLite or PostgreSQL.</summary>
internal sealed class SqlStore(Sql sql) : IJobStore
{
    private readonly JobTable jobs = new(sql);

    public Task<JobRecord?> FindAsync(string id, CancellationToken cancel) => jobs.FindAsync(id, cancel);

    public Task<bool> UpdateAsync(JobRecord record, CancellationToken cancel) => jobs.UpdateAsync(record, cancel);

    public async Task<bool> DiscardWorkAsync(string id, CancellationToken cancel) =>
        await sql.ExecuteAsync($"DELETE FROM emcluster_pieces WHERE job = {id}", cancel) > 0;

    public JobDefinition Load(string id, CancellationToken cancel) =>
        jobs.Load(id, jobs.ManifestAsync(id, cancel).GetAwaiter().GetResult() ?? throw Ended(id), cancel);

    public async Task<IReadOnlyList<Slot>> ListLatestRoundAsync(string id, CancellationToken cancel) => await sql.QueryAsync(
        $"""
        SELECT round, grp, block FROM emcluster_pieces
        WHERE job = {id} AND round = (SELECT max(round) FROM emcluster_pieces WHERE job = {id})
        """,
        row => new Slot(row.GetInt32(0), row.GetInt32(1), row.GetInt32(2)),
        cancel);

    public byte[] Read(string id, Slot slot, CancellationToken cancel)
    {
        var reading = sql.QueryAsync(
            $"SELECT bytes FROM emcluster_pieces WHERE job = {id} AND round = {slot.Round} AND grp = {slot.Group} AND block = {slot.Block}",
            row => row.GetFieldValue<byte[]>(0),
            cancel);
        return reading.GetAwaiter().GetResult() is [var bytes] ? bytes
            : FindAsync(id, cancel).GetAwaiter().GetResult() is { Status.IsFinished: false }
                ? throw new InvalidDataException($"The database lacks {slot}.")
                : throw Ended(id);
    }

    public IReadOnlyList<(Slot Slot, byte[] Bytes)> ReadAhead(string id, Slot piece, int groups, int mostBytes, CancellationToken cancel) =>
        sql.QueryAsync(
            $"""
            SELECT grp, bytes FROM emcluster_pieces
            WHERE job = {id} AND round = {piece.Round} AND grp > {piece.Group} AND grp <= {piece.Group + groups}
                AND block = -1 AND length(bytes) <= {mostBytes}
            """,
            row => (Slot.Piece(piece.Round, row.GetInt32(0)), row.GetFieldValue<byte[]>(1)),
            cancel).GetAwaiter().GetResult();

    public Task SaveAsync(string id, IReadOnlyList<(Slot Slot, byte[] Bytes)> work, CancellationToken cancel)
    {
        // One statement, so one commit; only the job's id and the bytes need be parameters.
        var rows = work.Select(
            (item, i) => FormattableString.Invariant($"({{0}}, {item.Slot.Round}, {item.Slot.Group}, {item.Slot.Block}, {{{i + 1}}})"));
        var statement = $$"""
            INSERT INTO emcluster_pieces SELECT * FROM (VALUES {{string.Join(", ", rows)}}) AS work
            WHERE EXISTS (SELECT 1 FROM emcluster_jobs WHERE id = {0} AND finished IS NULL)
            ON CONFLICT DO NOTHING
            """;
        return sql.ExecuteAsync(FormattableStringFactory.Create(statement, [id, .. work.Select(item => item.Bytes)]), cancel);
    }

    public Stream CreateResult(string id, string edition, string name, CancellationToken cancel) =>
        new ChunkWriter((number, chunk) => jobs.WriteChunkAsync(id, JobTable.ResultFile(edition, name), number, chunk, cancel));

    private static OperationCanceledException Ended(string id) => new($"Job {id} has ended.");
}
