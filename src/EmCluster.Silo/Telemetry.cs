using System.Diagnostics;
using System.Diagnostics.Metrics;
using EmCluster.Client;
using EmCluster.Silo.Storage;

namespace EmCluster.Silo;

/// <summary>The spans and metrics of jobs. Every node parents its spans on the job's stored trace, so a job is one trace.</summary>
internal static class Telemetry
{
    public const string Name = "EmCluster";

    private static readonly ActivitySource Source = new(Name);
    private static readonly Meter Meter = new(Name);
    private static readonly InstrumentAdvice<double> Decades = new() { HistogramBucketBoundaries = [0.001, 0.01, 0.1, 1, 10, 100, 1000] };
    private static readonly Histogram<double> Blocks = Duration("emcluster.block.duration", "Time to compute one block");
    private static readonly Histogram<double> Groups = Duration("emcluster.combine.duration", "Time to combine one group's shares");
    private static readonly Histogram<double> Jobs = Duration("emcluster.job.duration", "Time from a job's submission to its end");
    private static readonly Counter<long> Retries = Meter.CreateCounter<long>("emcluster.retries", "{order}", "Work orders sent again");

    public static Activity? StartSubmission()
    {
        // The web server's own span is never sampled, and a sampler that follows the parent would drop the job with it.
        if (Activity.Current is { Recorded: false, Parent: null, ParentId: null })
        {
            Activity.Current = null;
        }

        return Source.StartActivity("submit", ActivityKind.Producer);
    }

    public static Activity? Start(string name, string job, string? trace) =>
        Source.StartActivity(name, ActivityKind.Internal, trace)?.SetTag("emcluster.job", job);

    /// <summary>The span counts as failed until it is told otherwise.</summary>
    public static Activity? StartStep(string job, Slot step, string? trace, SiloAddress node) =>
        Start(step.Round == Slot.Writing ? "part" : step.IsPiece ? "combine" : "block", job, trace)
            ?.SetTag("emcluster.round", step.Round)
            .SetTag("emcluster.group", step.Group)
            .SetTag("emcluster.block", step.IsPiece ? null : step.Block)
            .SetTag("emcluster.node", node.Endpoint.ToString())
            .SetStatus(ActivityStatusCode.Error);

    public static void RecordStep(Slot step, TimeSpan time) =>
        (step.Round == Slot.Writing ? null : step.IsPiece ? Groups : Blocks)?.Record(time.TotalSeconds);

    public static void RecordRetry() => Retries.Add(1);

    public static void RecordJob(JobStatus status)
    {
        if (Jobs.Enabled)
        {
            var seconds = (DateTimeOffset.UtcNow - status.Submitted).TotalSeconds;
            Jobs.Record(seconds, new("emcluster.kind", status.Kind), new("emcluster.state", status.State.Word()));
        }
    }

    private static Histogram<double> Duration(string name, string description) =>
        Meter.CreateHistogram(name, "s", description, tags: null, Decades);
}
