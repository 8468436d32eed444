using EmCluster.Client;
using EmCluster.Client.S3;
using EmCluster.Silo.Storage.Objects;

namespace EmCluster.Silo.Storage;

/// <summary>A node's database and external store: opens them, hands out the stores over them, and probes them.</summary>
internal sealed class ServerStorage : IDisposable
{
    private const string ProbeJob = "probe";

    private readonly IExternalStore? external;
    private readonly StorageHealth health;
    private readonly Sql sql;
    private readonly SqlStore once;

    public ServerStorage(Database database, EmClusterOptions options, StorageHealth health)
    {
        this.health = health;
        external = options.Store is { } location ? Open(location) : null;
        sql = new(database, new Patience(TimeSpan.Zero, health));
        once = new(database, external, new(TimeSpan.Zero, health));
        ForJobs = new(database, external, new(Timeout.InfiniteTimeSpan, health));
        ForClients = new(database, external, new(ClientPatience, health));
        RegisterAsync(new(database, ClientPatience)).GetAwaiter().GetResult();
    }

    /// <summary>How long a request waits out an outage.</summary>
    public static TimeSpan ClientPatience { get; } = TimeSpan.FromSeconds(5);

    public SqlStore ForJobs { get; }

    public SqlStore ForClients { get; }

    /// <summary>Tries whether the node could store work, and tells its health. Only in trouble is anything written.</summary>
    public async Task ProbeAsync(CancellationToken cancel)
    {
        var limit = TimeSpan.FromSeconds(10);
        try
        {
            await TryAsync(health.Trouble, cancel).WaitAsync(limit, cancel);
        }
        catch (TimeoutException) when (health.TimeSinceAnswer < limit / 2)
        {
            // The probe only waits its turn for a connection. Calling that an outage would have the node's work done twice.
        }
        catch (TimeoutException)
        {
            health.Report(new(health.Trouble?.Subject ?? Outage.OfDatabase, OutageKind.Unavailable, "it does not answer in time"));
        }
        catch (ClusterException)
        {
            // The health has been told.
        }
        catch (System.Data.Common.DbException error)
        {
            health.Report(Outage.Of(Outage.OfDatabase, OutageKind.Unavailable, error));
        }
    }

    public void Dispose() => (external as IDisposable)?.Dispose();

    private static IExternalStore Open(string location)
    {
        try
        {
            IExternalStore store = S3Path.IsUrl(location) ? new S3Objects(S3Path.Parse(location))
                : location.Contains("://", StringComparison.Ordinal)
                    ? throw new InputException(location, "this kind of store is not known", "Give s3://BUCKET/PREFIX, or a folder")
                : new FolderObjects(location);
            store.PutAsync(new(ProbeJob, ProbeJob, 0), [], durable: false, default).GetAwaiter().GetResult();
            return store;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException || S3Connection.IsFault(error))
        {
            var mend = S3Path.IsUrl(location) ? S3Connection.Mend : "Check that the folder is mounted and can be written to";
            throw new IOException($"Cannot use the store {location} ({error.Message.TrimEnd('.')}). {mend}.", error);
        }
    }

    private static async Task<string?> StoreOfClusterAsync(Sql sql, CancellationToken cancel) =>
        (await sql.QueryAsync($"SELECT value FROM emcluster_settings WHERE name = 'store'", row => row.GetString(0), cancel))
            .SingleOrDefault();

    private static string OtherStore(string location) => $"the cluster keeps its files in {location}, so give this node that --store";

    /// <summary>The first node with an external store makes it the cluster's. A node with another would find nothing in it.</summary>
    private async Task RegisterAsync(Sql patient)
    {
        if (external is not null)
        {
            await patient.ExecuteAsync(
                $"INSERT INTO emcluster_settings VALUES ('store', {external.Location}) ON CONFLICT DO NOTHING", default);
        }

        if (await StoreOfClusterAsync(patient, default) is { } location && location != external?.Location)
        {
            throw new IOException(
                $"This node cannot join: {OtherStore(location)}. If the files have moved, first delete the row of emcluster_settings.");
        }
    }

    private async Task TryAsync(Outage? trouble, CancellationToken cancel)
    {
        // This changes no row, but is refused by a database that is read-only or gives this role too few rights.
        await sql.ExecuteAsync($"UPDATE emcluster_jobs SET owner = NULL WHERE 1 = 0", cancel);
        if (await StoreOfClusterAsync(sql, cancel) is { } location && location != external?.Location)
        {
            health.Report(new(Outage.OfStore, OutageKind.Refused, OtherStore(location)));
            return;
        }

        if (trouble is { Kind: OutageKind.Full } or { Subject: Outage.OfStore })
        {
            IObjectStore troubled = trouble.Subject == Outage.OfStore ? once.Objects : once.Objects.InDatabase;
            var key = new ObjectKey(ProbeJob, $"{Guid.NewGuid():N}", 0);
            await troubled.PutAsync(key, new byte[ChunkWriter.ChunkBytes], durable: true, cancel);
            await troubled.DeleteAsync(ProbeJob, new HashSet<string>(), cancel);
        }

        health.ReportProbePassed();
    }
}
