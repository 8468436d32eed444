using System.Globalization;

namespace EmCluster.Cli.Tests.Cluster;

/// <summary>A primary and a streaming standby that lags by 0.3 s, on two ports that they take in turn.</summary>
internal sealed class ReplicatedPostgres : IDisposable
{
    private const string Position = "SELECT coalesce(pg_last_wal_receive_lsn(), pg_last_wal_replay_lsn()) - '0/0'";

    private int sparePort = FreePort.Next();
    private PostgresServer primary = new();
    private PostgresServer? standby;
    private DelayingRelay? line;

    /// <summary>Names both servers.</summary>
    public string Connection => $"{primary.Connection};Host=127.0.0.1:{primary.Port},127.0.0.1:{sparePort}";

    public async Task AddStandbyAsync()
    {
        line = new(primary.Port);
        standby = await Task.Run(() => new PostgresServer(sparePort, $"{primary.Connection};Port={line.Port}"));
        await Wait.UntilAsync(
            () => primary.Execute("SELECT count(*) FROM pg_stat_replication WHERE state = 'streaming'") is 1L, "the standby to stream");
        line.Delay = TimeSpan.FromSeconds(0.3);
    }

    /// <summary>Crashes the primary and promotes the standby. Returns how many bytes of log, at least, were lost.</summary>
    public long FailOver()
    {
        var written = Convert.ToInt64(primary.Execute("SELECT pg_current_wal_flush_lsn() - '0/0'"), CultureInfo.InvariantCulture);
        line!.Dispose();
        primary.Dispose();
        var received = Convert.ToInt64(standby!.Execute(Position), CultureInfo.InvariantCulture);
        standby.Promote();
        sparePort = primary.Port;
        primary = standby;
        standby = null;
        return Math.Max(0, written - received);
    }

    public void Dispose()
    {
        standby?.Dispose();
        line?.Dispose();
        primary.Dispose();
    }
}
