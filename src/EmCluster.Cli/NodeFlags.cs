using System.CommandLine;
using System.Net;
using EmCluster.Silo;
using EmCluster.Silo.Hosting;
using Microsoft.Extensions.Logging;

namespace EmCluster.Cli;

/// <summary>The flags of <c>serve</c>.</summary>
internal sealed class NodeFlags(Command command)
{
    private const string DefaultUrl = "http://127.0.0.1:8080";

    private readonly Setting urls = Setting.Add(command, "--urls", "URLS", $"Where to serve HTTP or HTTPS; {DefaultUrl} by default.");
    private readonly Setting data = Setting.Add(command, "--data", "DIR", "Where a lone node keeps its jobs; emcluster-data by default.");
    private readonly Setting database = Setting.Add(command, "--database", "TEXT", "A PostgreSQL connection string, shared by a cluster.");
    private readonly Setting store = Setting.Add(command, "--store", "WHERE", "s3://BUCKET/PREFIX or a shared folder, for bulk data.");
    private readonly Setting migrate = Setting.AddSwitch(command, "--migrate", "Only create or update the database's tables, and end.");
    private readonly Setting threads = Setting.AddThreads(command);
    private readonly Setting memory = Setting.Add(command, "--memory-mb", "MB", "What blocks may hold together; 3/4 of all by default.");
    private readonly Setting siloAddress = Setting.Add(command, "--silo-address", "HOST", "This node's address; 127.0.0.1 by default.");
    private readonly Setting siloPort = Setting.Add(command, "--silo-port", "N", "The port for other nodes; 11111 by default.");
    private readonly Setting gatewayPort = Setting.Add(command, "--gateway-port", "N", "The port for Orleans clients; none by default.");
    private readonly Setting certificate = Setting.Add(command, "--certificate", "FILE", "The certificate for HTTPS, as PEM or PKCS #12.");
    private readonly Setting certificateKey = Setting.Add(command, "--certificate-key", "FILE", "Its key, if that is in another PEM file.");
    private readonly Setting clusterCertificate = Setting.Add(command, "--cluster-certificate", "FILE", "The certificate for mutual TLS.");
    private readonly Setting clusterKey = Setting.Add(command, "--cluster-key", "FILE", "Its key, if that is in another PEM file.");
    private readonly Setting authority = Setting.Add(command, "--cluster-authority", "FILE", "Who signs the nodes' own certificates.");
    private readonly Setting maxJobs = Setting.Add(command, "--max-jobs", "N", "How many jobs may be unfinished; 256 by default.");
    private readonly Setting maxUpload = Setting.Add(command, "--max-upload-mb", "MB", "The largest job with its inputs; 256 by default.");
    private readonly Setting keepDays = Setting.Add(command, "--keep-days", "DAYS", "How long finished jobs are kept; 30 by default.");
    private readonly Setting checkpoint = Setting.Add(command, "--checkpoint-ms", "MS", "How often a thread stores work; 100 by default.");
    private readonly Setting probe = Setting.Add(command, "--probe-seconds", "S", "How often nodes probe each other; 3 by default.");
    private readonly Setting otlp = Setting.Add(command, "--otlp", "URL", "Send traces and metrics to this OpenTelemetry collector.");
    private readonly Setting trace = Setting.AddTrace(command);
    private readonly Setting logLevel = Setting.Add(command, "--log-level", "LEVEL", "trace, debug, information, warning or error.");
    private readonly Setting logFormat = Setting.Add(command, "--log-format", "FORMAT", "text, the default, or json.");

    private static string? Password => Environment.GetEnvironmentVariable("EMCLUSTER_CERTIFICATE_PASSWORD");

