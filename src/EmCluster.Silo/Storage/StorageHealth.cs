using System.Diagnostics;
using Microsoft.Extensions.Logging;

namespace EmCluster.Silo.Storage;

/// <summary>Whether this node can use its database and its object store, as its requests and its probes have found.</summary>
internal sealed partial class StorageHealth(ILogger<StorageHealth> log)
{
    private static readonly TimeSpan RemindEvery = TimeSpan.FromSeconds(30);

    /// <summary>Longer than the pause between a stalled request's attempts.</summary>
    private static readonly TimeSpan Quiet = TimeSpan.FromMilliseconds(600);

    private readonly Lock gate = new();
    private long failed;
    private long logged;
    private long answered;

    /// <summary>Null when all is well.</summary>
    public Outage? Trouble { get; private set; }

    public TimeSpan TimeSinceAnswer => Stopwatch.GetElapsedTime(Volatile.Read(ref answered));

    public void ReportAnswer() => Volatile.Write(ref answered, Stopwatch.GetTimestamp());

    public void Report(Outage outage)
    {
        lock (gate)
        {
            failed = Stopwatch.GetTimestamp();
            if (Trouble?.Kind != outage.Kind || Stopwatch.GetElapsedTime(logged) > RemindEvery)
            {
                logged = failed;
                LogTrouble(outage);
            }

            Trouble = outage;
        }
    }

    /// <summary>A probe's success ends the trouble, unless other requests still fail.</summary>
    public void ReportProbePassed()
    {
        lock (gate)
        {
            if (Trouble is { } trouble && Stopwatch.GetElapsedTime(failed) > Quiet)
            {
                Trouble = null;
                LogRecovery(trouble.Subject);
            }
        }
    }

    [LoggerMessage(LogLevel.Error, "{Outage} This node takes no work until that ends")]
    private partial void LogTrouble(Outage outage);

    [LoggerMessage(LogLevel.Information, "{Subject} can be used again")]
    private partial void LogRecovery(string subject);
}
