using System.Net;
using System.Net.Security;
using EmCluster.Silo.Http;
using Microsoft.Extensions.Logging;

namespace EmCluster.Silo.Hosting;

/// <summary>How a server node listens, and whom it trusts.</summary>
internal sealed class NodeSettings
{
    public required EmClusterOptions Jobs { get; init; }

    public required IReadOnlyList<ListeningUrl> Urls { get; init; }

    public ApiKeys Keys { get; init; } = new(main: null);

    /// <summary>For HTTPS.</summary>
    public RenewedFile<SslStreamCertificateContext>? Certificate { get; init; }

    /// <summary>Where the silo and the gateway listen, and other nodes find them.</summary>
    public IPAddress SiloAddress { get; init; } = IPAddress.Loopback;

    public int SiloPort { get; init; } = 11111;

    /// <summary>For Orleans clients; 0 for none.</summary>
    public int GatewayPort { get; init; }

    public ClusterTls? ClusterTls { get; init; }

    /// <summary>The time between the probes that nodes send each other. Three missed ones make a node suspect.</summary>
    public TimeSpan ProbeInterval { get; init; } = TimeSpan.FromSeconds(3);

    public LogLevel LogLevel { get; init; } = LogLevel.Information;

    /// <summary>Whether each line of the log is a JSON object.</summary>
    public bool LogsJson { get; init; }

    /// <summary>A lone node with no Orleans clients opens no port but HTTP's.</summary>
    public bool HasSiloSockets => Jobs.Database is not null || GatewayPort != 0;

    /// <summary>Refuses what would leave the node open to others, and ports that are taken.</summary>
    public void Validate()
    {
        if (Urls.FirstOrDefault(url => !url.IsLoopback) is { } open && Keys.IsEmpty)
        {
            throw new InputException(
                open.Text, "a server with no API key listens on loopback only", "Set EMCLUSTER_API_KEY to a long secret");
        }

        if (Urls.FirstOrDefault(url => url.IsHttps) is { } secure && Certificate is null)
        {
            throw new InputException(secure.Text, "HTTPS needs a certificate", "Give its file with --certificate");
        }

        if (HasSiloSockets && !IPAddress.IsLoopback(SiloAddress) && (ClusterTls is null || Keys.IsEmpty))
        {
            throw new InputException(
                $"the silo address {SiloAddress}",
                "a silo listens beyond loopback only with mutual TLS and an API key",
                "Give --cluster-certificate, and set EMCLUSTER_API_KEY");
        }

        List<(IPEndPoint, string)> ports = [.. Urls.Select(url => (url.Endpoint, "--urls"))];
        if (HasSiloSockets)
        {
            ports.AddRange([(new(SiloAddress, SiloPort), "--silo-port"), (new(SiloAddress, GatewayPort), "--gateway-port")]);
        }

        Ports.RequireFree(ports);
    }
}
