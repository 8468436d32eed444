using System.Data.Common;
using System.Globalization;
using System.Text.Json;

namespace EmCluster.Silo.Storage;

/// <summary>Orleans' table of who is in the cluster. A database holds one cluster; a row's etag is the version that wrote it.</summary>
internal sealed class PostgresMembership : IMembershipTable, IDisposable
{
    private readonly PostgresDatabase connections;
    private readonly Sql sql;

    public PostgresMembership(Database database)
    {
        connections = ((PostgresDatabase)database).Reserve(2);
        sql = new(connections, TimeSpan.FromSeconds(10));
    }

    public Task InitializeMembershipTable(bool tryInitTableVersion) => Task.CompletedTask;

    public Task DeleteMembershipTableEntries(string clusterId) => sql.ExecuteAsync($"DELETE FROM emcluster_members", default);

    public async Task CleanupDefunctSiloEntries(DateTimeOffset beforeDate)
    {
        foreach (var (entry, _) in (await ReadAll()).Members)
        {
            var lastHeard = (entry.SuspectTimes ?? []).Select(vote => vote.Item2).Append(entry.IAmAliveTime).Append(entry.StartTime).Max();
            if (entry.Status == SiloStatus.Dead && lastHeard < beforeDate.UtcDateTime)
            {
                await sql.ExecuteAsync($"DELETE FROM emcluster_members WHERE address = {Address(entry)}", default);
            }
        }
    }

    public async Task<MembershipTableData> ReadRow(SiloAddress key)
    {
        var all = await ReadAll();
        return all.TryGet(key) is { } row ? new(row, all.Version) : new(all.Version);
    }

    public async Task<MembershipTableData> ReadAll()
    {
        // One statement, so that the rows and the version are of one moment.
        var rows = await sql.QueryAsync(
            $"SELECT t.version, m.version, m.address, m.alive, m.entry FROM emcluster_membership t LEFT JOIN emcluster_members m ON true",
            row => (Version: row.GetInt32(0), Member: row.IsDBNull(1) ? null : Tuple.Create(ReadEntry(row), Etag(row.GetInt32(1)))),
            default);
        return new(
            [.. rows.Select(row => row.Member).OfType<Tuple<MembershipEntry, string>>()], new(rows[0].Version, Etag(rows[0].Version)));
    }

    public Task<bool> InsertRow(MembershipEntry entry, TableVersion tableVersion) => ChangeAsync(
        tableVersion,
        $"""
        INSERT INTO emcluster_members VALUES ({Address(entry)}, {tableVersion.Version}, {entry.IAmAliveTime.Ticks}, {Json(entry)})
        ON CONFLICT DO NOTHING
        """);

    public Task<bool> UpdateRow(MembershipEntry entry, string etag, TableVersion tableVersion) => ChangeAsync(
        tableVersion,
        $"""
        UPDATE emcluster_members
        SET version = {tableVersion.Version}, alive = greatest(alive, {entry.IAmAliveTime.Ticks}), entry = {Json(entry)}
        WHERE address = {Address(entry)} AND version::text = {etag}
        """);

    public Task UpdateIAmAlive(MembershipEntry entry) => sql.ExecuteAsync(
        $"UPDATE emcluster_members SET alive = greatest(alive, {entry.IAmAliveTime.Ticks}) WHERE address = {Address(entry)}", default);

    public void Dispose() => connections.Dispose();

    private static string Etag(int version) => version.ToString(CultureInfo.InvariantCulture);

    private static string Address(MembershipEntry entry) => entry.SiloAddress.ToParsableString();

    private static string Json(MembershipEntry entry) => JsonSerializer.Serialize(
        new StoredMember(
            entry.Status.ToString(), entry.ProxyPort, entry.HostName, entry.SiloName, entry.StartTime,
            [.. (entry.SuspectTimes ?? []).Select(vote => new Vote(vote.Item1.ToParsableString(), vote.Item2))]),
        JsonSerializerOptions.Web);

    private static MembershipEntry ReadEntry(DbDataReader row)
    {
        var stored = JsonSerializer.Deserialize<StoredMember>(row.GetString(4), JsonSerializerOptions.Web)!;
        return new()
        {
            SiloAddress = SiloAddress.FromParsableString(row.GetString(2)),
            IAmAliveTime = new(row.GetInt64(3), DateTimeKind.Utc),
            Status = Enum.Parse<SiloStatus>(stored.Status),
            ProxyPort = stored.GatewayPort,
            HostName = stored.Host,
            SiloName = stored.Name,
            StartTime = stored.Started,
            SuspectTimes = [.. stored.Votes.Select(vote => Tuple.Create(SiloAddress.FromParsableString(vote.By), vote.At))],
        };
    }

    /// <summary>Makes the change only if nobody has changed the table since the caller read it.</summary>
    private Task<bool> ChangeAsync(TableVersion next, FormattableString change) => sql.TransactAsync(
        async session =>
            await session.ExecuteAsync(
                $"UPDATE emcluster_membership SET version = {next.Version} WHERE version::text = {next.VersionEtag}") == 1
            && await session.ExecuteAsync(change) == 1,
        default);

    private sealed record StoredMember(string Status, int GatewayPort, string Host, string Name, DateTime Started, Vote[] Votes);

    private sealed record Vote(string By, DateTime At);
}
