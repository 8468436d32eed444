using EmCluster.Client;
using Npgsql;

namespace EmCluster.Silo.Storage;

internal sealed class PostgresDatabase : Database
{
    private readonly NpgsqlConnectionStringBuilder settings;
    private readonly NpgsqlDataSource source;

    private PostgresDatabase(NpgsqlConnectionStringBuilder settings) =>
        (this.settings, source) = (settings, NpgsqlDataSource.Create(settings));

    /// <summary>Connects, and brings the schema up to date.</summary>
    public static PostgresDatabase Open(string connectionString)
    {
        var settings = Parse(connectionString);
        var database = new PostgresDatabase(settings);
        try
        {
            Schema.Migrate(database, Schema.Steps);
            return database;
        }
        catch (Exception error) when (error is NpgsqlException or ClusterException or System.Net.Sockets.SocketException)
        {
            database.Dispose();
            throw new IOException(
                $"Cannot use the database {settings.Database} at {settings.Host}:{settings.Port} ({error.Message.TrimEnd('.')}). " +
                (error.Message.Contains(PostgresErrorCodes.InsufficientPrivilege, StringComparison.Ordinal)
                    ? "Run `emcluster serve --migrate` once as the tables' owner, and let this role read and write them."
                    : "Check that PostgreSQL is running, that the database exists, and the user and password."),
                error);
        }
    }

    /// <summary>A few connections that no queue of results can hold up.</summary>
    public PostgresDatabase Reserve(int connections) =>
        new(new(settings.ConnectionString) { MinPoolSize = 0, MaxPoolSize = connections, CommandTimeout = 10 });

    public override async Task<T> ConnectAsync<T>(bool writes, Func<Session, Task<T>> work, CancellationToken cancel)
    {
        try
        {
            await using var connection = await source.OpenConnectionAsync(cancel);
            return await work(new(connection, cancel));
        }
        catch (PostgresException error) when (error.SqlState == PostgresErrorCodes.ReadOnlySqlTransaction)
        {
            // The pool may lead to a server that is no longer the primary.
            source.Clear();
            throw;
        }
    }

    public override Outage? Diagnose(Exception error) => KindOf(error) is { } kind ? Outage.Of(Outage.OfDatabase, kind, error) : null;

    public override void Dispose() => source.Dispose();

    // A standby that is about to be promoted refuses writes for a while, and a restarted container's name may not resolve.
    private static OutageKind? KindOf(Exception error) => error switch
    {
        PostgresException { SqlState: PostgresErrorCodes.DiskFull } => OutageKind.Full,
        PostgresException { SqlState: ['2', '8', ..] or PostgresErrorCodes.InsufficientPrivilege } => OutageKind.Refused,
        PostgresException { IsTransient: true } or PostgresException { SqlState: PostgresErrorCodes.ReadOnlySqlTransaction } =>
            OutageKind.Unavailable,
        PostgresException => null,

        // With several hosts, the fault of each is wrapped.
        NpgsqlException { InnerException: AggregateException { InnerExceptions: var faults } }
            when faults.Any(fault => KindOf(fault) == OutageKind.Refused) => OutageKind.Refused,
        NpgsqlException or System.Net.Sockets.SocketException => OutageKind.Unavailable,
        _ => null,
    };

    private static NpgsqlConnectionStringBuilder Parse(string connectionString)
    {
        const string Defaults = "Application Name=emcluster;Maximum Pool Size=16;Timeout=15;Command Timeout=600;Tcp Keepalive=true;" +
            "Tcp Keepalive Time=15;Tcp Keepalive Interval=5;GSS Encryption Mode=Disable;No Reset On Close=true;Host Recheck Seconds=1;";
        try
        {
            var settings = new NpgsqlConnectionStringBuilder(Defaults + connectionString);
            if (settings.Host?.Contains(',') == true)
            {
                // A standby would answer with the past.
                settings.TargetSessionAttributes ??= "primary";
            }

            return string.IsNullOrEmpty(settings.Host) ? throw new ArgumentException("No host.") : settings;
        }
        catch (ArgumentException)
        {
            // Neither the string nor the parser's message is shown, since they may hold a password.
            throw new InputException(
                "the database", "this is not a connection string", "Write it as Host=…;Database=…;Username=…;Password=…");
        }
    }
}