    public NodeSettings Read(ParseResult parsed) => new()
    {
        Jobs = ReadJobs(parsed),
        Urls = urls.List(parsed, ListeningUrl.Parse, $"Give URLs with an address, localhost or *, such as {DefaultUrl}")
            ?? [ListeningUrl.Parse(DefaultUrl)!],
        Keys = new(ServerOption.ApiKey, Environment.GetEnvironmentVariable("EMCLUSTER_API_KEYS")),
        Certificate = certificate.Text(parsed) is { } path ? Certificates.Watch(path, certificateKey.Text(parsed), Password) : null,
        SiloAddress = ReadAddress(parsed),
        SiloPort = siloPort.Integer(parsed, 1, IPEndPoint.MaxPort) ?? 11111,
        GatewayPort = gatewayPort.Integer(parsed, 0, IPEndPoint.MaxPort) ?? 0,
        ClusterTls = ReadClusterTls(parsed),
        ProbeInterval = TimeSpan.FromSeconds(probe.Number(parsed, 0.25, 60) ?? 3),
        LogLevel = Enum.TryParse<LogLevel>(logLevel.Text(parsed) ?? "information", ignoreCase: true, out var level) && Enum.IsDefined(level)
            ? level
            : throw logLevel.Fault(parsed, "Give trace, debug, information, warning or error"),
        LogsJson = logFormat.Text(parsed)?.ToUpperInvariant() switch
        {
            null or "TEXT" => false,
            "JSON" => true,
            _ => throw logFormat.Fault(parsed, "Give text or json"),
        },
    };

    public bool OnlyMigrates(ParseResult parsed) => migrate.IsOn(parsed);

    public TelemetryExport? ExportTelemetry(ParseResult parsed)
    {
        var collector = (otlp.Text(parsed) ?? Environment.GetEnvironmentVariable("OTEL_EXPORTER_OTLP_ENDPOINT")) is { Length: > 0 } text
            ? ServerOption.ParseUrl(text) ?? throw otlp.Fault(parsed, "Give a URL such as http://127.0.0.1:4317")
            : null;
        return collector is not null || trace.IsOn(parsed) ? new(trace.IsOn(parsed), collector) : null;
    }

    private EmClusterOptions ReadJobs(ParseResult parsed)
    {
        var usual = new EmClusterOptions();
        return new()
        {
            Database = database.Text(parsed),
            DataFolder = data.Text(parsed) ?? usual.DataFolder,
            Store = store.Text(parsed),
            MemoryBytes = (long?)memory.Integer(parsed, 1, 100_000_000) << 20,
            Threads = threads.Threads(parsed),
            MaxJobs = maxJobs.Integer(parsed, 1, 100_000) ?? usual.MaxJobs,
            MaxUploadBytes = (long?)maxUpload.Integer(parsed, 1, 100_000) << 20 ?? usual.MaxUploadBytes,
            Retention = TimeSpan.FromDays(keepDays.Number(parsed, 0.00001, 100_000) ?? usual.Retention.TotalDays),
            CheckpointInterval = TimeSpan.FromMilliseconds(
                checkpoint.Number(parsed, 0, 60_000) ?? usual.CheckpointInterval.TotalMilliseconds),
        };
    }

    private ClusterTls? ReadClusterTls(ParseResult parsed)
    {
        if (clusterCertificate.Text(parsed) is not { } path)
        {
            return authority.Text(parsed) is null ? null : throw authority.Fault(parsed, "Give --cluster-certificate with it");
        }

        var own = Certificates.Watch(path, clusterKey.Text(parsed), Password);
        var tls = new ClusterTls(own, authority.Text(parsed) is { } signers ? new(() => Certificates.ReadPublic(signers), signers) : null);
        return tls.TrustsItself
            ? tls
            : throw clusterCertificate.Fault(parsed, "Give one that is in date, and signed by the cluster's authority");
    }

    private IPAddress ReadAddress(ParseResult parsed)
    {
        const string Mend = "Give the address or host name by which other nodes reach this one";
        try
        {
            var host = siloAddress.Text(parsed) ?? "127.0.0.1";
            return Dns.GetHostAddresses(host).MinBy(address => address.AddressFamily) ?? throw siloAddress.Fault(parsed, Mend);
        }
        catch (Exception error) when (error is System.Net.Sockets.SocketException or ArgumentException)
        {
            throw siloAddress.Fault(parsed, Mend);
        }
    }
}
