using EmCluster.Silo.Storage;
using Npgsql;

namespace EmCluster.Cli.Tests.Cluster;

/// <summary>A PostgreSQL server of the test's own, on loopback.</summary>
internal sealed class PostgresServer : IDisposable
{
    private readonly ScratchFolder folder;

    /// <summary>A new server; or a standby, on a given port, of the one that a connection string leads to.</summary>
    public PostgresServer(int? port = null, string? primary = null)
    {
        Repository.SkipUnless(Script.OnPath("pg_ctl") is not null || Directory.Exists("/usr/lib/postgresql"), "PostgreSQL");
        folder = new();
        Port = port ?? FreePort.Next();
        if (primary is not null)
        {
            var source = new NpgsqlConnectionStringBuilder(primary);
            Script.Run("deploy/postgres.sh", "copy", folder.Root, $"{source.Port}", source.Password!);
        }

        Connection = Start();
    }

    public int Port { get; }

    public string Connection { get; }

    public string Start() => Script.Run("deploy/postgres.sh", "start", folder.Root, $"{Port}");

    public void Crash() => Script.Run("deploy/postgres.sh", "crash", folder.Root);

    public void Promote() => Script.Run("deploy/postgres.sh", "promote", folder.Root);

    /// <summary>Runs statements as the owner, and returns the first value of the answer.</summary>
    public object? Execute(string statements, params object[] values)
    {
        using var connection = new NpgsqlConnection(Connection + ";Pooling=false");
        connection.Open();
        using var command = new NpgsqlCommand(statements, connection);
        Array.ForEach(values, value => command.Parameters.Add(new() { Value = value }));
        return command.ExecuteScalar();
    }

    /// <summary>Makes release 1's tables, and fills them from its SQLite file. It wrote the same rows to both databases.</summary>
    public void Restore(StoredRelease release)
    {
        Execute($"{Schema.Steps[0].Both} {Schema.Steps[0].PostgresOnly}");
        Execute("CREATE TABLE emcluster_schema (version INTEGER PRIMARY KEY); INSERT INTO emcluster_schema VALUES (1)");
        using var source = new Microsoft.Data.Sqlite.SqliteConnection($"Data Source={release.Folder["emcluster.db"]};Pooling=false");
        using var target = NpgsqlDataSource.Create(Connection);
        source.Open();
        foreach (var table in new[] { "emcluster_jobs", "emcluster_pieces", "emcluster_chunks" })
        {
            using var query = source.CreateCommand();
            query.CommandText = $"SELECT * FROM {table}";
            using var row = query.ExecuteReader();
            var columns = Enumerable.Range(0, row.FieldCount).ToList();
            while (row.Read())
            {
                var values = string.Join(", ", columns.Select(i => $"${i + 1}"));
                using var insert = target.CreateCommand($"INSERT INTO {table} VALUES ({values})");
                columns.ForEach(i => insert.Parameters.Add(new() { Value = row[i] }));
                insert.ExecuteNonQuery();
            }
        }
    }

    public void Dispose()
    {
        if (File.Exists(folder["data/postmaster.pid"]))
        {
            Crash();
        }

        folder.Dispose();
    }
}
