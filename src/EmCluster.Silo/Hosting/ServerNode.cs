using System.Net.Security;
using EmCluster.Silo.Http;
using EmCluster.Silo.Service;
using EmCluster.Silo.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using Orleans.Dashboard;

namespace EmCluster.Silo.Hosting;

/// <summary>What <c>serve</c> runs: a silo with the HTTP API, the jobs page and the dashboard.</summary>
internal static class ServerNode
{
    /// <summary>Checks the settings and the database, and returns the node, not yet started.</summary>
    public static WebApplication Build(NodeSettings settings, Action<IServiceCollection>? adjust = null)
    {
        settings.Validate();

        // An empty builder reads no ASPNETCORE_* variable or settings file, so nothing listens but what the settings say.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration().ConfigureKestrel(kestrel => Listen(kestrel, settings));
        builder.Services.AddRouting().AddOpenApi(ApiDocument.Complete).AddSingleton<IHostLifetime, CallerLifetime>();
        builder.Services.ConfigureHttpJsonOptions(json => json.SerializerOptions.NumberHandling = default);
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = 2 * Steward.DrainTime);
        builder.Services.AddResponseCompression(compression =>
        {
            // Only results are compressed, and they hold no secret that a length could betray.
            compression.EnableForHttps = true;
            compression.MimeTypes = ["text/csv", "text/html"];
        });
        Log(Format(builder.Logging, settings.LogsJson), settings.LogLevel);
        builder.UseOrleans(silo => Cluster(silo, settings).UseSmallLocationCache().AddEmCluster(settings.Jobs)
            .AddDashboard(dashboard => (dashboard.HideTrace, dashboard.CounterUpdateIntervalMs) = (true, 5000)));
        adjust?.Invoke(builder.Services);

        var node = builder.Build();
        node.Services.GetRequiredService<ServerStorage>();
        node.UseMiddleware<Problems>().UseResponseCompression().UseRouting().Use(new Gatekeeper(settings.Keys).InvokeAsync);
        node.MapJobApi();
        node.MapMonitoring();
        node.MapJobsPage();
        node.MapOpenApi().AllowAnonymous();
        node.MapOrleansDashboard(Gatekeeper.Dashboard).ExcludeFromDescription();
        return node;
    }

    private static void Listen(KestrelServerOptions kestrel, NodeSettings settings)
    {
        (kestrel.AddServerHeader, kestrel.Limits.MaxRequestBodySize) = (false, settings.Jobs.MaxUploadBytes);
        foreach (var url in settings.Urls)
        {
            kestrel.Listen(url.Endpoint, listener =>
            {
                if (url.IsHttps && settings.Certificate is { } certificate)
                {
                    listener.UseHttps(new TlsHandshakeCallbackOptions
                    {
                        OnConnection = _ => new(new SslServerAuthenticationOptions { ServerCertificateContext = certificate.Current }),
                    });
                }
            });
        }
    }

    private static ILoggingBuilder Format(ILoggingBuilder logging, bool json)
    {
        const string Time = "yyyy-MM-ddTHH:mm:ss.fffZ";
        return json
            ? logging.AddJsonConsole(line => (line.UseUtcTimestamp, line.TimestampFormat) = (true, Time))
            : logging.AddSimpleConsole(line => (line.SingleLine, line.UseUtcTimestamp, line.TimestampFormat) = (true, true, Time + " "));
    }

    private static void Log(ILoggingBuilder logging, LogLevel level) => logging
        .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace)
        .AddFilter((category, severity) => severity >= level && severity >= category switch
        {
            _ when category!.StartsWith("EmCluster", StringComparison.Ordinal) => LogLevel.Trace,
            _ when level == LogLevel.Trace => LogLevel.Information,
            "Orleans.Runtime.MembershipService.MembershipTableManager" => LogLevel.Warning,

            // These report as errors what follows from any lost node.
            "Polly" or "Orleans.Runtime.GrainCallCancellationManager" or "Orleans.Runtime.GrainDirectory.ClientDirectory" =>
                LogLevel.Critical,
            _ => LogLevel.Error,
        })
        .SetMinimumLevel(LogLevel.Trace);

    private static ISiloBuilder Cluster(ISiloBuilder silo, NodeSettings settings)
    {
        if (!settings.HasSiloSockets)
        {
            return silo.UseSocketlessClustering();
        }

        if (settings.Jobs.Database is null)
        {
            silo.UseDevelopmentClustering(new System.Net.IPEndPoint(settings.SiloAddress, settings.SiloPort));
        }
        else
        {
            silo.Services.AddSingleton<IMembershipTable, PostgresMembership>().AddSingleton<IFatalErrorHandler, EvictionHandler>();
        }

        if (settings.ClusterTls is { } tls)
        {
            silo.UseTls(tls.Configure);
        }

        return silo
            .ConfigureEndpoints(settings.SiloAddress, settings.SiloPort, settings.GatewayPort)
            .Configure<ClusterOptions>(cluster => (cluster.ClusterId, cluster.ServiceId) = ("emcluster", "emcluster"))
            .Configure<ClusterMembershipOptions>(membership =>
            {
                // After all nodes are lost, the first to return waits out three of the others' heartbeats.
                membership.ProbeTimeout = membership.MinProbeTimeout = settings.ProbeInterval;
                membership.IAmAliveTablePublishTimeout = membership.TableRefreshTimeout = 2 * settings.ProbeInterval;
            });
    }
}
