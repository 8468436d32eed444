using Microsoft.Data.Sqlite;

namespace EmCluster.Silo.Storage;

internal sealed class SqliteDatabase : Database
{
    public const string FileName = "emcluster.db";
    private const int Busy = 5;
    private const int ReadOnly = 8;
    private const int DiskError = 10;
    private const int Full = 13;

    private readonly string connectionString;
    private readonly FileStream claim;

    // SQLite takes one writer at a time, and would make the others poll.
    private readonly SemaphoreSlim writer = new(1);

    private SqliteDatabase(string folder)
    {
        connectionString = new SqliteConnectionStringBuilder { DataSource = Path.GetFullPath(Path.Combine(folder, FileName)) }.ToString();
        Directory.CreateDirectory(folder);
        claim = new(Path.Combine(folder, "lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
    }

    // The log grows to the size of the largest deletion, and would stay so.
    public override FormattableString Shrinking => $"PRAGMA wal_checkpoint(TRUNCATE)";

    /// <summary>Claims the folder for this node, and brings the schema up to date.</summary>
    public static SqliteDatabase Open(string folder)
    {
        SqliteDatabase? database = null;
        try
        {
            database = new(folder);
            database.ConnectAsync(true, session => session.ExecuteAsync($"PRAGMA auto_vacuum = FULL; PRAGMA journal_mode = WAL"), default)
                .GetAwaiter().GetResult();
            Schema.Migrate(database, Schema.Steps);
            return database;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or SqliteException or Client.ClusterException)
        {
            database?.Dispose();
            var claimed = database is null && error is IOException && File.Exists(Path.Combine(folder, "lock"));
            throw new IOException(
                claimed
                    ? $"Another node is using {folder}. Give this one another folder, or give both a PostgreSQL database."
                    : $"Cannot keep jobs in {folder}: {error.Message}",
                error);
        }
    }

    public override async Task<T> ConnectAsync<T>(bool writes, Func<Session, Task<T>> work, CancellationToken cancel)
    {
        await (writes ? writer.WaitAsync(cancel) : Task.CompletedTask);
        try
        {
            using var connection = new SqliteConnection(connectionString);
            connection.Open();
            return await work(new(connection, cancel));
        }
        finally
        {
            if (writes)
            {
                writer.Release();
            }
        }
    }

    public override Outage? Diagnose(Exception error) => (error as SqliteException)?.SqliteErrorCode switch
    {
        Full => Outage.Of(Outage.OfDatabase, OutageKind.Full, error),
        Busy or ReadOnly or DiskError => Outage.Of(Outage.OfDatabase, OutageKind.Unavailable, error),
        _ => null,
    };

    public override void Dispose()
    {
        using var connection = new SqliteConnection(connectionString);
        SqliteConnection.ClearPool(connection);
        claim.Dispose();
    }
}
