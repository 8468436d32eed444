using System.CommandLine;
using EmCluster.Silo.Hosting;
using Microsoft.Extensions.Hosting;

namespace EmCluster.Cli.Commands;

internal sealed class ServeCommand : CliCommand
{
    public override Command Build()
    {
        var command = new Command("serve", "Run a node with the HTTP API and the jobs page. EMCLUSTER_API_KEY sets its key.");
        var flags = new NodeFlags(command);
        command.SetAction((parsed, stop) => ServeAsync(flags, parsed, stop));
        return command;
    }

    private static async Task<int> ServeAsync(NodeFlags flags, ParseResult parsed, CancellationToken stop)
    {
        var settings = flags.Read(parsed);
        using var telemetry = flags.ExportTelemetry(parsed);
        await using var node = ServerNode.Build(settings);
        try
        {
            await node.StartAsync(stop);
        }
        catch (OrleansException error) when (!stop.IsCancellationRequested)
        {
            throw new IOException($"Cannot join the cluster; check its nodes' addresses and certificates. {error.Message}");
        }

        Terminal.Warn(settings.Urls.Where(url => !url.IsLoopback && !url.IsHttps)
            .Select(url => $"{url.Text} is not encrypted. Use HTTPS, here or in a proxy, wherever others could read the key."));
        Console.WriteLine($"EmCluster is serving at {string.Join(" and ", node.Urls)}");
        await node.WaitForShutdownAsync(stop);
        return ExitStatus.Done;
    }
}
