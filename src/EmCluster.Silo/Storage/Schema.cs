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

        // Nodes of release 1 run on through this step, with their work in emcluster_pieces. They never raise a revision, so the
        // trigger lets them cancel a job of a later release, but not coordinate it.
        new(
            """
            ALTER TABLE emcluster_jobs ADD work INTEGER NOT NULL DEFAULT 1;
            ALTER TABLE emcluster_jobs ADD revision BIGINT NOT NULL DEFAULT 0;
            ALTER TABLE emcluster_jobs ADD owner TEXT;
            ALTER TABLE emcluster_chunks ADD checksum BIGINT;
            CREATE TABLE emcluster_work (
                job TEXT NOT NULL, work INTEGER NOT NULL, round INTEGER NOT NULL, grp INTEGER NOT NULL, block INTEGER NOT NULL,
                checksum BIGINT NOT NULL, bytes BYTEA, PRIMARY KEY (job, work, round, grp, block));
            CREATE TABLE emcluster_removed (id TEXT PRIMARY KEY, removed BIGINT NOT NULL);
            CREATE TABLE emcluster_settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
            """,
            PostgresOnly: """
            ALTER TABLE emcluster_work ALTER bytes SET STORAGE EXTERNAL;
            ALTER TABLE emcluster_membership ADD id INTEGER NOT NULL DEFAULT 1 PRIMARY KEY;
            CREATE FUNCTION emcluster_ignore() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
            CREATE TRIGGER emcluster_fence BEFORE UPDATE ON emcluster_jobs FOR EACH ROW
                WHEN (OLD.work > 1 AND NEW.revision = OLD.revision AND NEW.record NOT LIKE '%"state":"cancelled"%')
                EXECUTE FUNCTION emcluster_ignore();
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

        // Even IF NOT EXISTS needs the right to create, which the role of a node may lack.
        if (!postgres || await session.QueryAsync($"SELECT to_regclass('emcluster_schema') IS NULL", row => row.GetBoolean(0)) is [true])
        {
            await session.ExecuteAsync($"CREATE TABLE IF NOT EXISTS emcluster_schema (version INTEGER PRIMARY KEY)");
        }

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
