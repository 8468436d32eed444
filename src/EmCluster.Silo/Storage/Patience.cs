using System.Diagnostics;
using EmCluster.Client;

namespace EmCluster.Silo.Storage;

/// <summary>Repeats a request during an outage, so each must be safe to repeat.</summary>
/// <param name="Time">How long an outage is waited out: for ever by a job, and briefly for a client.</param>
/// <param name="Health">Is told of every answer and failure.</param>
internal sealed record Patience(TimeSpan Time, StorageHealth? Health = null)
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);

    public async Task<T> RunAsync<T>(Func<Task<T>> request, Func<Exception, Outage?> diagnose, CancellationToken cancel)
    {
        // Counted from the first failure, so that one slow attempt on a busy machine is not the last.
        Stopwatch? waiting = null;
        while (true)
        {
            try
            {
                // On the thread pool, since SQLite and files block, and a grain's turns must not.
                var answer = await Task.Run(request, cancel).ConfigureAwait(false);
                Health?.ReportAnswer();
                return answer;
            }
            catch (Exception error) when (!cancel.IsCancellationRequested && diagnose(error) is { } outage)
            {
                Health?.Report(outage);
                waiting ??= Stopwatch.StartNew();
                if (Time != Timeout.InfiniteTimeSpan && waiting.Elapsed >= Time)
                {
                    throw ClusterException.Outage($"{outage}");
                }
            }

            await Task.Delay(Pause, cancel).ConfigureAwait(false);
        }
    }
}
