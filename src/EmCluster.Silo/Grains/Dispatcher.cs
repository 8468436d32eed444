using System.Diagnostics;
using EmCluster.Silo.Compute;
using EmCluster.Silo.Storage;

namespace EmCluster.Silo.Grains;

/// <summary>Hands a job's steps to the nodes that have free threads, and hands them out again when a node fails or stalls.</summary>
/// <remarks>It runs in its grain's turns, one at a time, and so needs no lock.</remarks>
internal sealed class Dispatcher(JobTicket job, TimeSpan orderTime, IGrainFactory grains, Fleet fleet)
{
    private const int MostSteps = 256;
    private static readonly TimeSpan LookForNodes = TimeSpan.FromMilliseconds(200);

    /// <summary>How long a node may be silent, or unable to store, while others are well, before they are given its orders.</summary>
    private static readonly TimeSpan Stall = TimeSpan.FromSeconds(5);

    private readonly Dictionary<SiloAddress, HashSet<Errand>> errands = [];
    private readonly Queue<(Errand Errand, WorkReport? Report)> replies = new();
    private TaskCompletionSource replied = new();
    private long allUnwell;
    private long lookedForStalls;
    private int stepsPerOrder = 1;

    private bool IsWaitingForNodes => errands.Values.Any(held => held.Count > 0);

    /// <exception cref="LostDataException">A node has found that stored work is lost.</exception>
    public async Task RunAsync(RoundLedger ledger, int plan, long blockBytes, CancellationToken cancel)
    {
        errands.Clear();
        await (ledger.Waiting > 0 ? fleet.MeetAsync() : Task.CompletedTask);
        var pattern = new WorkOrder(job, [], orderTime, plan, blockBytes);
        while (true)
        {
            cancel.ThrowIfCancellationRequested();
            replied = new(TaskCreationOptions.RunContinuationsAsynchronously);
            while (replies.TryDequeue(out var reply))
            {
                Book(ledger, reply.Errand, reply.Report);
            }

            if (ledger.Waiting == 0 && !IsWaitingForNodes)
            {
                return;
            }

            var nodes = fleet.Ready(blockBytes);
            RecallStalled(ledger, nodes);
            HandOut(ledger, nodes, pattern, cancel);
            await replied.Task.WaitAtMostAsync(LookForNodes);
        }
    }

    private void RecallStalled(RoundLedger ledger, List<Fleet.Member> ready)
    {
        var now = Stopwatch.GetTimestamp();
        allUnwell = ready.Count == 0 ? now : allUnwell;
        if (Stopwatch.GetElapsedTime(allUnwell) < Stall || Stopwatch.GetElapsedTime(lookedForStalls) < LookForNodes)
        {
            return;
        }

        lookedForStalls = now;
        foreach (var (_, held) in errands.Where(entry => fleet.TimeSinceWell(entry.Key) > Stall))
        {
            held.Where(errand => Stopwatch.GetElapsedTime(errand.Sent) > Stall).ToList().ForEach(errand => Book(ledger, errand, null));
        }
    }

    private void HandOut(RoundLedger ledger, List<Fleet.Member> nodes, WorkOrder pattern, CancellationToken cancel)
    {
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
                var errand = new Errand(pattern with { Steps = steps, Time = time }, node.Address);
                HeldBy(node.Address).Add(errand);
                SendAsync(errand, cancel).Ignore();
            }
        }
    }

    private HashSet<Errand> HeldBy(SiloAddress node) => errands.TryGetValue(node, out var held) ? held : errands[node] = [];

    private double LoadPerThread(Fleet.Member node) => (double)HeldBy(node.Address).Count / node.Threads;

    private async Task SendAsync(Errand errand, CancellationToken cancel)
    {
        WorkReport? report = null;
        try
        {
            var first = errand.Order.Steps[0];
            var key = NodeKey.Of($"{job.Id}/{first.Round}/{first.Group}/{first.Block}", errand.Node);
            IStepGrain grain = first.Round == Slot.Writing ? grains.GetGrain<IPartGrain>(key)
                : first.IsPiece ? grains.GetGrain<IGroupGrain>(key)
                : grains.GetGrain<IBlockGrain>(key);
            while (report is null && !cancel.IsCancellationRequested && HeldBy(errand.Node).Contains(errand))
            {
                report = await grain.RunAsync(errand.Order);
            }
        }
        finally
        {
            // A step's own faults come in its report, so a call that throws has lost its node.
            replies.Enqueue((errand, report));
            replied.TrySetResult();
        }
    }

    private void Book(RoundLedger ledger, Errand errand, WorkReport? report)
    {
        if (!HeldBy(errand.Node).Remove(errand))
        {
            // The order was recalled before this answer came.
            return;
        }

        var steps = errand.Order.Steps;
        if (report is { Lost: { } what })
        {
            throw new LostDataException(what);
        }

        if (report is not { Done.Length: > 0, Fault: null })
        {
            Telemetry.RecordRetry();
            fleet.Doubt(errand.Node);
        }

        if (report is null)
        {
            ledger.Lose(steps, errand.Node);
            return;
        }

        ledger.Settle(steps, report);
        var roomForMore = report.Done.Length >= steps.Length;
        stepsPerOrder = Math.Clamp(roomForMore ? Math.Max(stepsPerOrder, 4 * report.Done.Length) : report.Done.Length, 1, MostSteps);
    }

    /// <summary>An order that a node has been given.</summary>
    private sealed class Errand(WorkOrder order, SiloAddress node)
    {
        public WorkOrder Order => order;

        public SiloAddress Node => node;

        public long Sent { get; } = Stopwatch.GetTimestamp();
    }
}
