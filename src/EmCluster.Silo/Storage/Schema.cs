using System.Runtime.CompilerServices;

namespace EmCluster.Silo.Storage;

/// <summary>The tables. A released step is never edited: a change is a further step, and the version is the number of steps.</summary>
internal static class Schema
{
    public static IReadOnlyList<Step> Steps { get; } =
    [
        new(
            """
            CREATE TABLE emcluster_jobs (
                id TEXT PRIMARY KEY, request_key TEXT NOT NULL UNIQUE, fingerprint TEXT NOT NULL,
                manifest TEXT NOT NULL, record TEXT NOT NULL, finished BIGINT);
            CREATE INDEX emcluster_jobs_finished ON emcluster_jobs (finished);
            CREATE TABLE emcluster_pieces (
                job TEXT NOT NULL, round INTEGER NOT NULL, grp INTEGER NOT NULL, block INTEGER NOT NULL, bytes BYTEA NOT NULL,
                PRIMARY KEY (job, round, grp, block));
            CREATE TABLE emcluster_chunks (
                job TEXT NOT NULL, file TEXT NOT NULL, number INTEGER NOT NULL, written BIGINT NOT NULL, bytes BYTEA NOT NULL,
                PRIMARY KEY (job, file, number));
            """,
            PostgresOnly: """
            ALTER TABLE emcluster_pieces ALTER bytes SET STORAGE EXTERNAL;
            ALTER TABLE emcluster_chunks ALTER bytes SET STORAGE EXTERNAL;
            CREATE TABLE emcluster_members (address TEXT PRIMARY KEY, version INTEGER NOT NULL, alive BIGINT NOT NULL, entry TEXT NOT NULL);
            CREATE TABLE emcluster_membership (version INTEGER NOT NULL);
            INSERT INTO emcluster_membership VALUES (0);
            """),
    ];

    /// <summary>Applies the steps that the database lacks, all or none. Nodes that start together take turns.</summary>
    public static void Migrate(Database database, IReadOnlyList<Step> steps) =>
        new Sql(database, TimeSpan.FromSeconds(3))
            .TransactAsync(session => MigrateAsync(session, steps, database is PostgresDatabase), CancellationToken.None)
            .GetAwaiter().GetResult();

    private static async Task<bool> MigrateAsync(Session session, IReadOnlyList<Step> steps, bool postgres)
    {
        if (postgres)
        {
            await session.ExecuteAsync($"SELECT pg_advisory_xact_lock(hashtext('emcluster_schema'))");
        }

        await session.ExecuteAsync($"CREATE TABLE IF NOT EXISTS emcluster_schema (version INTEGER PRIMARY KEY)");
        var version = (await session.QueryAsync($"SELECT coalesce(max(version), 0) FROM emcluster_schema", row => row.GetInt32(0)))[0];
        if (version > steps.Count)
        {
            throw new IOException(
                $"The database has schema version {version}, and this EmCluster knows only {steps.Count}. " +
                "Install a newer EmCluster, or use another database.");
        }

        foreach (var step in steps.Skip(version))
        {
            await session.ExecuteAsync(FormattableStringFactory.Create(postgres ? step.Both + step.PostgresOnly : step.Both));
            await session.ExecuteAsync($"INSERT INTO emcluster_schema VALUES ({++version})");
        }

        return true;
    }

    internal sealed record Step(string Both, string PostgresOnly = "");
}
