using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace EmCluster.Silo.Hosting;

/// <summary>Sends traces and metrics to the console, a collector or both. Disposing it sends what is left.</summary>
internal sealed class TelemetryExport : IDisposable
{
    private readonly TracerProvider traces;
    private readonly MeterProvider metrics;

    /// <summary>The standard OTEL_* variables choose the service's name, the sampler, and the collector's protocol and headers.</summary>
    public TelemetryExport(bool console, Uri? collector = null)
    {
        // What the variables say comes last, and so wins.
        var resource = ResourceBuilder.CreateEmpty()
            .AddService("emcluster", serviceVersion: Compute.ResultWriter.Version).AddTelemetrySdk().AddEnvironmentVariableDetector();
        var tracing = Sdk.CreateTracerProviderBuilder().SetResourceBuilder(resource).AddSource(Telemetry.Name);
        if (string.IsNullOrEmpty(Environment.GetEnvironmentVariable("OTEL_TRACES_SAMPLER")))
        {
            tracing.SetSampler(new AlwaysOnSampler());
        }

        var metering = Sdk.CreateMeterProviderBuilder().SetResourceBuilder(resource).AddMeter(Telemetry.Name);
        if (console)
        {
            tracing.AddConsoleExporter();
            metering.AddConsoleExporter();
        }

        if (collector is not null)
        {
            tracing.AddOtlpExporter(options => options.Endpoint = Route(collector, options.Protocol, "traces"));
            metering.AddMeter("Microsoft.Orleans", "System.Runtime")
                .AddOtlpExporter(options => options.Endpoint = Route(collector, options.Protocol, "metrics"));
        }

        (traces, metrics) = (tracing.Build(), metering.Build());
    }

    public void Dispose()
    {
        traces.Dispose();
        metrics.Dispose();
    }

    private static Uri Route(Uri collector, OpenTelemetry.Exporter.OtlpExportProtocol protocol, string signal) =>
        protocol == OpenTelemetry.Exporter.OtlpExportProtocol.HttpProtobuf
            ? new($"{collector.AbsoluteUri.TrimEnd('/')}/v1/{signal}")
            : collector;
}
