using System.Net;
using System.Net.Sockets;
using EmCluster.Silo.Hosting;
using EmCluster.Silo.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace EmCluster.Silo.Tests;

public sealed class ServerLimitTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    private EmClusterOptions Jobs => new() { DataFolder = folder["store"], Threads = 1 };

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_full_queue_refuses_new_jobs_and_ended_jobs_expire_leaving_nothing()
    {
        await using var server = await TestServer.StartAsync(
            TestServer.Settings(Jobs with { MaxJobs = 1, Retention = TimeSpan.FromSeconds(1) }));
        using var client = server.Client();
        var job = RidgeJob.Write(folder, 50_000);
        var first = await client.SubmitAsync(job, "first", Cancel);
        await TestServer.AssertRefusedAsync(HttpStatusCode.TooManyRequests, () => client.SubmitAsync(job, "second", Cancel));
        Assert.Equal(first.Id, (await client.SubmitAsync(job, "first", Cancel)).Id);

        await client.DeleteAsync(first.Id, Cancel);
        await client.SubmitAsync(RidgeJob.Write(folder, 2), "second", Cancel);
        var sql = new Sql(server.Services.GetRequiredService<Database>(), TimeSpan.Zero);
        await Wait.UntilAsync(
            async () => await sql.QueryAsync(
                $"SELECT job FROM emcluster_chunks UNION SELECT job FROM emcluster_work UNION SELECT id FROM emcluster_jobs",
                row => row.GetString(0),
                Cancel) is [],
            "the job to expire");

        using var http = server.Http();
        http.DefaultRequestHeaders.Host = "elsewhere.test";
        Assert.Equal(HttpStatusCode.Forbidden, (await http.GetAsync("/v1/jobs", Cancel)).StatusCode);
    }

    [Theory]
    [InlineData("http://0.0.0.0:0", "EMCLUSTER_API_KEY")]
    [InlineData("http://*:0", "EMCLUSTER_API_KEY")]
    [InlineData("http://[::]:0", "EMCLUSTER_API_KEY")]
    [InlineData("https://127.0.0.1:0", "--certificate")]
    public void A_url_that_cannot_be_served_safely_is_refused(string url, string mend) =>
        Assert.Contains(mend, Assert.Throws<InputException>(TestServer.Settings(Jobs, url: url).Validate).Message);

    [Fact]
    public void A_silo_beyond_loopback_needs_mutual_TLS()
    {
        var settings = new NodeSettings { Jobs = Jobs, Urls = [], Keys = new("k"), SiloAddress = IPAddress.Any, GatewayPort = 30000 };
        Assert.Contains("--cluster-certificate", Assert.Throws<InputException>(settings.Validate).Message);
    }

    [Fact]
    public void A_port_in_use_is_named_with_its_flag()
    {
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        var settings = TestServer.Settings(Jobs, url: $"http://{taken.LocalEndpoint}");
        Assert.Matches($"{taken.LocalEndpoint}: the port is in use.*--urls", Assert.Throws<IOException>(settings.Validate).Message);
    }

    [Fact]
    public void Two_nodes_cannot_share_a_data_folder()
    {
        using var first = SqliteDatabase.Open(folder.Root);
        Assert.Contains("Another node", Assert.Throws<IOException>(() => SqliteDatabase.Open(folder.Root)).Message);
    }

    [Fact]
    public void A_schema_is_migrated_once_and_then_refused_by_older_code()
    {
        using (var database = SqliteDatabase.Open(folder.Root))
        {
            Schema.Step[] newer = [.. Schema.Steps, new("ALTER TABLE emcluster_jobs ADD colour TEXT")];
            Schema.Migrate(database, newer);
            Schema.Migrate(database, newer);
        }

        Assert.Contains("Install a newer EmCluster", Assert.Throws<IOException>(() => SqliteDatabase.Open(folder.Root)).Message);
    }

    [Fact]
    public void A_bad_connection_string_is_not_echoed() =>
        Assert.DoesNotContain(
            "hush", Assert.Throws<InputException>(() => PostgresDatabase.Open("postgres://me:hush@127.0.0.1/jobs")).ToString());
}
