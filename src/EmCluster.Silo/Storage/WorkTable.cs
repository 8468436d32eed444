using System.Runtime.CompilerServices;
using EmCluster.Silo.Storage.Objects;

namespace EmCluster.Silo.Storage;

/// <summary>The plans, shares and pieces of unfinished jobs. Each has a row, whose bytes may lie in the external store.</summary>
internal sealed class WorkTable(Sql sql, JobObjects objects)
{
    /// <summary>Below this, a request to the external store costs more than the bytes do in the database.</summary>
    private const int LargestInline = 16 << 10;

    private const int Version = WorkVersion.Current;

    public async Task<IReadOnlyList<Slot>> ListAsync(string id, CancellationToken cancel) => await sql.QueryAsync(
        $"SELECT round, grp, block FROM emcluster_work WHERE job = {id} AND work = {Version}",
        row => new Slot(row.GetInt32(0), row.GetInt32(1), row.GetInt32(2)),
        cancel);

    /// <summary>Null if the work is missing or damaged.</summary>
    public async Task<byte[]?> ReadAsync(string id, Slot slot, CancellationToken cancel)
    {
        var rows = await sql.QueryAsync(
            $"""
            SELECT checksum, bytes FROM emcluster_work
            WHERE job = {id} AND work = {Version} AND round = {slot.Round} AND grp = {slot.Group} AND block = {slot.Block}
            """,
            row => (Checksum: row.GetInt64(0), Bytes: row.IsDBNull(1) ? null : row.GetFieldValue<byte[]>(1)),
            cancel);
        if (rows is not [var (checksum, inline)])
        {
            return null;
        }

        var bytes = inline ?? await objects.GetAsync(KeyOf(id, slot, checksum), cancel);
        return bytes is not null && Crc.Of(bytes) == checksum ? bytes : null;
    }

    public async Task<IReadOnlyList<(Slot Slot, byte[] Bytes)>> ReadAheadAsync(
        string id, Slot piece, int groups, int mostBytes, CancellationToken cancel)
    {
        var rows = await sql.QueryAsync(
            $"""
            SELECT grp, checksum, bytes FROM emcluster_work
            WHERE job = {id} AND work = {Version} AND round = {piece.Round} AND grp > {piece.Group} AND grp <= {piece.Group + groups}
                AND block = -1 AND length(bytes) <= {mostBytes}
            """,
            row => (Group: row.GetInt32(0), Checksum: row.GetInt64(1), Bytes: row.GetFieldValue<byte[]>(2)),
            cancel);
        return [.. rows.Where(row => Crc.Of(row.Bytes) == row.Checksum).Select(row => (Slot.Piece(piece.Round, row.Group), row.Bytes))];
    }

    public async Task SaveAsync(string id, IReadOnlyList<(Slot Slot, byte[] Bytes)> work, CancellationToken cancel)
    {
        // One statement, so one commit; only the job's id and the bytes need be parameters.
        List<object> values = [id];
        List<string> rows = [];
        List<Task> uploads = [];
        foreach (var (slot, bytes) in work)
        {
            var checksum = Crc.Of(bytes);
            var cell = "CAST(NULL AS BYTEA)";
            if (objects.IsExternal && bytes.Length > LargestInline)
            {
                uploads.Add(objects.PutAsync(KeyOf(id, slot, checksum), bytes, durable: false, cancel));
            }
            else
            {
                cell = $"{{{values.Count}}}";
                values.Add(bytes);
            }

            rows.Add(FormattableString.Invariant($"({{0}}, {Version}, {slot.Round}, {slot.Group}, {slot.Block}, {checksum}, {cell})"));
        }

        await Task.WhenAll(uploads);
        var statement = $$"""
            INSERT INTO emcluster_work SELECT * FROM (VALUES {{string.Join(", ", rows)}}) AS finished
            WHERE EXISTS (SELECT 1 FROM emcluster_jobs WHERE id = {0} AND finished IS NULL)
            ON CONFLICT DO NOTHING
            """;
        await sql.ExecuteAsync(FormattableStringFactory.Create(statement, [.. values]), cancel);
    }

    public Task ForgetAsync(string id, Slot slot, CancellationToken cancel) => sql.ExecuteAsync(
        $"""
        DELETE FROM emcluster_work
        WHERE job = {id} AND work = {Version} AND round = {slot.Round} AND grp = {slot.Group} AND block = {slot.Block}
        """,
        cancel);

    public Task DiscardRoundsAsync(string id, int first, CancellationToken cancel) =>
        sql.ExecuteAsync($"DELETE FROM emcluster_work WHERE job = {id} AND round >= {first}", cancel);

    /// <summary>False if the job had no work of an earlier version. That of release 1 has a table of its own.</summary>
    public async Task<bool> DiscardEarlierAsync(string id, CancellationToken cancel) =>
        await sql.ExecuteAsync($"DELETE FROM emcluster_pieces WHERE job = {id}", cancel)
            + await sql.ExecuteAsync($"DELETE FROM emcluster_work WHERE job = {id} AND work < {Version}", cancel) > 0;

    /// <summary>Removes the work of jobs that have ended, which nodes that were lost at the wrong moment have left behind.</summary>
    public async Task TidyAsync(CancellationToken cancel)
    {
        await sql.ExecuteAsync(
            $"DELETE FROM emcluster_pieces WHERE job NOT IN (SELECT id FROM emcluster_jobs WHERE finished IS NULL)", cancel);
        await sql.ExecuteAsync(
            $"DELETE FROM emcluster_work WHERE job NOT IN (SELECT id FROM emcluster_jobs WHERE finished IS NULL)", cancel);
    }

    // The checksum is in the name, so that a node with another kind of processor cannot replace what a row stands for.
    private static ObjectKey KeyOf(string id, Slot slot, long checksum) =>
        new(id, FormattableString.Invariant($"work-{Version}_{slot.Round}_{slot.Group}_{slot.Block}_{checksum:x8}"), 0);
}
