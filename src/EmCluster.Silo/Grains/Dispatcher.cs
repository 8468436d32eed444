using EmCluster.Silo.Storage;

namespace EmCluster.Silo.Grains;

/// <summary>Hands a job's steps to the nodes that have free threads, and hands them out again when a node fails.</summary>
/// <remarks>It runs in its grain's turns, one at a time, and so needs no lock.</remarks>
internal sealed class Dispatcher(string job, string? trace, TimeSpan orderTime, IGrainFactory grains, Fleet fleet)
{
    private const int MostSteps = 256;
    private static readonly TimeSpan LookForNodes = TimeSpan.FromMilliseconds(200);

    private readonly Dictionary<SiloAddress, int> load = [];
    private readonly Queue<Reply> replies = new();
    private TaskCompletionSource replied = new();
    private int unanswered;
    private int stepsPerOrder = 1;

    public async Task RunAsync(RoundLedger ledger, CancellationToken cancel)
    {
        while (ledger.Waiting > 0 || unanswered > 0)
        {
            cancel.ThrowIfCancellationRequested();
            replied = new(TaskCreationOptions.RunContinuationsAsynchronously);
            while (replies.TryDequeue(out var reply))
            {
                Book(ledger, reply);
            }

            HandOut(ledger, cancel);
            if (ledger.Waiting > 0 || unanswered > 0)
            {
                await replied.Task.WaitAtMostAsync(LookForNodes);
            }
        }
    }

    private void HandOut(RoundLedger ledger, CancellationToken cancel)
    {
        var nodes = fleet.Ready();
        var threads = nodes.Sum(node => node.Threads);

        // Past fifty threads orders grow with the cluster, so that the rate of calls and commits does not.
        var time = orderTime * Math.Max(1, threads / 50.0);

        // A second order a thread hides the wait for calls and commits; near the end it would only keep work from idle nodes.
        for (var depth = 1; depth <= 2; depth++)
        {
            var reserve = depth == 1 || nodes.Count == 1 ? 0 : threads;
            while (ledger.Waiting > reserve && nodes.MinBy(LoadPerThread) is { } node && LoadPerThread(node) < depth)
            {
                var steps = ledger.Take(Math.Clamp(ledger.Waiting / (2 * threads), 1, stepsPerOrder));
                load[node.Address] = load.GetValueOrDefault(node.Address) + 1;
                unanswered++;
                SendAsync(new(job, steps, time, trace), node.Address, cancel).Ignore();
            }
        }
    }

    private double LoadPerThread(Fleet.Member node) => (double)load.GetValueOrDefault(node.Address) / node.Threads;

    private async Task SendAsync(WorkOrder order, SiloAddress node, CancellationToken cancel)
    {
        WorkReport? report = null;
        try
        {
            var first = order.Steps[0];
            var key = NodeKey.Of($"{job}/{first.Round}/{first.Group}/{first.Block}", node);
            IStepGrain grain = first.IsPiece ? grains.GetGrain<IGroupGrain>(key) : grains.GetGrain<IBlockGrain>(key);
            while (report is null && !cancel.IsCancellationRequested)
            {
                report = await grain.RunAsync(order);
            }
        }
        finally
        {
            // A step's own faults come in its report, so a call that throws has lost its node.
            replies.Enqueue(new(order.Steps, node, report));
            replied.TrySetResult();
        }
    }

    private void Book(RoundLedger ledger, Reply reply)
    {
        load[reply.Node]--;
        unanswered--;
        if (reply.Report is not { Done.Length: > 0, Fault: null })
        {
            Telemetry.RecordRetry();
            fleet.Doubt(reply.Node);
        }

        if (reply.Report is not { } report)
        {
            ledger.Lose(reply.Steps, reply.Node);
            return;
        }

        ledger.Settle(reply.Steps, report);
        var roomForMore = report.Done.Length >= reply.Steps.Length;
        stepsPerOrder = Math.Clamp(roomForMore ? Math.Max(stepsPerOrder, 4 * report.Done.Length) : report.Done.Length, 1, MostSteps);
    }

    private sealed record Reply(Slot[] Steps, SiloAddress Node, WorkReport? Report);
}
