using System.Net;
using EmCluster.Client;
using EmCluster.Silo.Compute;
using Microsoft.Extensions.DependencyInjection;

namespace EmCluster.Silo.Tests;

public sealed class JobClientTests(SharedServer shared) : IClassFixture<SharedServer>, IDisposable
{
    private readonly ScratchFolder folder = new();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Inputs_and_results_of_several_chunks_arrive_whole(bool overHttp)
    {
        var stations = "name,x,y\n" + string.Concat(Enumerable.Range(0, 8000).Select(i => $"{i}{new string('s', 150)},{i},0\n"));
        folder.Write("dätä/it's 100%.csv", stations);
        var job = folder.Write("wide.json", """
            { "kind": "simulate", "earth": { "layers": [ { "resistivity": 100 } ] }, "frequencies": [1], "title": "'); --\u0000",
              "sources": [ { "name": "p", "type": "plane-wave" } ], "receivers": { "file": "dätä/it's 100%.csv" } }
            """);
        using var client = Connect(overHttp);
        var id = (await client.SubmitAsync(job, cancellationToken: Cancel)).Id;
        Assert.Equal(JobState.Done, (await client.WaitAsync(id, Cancel)).State);
        await client.FetchAsync(id, folder["out"], Cancel);

        Assert.True(stations.Length > ChunkWriter.ChunkBytes);
        Assert.Equal(JobRun.OfFile(job).Bytes("fields.csv"), File.ReadAllBytes(folder["out/fields.csv"]));
        using var streamed = new StreamReader(await client.OpenFileAsync(id, "fields.csv", Cancel));
        Assert.Equal(File.ReadAllText(folder["out/fields.csv"]), await streamed.ReadToEndAsync(Cancel));
        Assert.Contains(await client.ListAsync(Cancel).ToListAsync(Cancel), listed => (listed.Id, listed.Title) == (id, "'); --\0"));
        await client.DeleteAsync(id, Cancel);
        await TestServer.AssertRefusedAsync(HttpStatusCode.NotFound, () => client.GetAsync(id, Cancel));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_small_job_ends_beside_a_large_one_which_stops_when_cancelled(bool overHttp)
    {
        using var client = Connect(overHttp);
        var large = (await client.SubmitAsync(RidgeJob.Write(folder, 50_000), cancellationToken: Cancel)).Id;
        await client.WatchAsync(large, Cancel).FirstAsync(status => status.Progress > 0, Cancel);
        var small = (await client.SubmitJsonAsync(RidgeJob.Text(2), folder.Root, cancellationToken: Cancel)).Id;
        Assert.Equal(JobState.Done, (await client.WaitAsync(small, Cancel)).State);

        var cancelled = await client.CancelAsync(large, Cancel);
        Assert.Equal(JobState.Cancelled, cancelled.State);
        Assert.InRange(cancelled.Progress, 0, 0.1);
        Assert.Equal(JobState.Done, (await client.CancelAsync(small, Cancel)).State);
        await TestServer.AssertRefusedAsync(HttpStatusCode.Conflict, () => client.FetchAsync(large, folder["out"], Cancel));
        var (pool, idleLooks) = (shared.Server.Services.GetRequiredService<ComputePool>(), 0);
        await Wait.UntilAsync(() => (idleLooks = pool.Busy == 0 ? idleLooks + 1 : 0) > 5, "the work to stop");
    }

    [Fact]
    public async Task A_server_that_does_not_answer_is_passed_over()
    {
        // Bound and not listening, so the port is ours and refuses connections.
        using var dead = new System.Net.Sockets.Socket(System.Net.Sockets.SocketType.Stream, System.Net.Sockets.ProtocolType.Tcp);
        dead.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        var deadUrl = new Uri($"http://127.0.0.1:{((IPEndPoint)dead.LocalEndPoint!).Port}");
        using var client = JobClient.OverHttp([deadUrl, shared.Server.Url], SharedServer.Key);
        var id = (await client.SubmitAsync(RidgeJob.Write(folder, 2), cancellationToken: Cancel)).Id;
        Assert.Equal(JobState.Done, (await client.WaitAsync(id, Cancel)).State);

        using var lost = JobClient.OverHttp([deadUrl]);
        Assert.Contains(
            deadUrl.Authority, await TestServer.AssertRefusedAsync(HttpStatusCode.ServiceUnavailable, () => lost.GetAsync(id, Cancel)));
    }

    private JobClient Connect(bool overHttp) =>
        overHttp ? shared.Server.Client() : JobClient.OverOrleans(shared.Server.Services.GetRequiredService<IGrainFactory>());
}
