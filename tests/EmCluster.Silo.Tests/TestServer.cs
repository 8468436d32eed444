using System.Net;
using EmCluster.Client;
using EmCluster.Silo.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Logging;

namespace EmCluster.Silo.Tests;

/// <summary>A node in this process, on SQLite and a free loopback port.</summary>
internal sealed class TestServer(WebApplication node, string? key) : IAsyncDisposable
{
    public Uri Url { get; } = new(node.Urls.First());

    public IServiceProvider Services => node.Services;

    public static NodeSettings Settings(EmClusterOptions jobs, string? key = null, string url = "http://127.0.0.1:0") =>
        new() { Jobs = jobs, Keys = new(key), Urls = [ListeningUrl.Parse(url)!], LogLevel = LogLevel.None };

    public static async Task<TestServer> StartAsync(NodeSettings settings, string? key = null)
    {
        var node = ServerNode.Build(settings);
        await node.StartAsync(TestContext.Current.CancellationToken);
        return new(node, key);
    }

    public static async Task<string> AssertRefusedAsync(HttpStatusCode status, Func<Task> request)
    {
        var refusal = await Assert.ThrowsAsync<ClusterException>(request);
        Assert.Equal(status, refusal.Status);
        return refusal.Message;
    }

    public JobClient Client() => JobClient.OverHttp([Url], key);

    public HttpClient Http() =>
        new() { BaseAddress = Url, DefaultRequestHeaders = { Authorization = key is null ? null : new("Bearer", key) } };

    public async ValueTask DisposeAsync()
    {
        await node.StopAsync(CancellationToken.None);
        await node.DisposeAsync();
    }
}

/// <summary>One server with a key, for the tests that need no settings of their own.</summary>
public sealed class SharedServer : IAsyncLifetime, IDisposable
{
    public const string Key = "the-key-of-the-test-server";

    private readonly ScratchFolder data = new();

    internal TestServer Server { get; private set; } = null!;

    public async ValueTask InitializeAsync() =>
        Server = await TestServer.StartAsync(
            new()
            {
                Jobs = new() { DataFolder = data.Root, Threads = 1, MaxUploadBytes = 4 << 20 },
                Keys = new(Key, "ana=key-of-ana, bo=key-of-bo\nbo=new=key"),
                Urls = [ListeningUrl.Parse("http://127.0.0.1:0")!],
                LogLevel = LogLevel.None,
            },
            Key);

    public async ValueTask DisposeAsync()
    {
        await Server.DisposeAsync();
        Dispose();
    }

    public void Dispose() => data.Dispose();
}
