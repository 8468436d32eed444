using System.IO.Compression;
using System.Net;
using System.Security.Cryptography;
using EmCluster.Client;
using EmCluster.Silo.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace EmCluster.Silo.Tests;

/// <summary>Results that a server wrote in parts: how they are served, and what happens when they are damaged.</summary>
public sealed class StoredResultTests(SharedServer shared) : IClassFixture<SharedServer>, IDisposable
{
    private static readonly Lazy<JobRun> Expected = new(() => JobRun.Of(WideJob.Text()));

    private readonly ScratchFolder folder = new();
    private readonly JobClient client = shared.Server.Client();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    private Sql Sql => new(shared.Server.Services.GetRequiredService<Database>(), TimeSpan.FromSeconds(10));

    public void Dispose()
    {
        client.Dispose();
        folder.Dispose();
    }

    [Fact]
    public async Task A_table_in_parts_has_its_size_and_hash_and_is_served_whole_compressed_or_by_range()
    {
        var status = await RunAsync();
        var stored = await shared.Server.Services.GetRequiredService<SqlStore>().FindAsync(status.Id, Cancel);
        var parts = stored!.Results.Single(file => file.Name == "fields.csv").Parts;
        var bytes = Expected.Value.Bytes("fields.csv");
        var hash = Convert.ToHexStringLower(SHA256.HashData(bytes));
        Assert.Equal(3, parts.Length);
        Assert.Equal(status.Files, status.FileDetails.Select(file => file.Name));
        Assert.Contains(new() { Name = "fields.csv", Bytes = bytes.Length, Sha256 = hash }, status.FileDetails);

        using var head = await AskAsync(status.Id, HttpMethod.Head);
        Assert.Equal((bytes.Length, $"\"{hash}\""), (head.Content.Headers.ContentLength, $"{head.Headers.ETag}"));
        using var packed = await AskAsync(status.Id, HttpMethod.Get, ("Accept-Encoding", "gzip"));
        using var unpacked = new GZipStream(await packed.Content.ReadAsStreamAsync(Cancel), CompressionMode.Decompress);
        Assert.Equal($"W/\"{hash}\"", $"{packed.Headers.ETag}");
        Assert.Equal(hash, Convert.ToHexStringLower(await SHA256.HashDataAsync(unpacked, Cancel)));
        using var unchanged = await AskAsync(status.Id, HttpMethod.Get, ("If-None-Match", $"{packed.Headers.ETag}"));
        Assert.Equal(HttpStatusCode.NotModified, unchanged.StatusCode);

        var seam = (int)parts[0].Length;
        using var range = await AskAsync(status.Id, HttpMethod.Get, ("Range", $"bytes={seam - 50}-{seam + 49}"));
        Assert.Equal(bytes[(seam - 50)..(seam + 50)], await range.Content.ReadAsByteArrayAsync(Cancel));
    }

    [Fact]
    public async Task A_lost_chunk_breaks_a_plain_download_and_a_client_gets_the_job_computed_again()
    {
        var id = (await RunAsync()).Id;
        await Sql.ExecuteAsync($"DELETE FROM emcluster_chunks WHERE job = {id} AND file LIKE '%-fields.csv' AND number = 2", Cancel);
        await Assert.ThrowsAsync<HttpRequestException>(() => AskAsync(id, HttpMethod.Get));

        Assert.Contains(JobStatus.ComputedAgain, (await client.FetchAsync(id, folder["out"], Cancel)).Warnings);
        Assert.All(Expected.Value.FileNames, name => Assert.Equal(Expected.Value.Bytes(name), File.ReadAllBytes(folder[$"out/{name}"])));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_client_never_keeps_a_file_that_was_cut_or_changed_on_the_way(bool cut)
    {
        var id = (await client.WaitAsync((await client.SubmitAsync(RidgeJob.Write(folder, 2), null, Cancel)).Id, Cancel)).Id;
        using var proxy = new BadProxy(cut) { InnerHandler = new SocketsHttpHandler() };
        using var misled = JobClient.OverHttp([shared.Server.Url], SharedServer.Key, proxy);
        misled.Patience = TimeSpan.Zero;
        var refusal = await Assert.ThrowsAsync<ClusterException>(() => misled.FetchAsync(id, folder["out"], Cancel));
        Assert.Contains("SHA-256", refusal.Message);
        Assert.False(Directory.Exists(folder["out"]));
    }

    private async Task<JobStatus> RunAsync() =>
        await client.WaitAsync((await client.SubmitJsonAsync(WideJob.Text(), cancellationToken: Cancel)).Id, Cancel);

    private async Task<HttpResponseMessage> AskAsync(string id, HttpMethod method, params (string Name, string Value)[] headers)
    {
        using var http = shared.Server.Http();
        using var request = new HttpRequestMessage(method, $"/v1/jobs/{id}/files/fields.csv");
        Array.ForEach(headers, header => request.Headers.Add(header.Name, header.Value));
        return await http.SendAsync(request, Cancel);
    }

    private sealed class BadProxy(bool cuts) : DelegatingHandler
    {
        protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
        {
            var response = await base.SendAsync(request, cancellationToken);
            if (request.RequestUri!.AbsolutePath.EndsWith("fields.csv", StringComparison.Ordinal))
            {
                var bytes = await response.Content.ReadAsByteArrayAsync(cancellationToken);
                response.Content = new ByteArrayContent(cuts ? bytes[..^1] : [.. bytes[..^1], (byte)'x']);
            }

            return response;
        }
    }
}
