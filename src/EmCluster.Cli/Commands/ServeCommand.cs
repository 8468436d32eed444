using System.CommandLine;
using EmCluster.Silo.Hosting;
using EmCluster.Silo.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace EmCluster.Cli.Commands;

internal sealed partial class ServeCommand : CliCommand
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
        if (flags.OnlyMigrates(parsed))
        {
            Database.Open(settings.Jobs).Dispose();
            Console.WriteLine("The database's tables are up to date.");
            return ExitStatus.Done;
        }

        ServerRuntime.Enter(settings.Jobs.Threads);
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

        var log = node.Services.GetRequiredService<ILogger<ServeCommand>>();
        var collector = ServerRuntime.Collector;
        LogStarted(log, settings.Jobs.Threads, collector);
        foreach (var url in settings.Urls.Where(url => !url.IsLoopback && !url.IsHttps))
        {
            LogUnencrypted(log, url.Text);
        }

        Console.WriteLine($"EmCluster is serving at {string.Join(" and ", node.Urls)}");
        await node.WaitForShutdownAsync(stop);
        return ExitStatus.Done;
    }

    [LoggerMessage(LogLevel.Information, "Started with {Threads} threads; the garbage collector is {Collector}")]
    private static partial void LogStarted(ILogger log, int threads, string collector);

    [LoggerMessage(LogLevel.Warning, "{Url} is not encrypted. Use HTTPS, here or in a proxy, wherever others could read the key")]
    private static partial void LogUnencrypted(ILogger log, string url);
}
