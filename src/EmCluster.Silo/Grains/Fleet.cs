namespace EmCluster.Silo.Grains;

/// <summary>The nodes that can take work, as this node sees them. One that has failed a call gets none until it answers again.</summary>
internal sealed class Fleet(IGrainFactory grains, ISiloStatusOracle silos)
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);

    private readonly Dictionary<SiloAddress, Task<NodeStatus?>> answers = [];

    public List<Member> Ready()
    {
        var ready = new List<Member>();
        foreach (var (node, answer) in Ask())
        {
            if (answer is { IsCompleted: true, Result: { Draining: false } status })
            {
                ready.Add(new(node, status.Threads));
            }
        }

        return ready;
    }

    /// <summary>Gives new nodes a moment to answer, so that even a short job is spread over them.</summary>
    public Task MeetAsync() => Task.WhenAll(Ask().Values).WaitAtMostAsync(Pause);

    public void Doubt(SiloAddress node)
    {
        lock (answers)
        {
            if (answers.GetValueOrDefault(node) is { IsCompleted: true })
            {
                answers[node] = Task.Run(() => DescribeAsync(node, Pause));
            }
        }
    }

    public async Task<IReadOnlyList<NodeStatus>> DescribeAllAsync()
    {
        var all = await Task.WhenAll(silos.GetActiveSilos().Select(node => DescribeAsync(node, TimeSpan.Zero)));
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

    private Dictionary<SiloAddress, Task<NodeStatus?>> Ask()
    {
        var active = silos.GetActiveSilos();
        lock (answers)
        {
            foreach (var node in active)
            {
                var known = answers.TryGetValue(node, out var answer);
                if (!known || answer is { IsCompleted: true, Result: null })
                {
                    // Off the asking grain's scheduler, since the answer serves every job.
                    answers[node] = Task.Run(() => DescribeAsync(node, known ? Pause : TimeSpan.Zero));
                }
            }

            if (answers.Count > active.Length)
            {
                answers.Keys.Except(active).ToList().ForEach(gone => answers.Remove(gone));
            }

            return new(answers);
        }
    }

    private async Task<NodeStatus?> DescribeAsync(SiloAddress node, TimeSpan delay)
    {
        try
        {
            await Task.Delay(delay);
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
}
