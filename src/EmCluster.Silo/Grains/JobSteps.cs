using EmCluster.Silo.Compute;
using EmCluster.Silo.Storage;
using Microsoft.Extensions.Logging;

namespace EmCluster.Silo.Grains;

/// <summary>The two ways in which a coordinator has work done, on its own node and on all, and how far that work has come.</summary>
internal sealed partial class JobSteps(JobTicket ticket, OpenJobs jobs, Dispatcher dispatcher, ILogger log, CancellationToken cancel)
{
    private RoundLedger? ledger;
    private (double From, double To) stretch;

    public string Id => ticket.Id;

    public string? Trace => ticket.Trace;

    public CancellationToken Cancel => cancel;

    public double Progress => double.Lerp(stretch.From, stretch.To, ledger?.Progress ?? 0);

    public long Backlog => ledger?.BlocksLeft ?? 0;

    /// <summary>Has the nodes do what is left of a round, which takes the job's progress over a stretch.</summary>
    /// <param name="ledger">What is left.</param>
    /// <param name="plan">The round whose plan the steps need.</param>
    /// <param name="blockBytes">The memory that each holds.</param>
    /// <param name="stretch">The job's progress before and after.</param>
    public Task ShareOutAsync(RoundLedger ledger, int plan, long blockBytes, (double From, double To) stretch)
    {
        this.ledger = ledger;
        this.stretch = stretch;
        return dispatcher.RunAsync(ledger, plan, blockBytes, cancel);
    }

    /// <summary>Runs one of the coordinator's own steps on a compute thread, with as many attempts as a block has.</summary>
    public async Task<T> AttemptAsync<T>(Func<OpenJob, T> step)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                cancel.ThrowIfCancellationRequested();
                return await jobs.RunAsync(ticket, step);
            }
            catch (Exception error) when (MayPass(error) && attempt < Faults.MostAttempts)
            {
                LogFault(error, Id);
            }
        }
    }

    private static bool MayPass(Exception error) =>
        error is not (InputException or OperationCanceledException or LostUploadException) && !Faults.IsLoss(error);

    [LoggerMessage(LogLevel.Warning, "Failed in planning or writing job {Job}")]
    private partial void LogFault(Exception error, string job);
}
