using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Threading.Channels;

namespace EmCluster.Cli.Tests.Cluster;

/// <summary>A slow line to a server on loopback. What is on its way from the server when the line is cut is lost.</summary>
internal sealed class DelayingRelay : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource cut = new();

    public DelayingRelay(int serverPort)
    {
        listener.Start();
        Port = ((IPEndPoint)listener.LocalEndpoint).Port;
        _ = AcceptAsync(serverPort, cut.Token);
    }

    public int Port { get; }

    public TimeSpan Delay { get; set; }

    public void Dispose()
    {
        cut.Cancel();
        listener.Dispose();
    }

    private static async Task ReceiveAsync(Stream server, ChannelWriter<(long Time, byte[] Bytes)> line, CancellationToken cancel)
    {
        var buffer = new byte[1 << 18];
        while (await server.ReadAsync(buffer, cancel) is var count and > 0)
        {
            line.TryWrite((Stopwatch.GetTimestamp(), buffer[..count]));
        }

        line.Complete();
    }

    private async Task AcceptAsync(int serverPort, CancellationToken cancel)
    {
        while (true)
        {
            _ = RelayAsync(await listener.AcceptTcpClientAsync(cancel), serverPort, cancel);
        }
    }

    private async Task RelayAsync(TcpClient client, int serverPort, CancellationToken cancel)
    {
        using var caller = client;
        using var server = new TcpClient();
        await server.ConnectAsync(IPAddress.Loopback, serverPort, cancel);
        var line = Channel.CreateUnbounded<(long Time, byte[] Bytes)>();
        _ = caller.GetStream().CopyToAsync(server.GetStream(), cancel);
        _ = ReceiveAsync(server.GetStream(), line, cancel);
        await foreach (var (time, bytes) in line.Reader.ReadAllAsync(cancel))
        {
            await Task.Delay(Math.Max(0, (int)(Delay - Stopwatch.GetElapsedTime(time)).TotalMilliseconds), cancel);
            await caller.GetStream().WriteAsync(bytes, cancel);
        }
    }
}
