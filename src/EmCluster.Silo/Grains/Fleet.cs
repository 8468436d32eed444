using System.Diagnostics;
using EmCluster.Silo.Compute;

namespace EmCluster.Silo.Grains;

/// <summary>
/// The nodes that can take work, as this node sees them. While it has work to give it asks each twice a second, so one that hangs
/// or cannot store is passed over long before the cluster declares it dead. Nodes of another release never answer.
/// </summary>
internal sealed class Fleet(IGrainFactory grains, ISiloStatusOracle silos, ILocalSiloDetails local)
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan Fresh = TimeSpan.FromSeconds(3);

    private readonly Dictionary<SiloAddress, Contact> contacts = [];

    /// <summary>The nodes that are well, each with the threads that it has memory for.</summary>
    public List<Member> Ready(long blockBytes = 0)
    {
        lock (contacts)
        {
            Ask();
            return
            [
                .. from contact in contacts.Values
                   where contact.IsReady
                   let status = contact.Status!
                   select new Member(contact.Node, ComputePool.Capacity(status.Threads, status.Memory, blockBytes)),
            ];
        }
    }

    /// <summary>Gives nodes that have not been heard of lately a moment to answer, so that even a short job is spread over them.</summary>
    public Task MeetAsync()
    {
        lock (contacts)
        {
            Ask();
            var awaited = contacts.Values.Where(contact => !contact.IsReady && Stopwatch.GetElapsedTime(contact.Asked) < Pause);
            return Task.WhenAll(awaited.Select(contact => contact.Asking)).WaitAtMostAsync(Pause);
        }
    }

    public TimeSpan TimeSinceWell(SiloAddress node)
    {
        lock (contacts)
        {
            return contacts.TryGetValue(node, out var contact) ? contact.TimeSinceWell : TimeSpan.MaxValue;
        }
    }

    /// <summary>Gives a node that has failed an order no other until it answers again.</summary>
    public void Doubt(SiloAddress node)
    {
        lock (contacts)
        {
            if (contacts.TryGetValue(node, out var contact))
            {
                contact.Status = null;
            }
        }
    }

    /// <summary>A job's grain on some node that is known to be well, or else on this one.</summary>
    public IJobGrain ChooseCoordinator(string job)
    {
        var ready = Ready();
        var node = ready.Count == 0 ? local.SiloAddress : ready[Random.Shared.Next(ready.Count)].Address;
        return grains.GetGrain<IJobGrain>(NodeKey.Of(job, node));
    }

    public async Task<IReadOnlyList<NodeStatus>> DescribeAllAsync()
    {
        var all = await Task.WhenAll(silos.GetActiveSilos().Select(DescribeAsync));
        return [.. all.OfType<NodeStatus>().OrderBy(node => node.Address, StringComparer.Ordinal)];
    }

    /// <summary>Tells every node that a job is over. One that does not hear drops the job when it has lain unused.</summary>
    public void Close(string job)
    {
        foreach (var node in silos.GetActiveSilos())
        {
            Grain(node).CloseAsync(job).Ignore();
        }
    }

    private void Ask()
    {
        var active = silos.GetActiveSilos();
        foreach (var node in active)
        {
            var contact = contacts.TryGetValue(node, out var known) ? known : contacts[node] = new(node);
            if (known is null || (contact.Asking.IsCompleted && Stopwatch.GetElapsedTime(contact.Asked) > Pause))
            {
                // Off the asking grain's scheduler, since the answer serves every job.
                contact.Asked = Stopwatch.GetTimestamp();
                contact.Asking = Task.Run(() => HearAsync(contact));
            }
        }

        if (contacts.Count > active.Length)
        {
            contacts.Keys.Except(active).ToList().ForEach(gone => contacts.Remove(gone));
        }
    }

    private async Task HearAsync(Contact contact)
    {
        var status = await DescribeAsync(contact.Node);
        lock (contacts)
        {
            contact.Status = status;
            contact.Well = status is { Trouble: null } ? Stopwatch.GetTimestamp() : contact.Well;
        }
    }

    private async Task<NodeStatus?> DescribeAsync(SiloAddress node)
    {
        try
        {
            return await Grain(node).DescribeAsync();
        }
        catch (Exception)
        {
            // However a node fails to answer, it is not given work.
            return null;
        }
    }

    private INodeGrain Grain(SiloAddress node) => grains.GetGrain<INodeGrain>(NodeKey.Of("node", node));

    internal sealed record Member(SiloAddress Address, int Threads);

    private sealed class Contact(SiloAddress node)
    {
        public SiloAddress Node => node;

        public NodeStatus? Status { get; set; }

        public Task Asking { get; set; } = Task.CompletedTask;

        public long Asked { get; set; }

        public long? Well { get; set; }

        public TimeSpan TimeSinceWell => Well is { } well ? Stopwatch.GetElapsedTime(well) : TimeSpan.MaxValue;

        public bool IsReady => Status is { Draining: false, Trouble: null } && TimeSinceWell < Fresh;
    }
}
