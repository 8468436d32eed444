using System.Runtime.CompilerServices;
using EmCluster.Lateral.Elements.Meshing;

namespace EmCluster.Lateral.Elements.Solving;

/// <summary>An element, whose number it has, or two agglomerates joined.</summary>
internal sealed class Agglomerate(int number, Agglomerate[] parts)
{
    public int Number => number;

    public Agglomerate[] Parts => parts;

    /// <summary>The groups of unknowns that it shares with others, ascending, and how many of its elements touch each.</summary>
    public List<(int Group, int Touches)> Rim { get; } = [];

    /// <summary>The groups that it is the first to have to itself.</summary>
    public List<int> Enclosed { get; } = [];

    /// <summary>The number after those of its own unknowns.</summary>
    public int End { get; set; }
}

/// <summary>
/// Joins neighbouring elements again and again, always the two that leave the fewest unknowns on their rim. On a regular mesh that is
/// nested dissection (George 1973) from below; round a corner it takes the small elements ring by ring.
/// </summary>
internal sealed class Agglomeration
{
    private readonly int[] sizes;
    private readonly int[] touches;
    private readonly List<Agglomerate> nodes = [];
    private readonly List<int> joinedInto = [];
    private readonly List<List<int>> neighbours = [];
    private readonly PriorityQueue<(int First, int Second), (double Cost, int Order)> offers = new();
    private int offered;

    private Agglomeration(int[][] groups, int[] sizes)
    {
        this.sizes = sizes;
        touches = new int[sizes.Length];
        foreach (var group in groups.SelectMany(own => own))
        {
            touches[group]++;
        }

        foreach (var own in groups)
        {
            var node = Add([]);
            Array.ForEach(own, group => Sort(node, group, 1));
        }
    }

    /// <summary>The root, for elements that touch some groups, ascending, of some sizes.</summary>
    public static Agglomerate Of(Mesh mesh, int[][] groups, int[] sizes)
    {
        var all = new Agglomeration(groups, sizes);
        foreach (var (before, after) in mesh.Edges.SelectMany(edge => edge.Before.SelectMany(_ => edge.After, (a, b) => (a.Number, b.Number))))
        {
            all.Offer(before, after);
        }

        while (all.offers.TryDequeue(out var pair, out _))
        {
            if (all.joinedInto[pair.First] == pair.First && all.joinedInto[pair.Second] == pair.Second)
            {
                all.Join(pair.First, pair.Second);
            }
        }

        return all.nodes[^1];
    }

    private Agglomerate Add(Agglomerate[] parts)
    {
        joinedInto.Add(nodes.Count);
        neighbours.Add([]);
        nodes.Add(new(nodes.Count, parts));
        return nodes[^1];
    }

    private void Sort(Agglomerate node, int group, int touching)
    {
        if (touching == touches[group])
        {
            node.Enclosed.Add(group);
        }
        else
        {
            node.Rim.Add((group, touching));
        }
    }

    private void Offer(int first, int second)
    {
        neighbours[first].Add(second);
        neighbours[second].Add(first);
        offers.Enqueue((first, second), (Merge(nodes[first], nodes[second], null), offered++));
    }

    private void Join(int first, int second)
    {
        var node = Add([nodes[first], nodes[second]]);
        Merge(nodes[first], nodes[second], node);
        joinedInto[first] = joinedInto[second] = node.Number;
        foreach (var neighbour in neighbours[first].Union(neighbours[second]).Where(other => joinedInto[other] == other))
        {
            Offer(neighbour, node.Number);
        }

        // Only the tree is needed from here on.
        neighbours[first] = neighbours[second] = [];
    }

    /// <summary>The number of unknowns on the rim of two agglomerates together, whose groups are sorted into a third if there is one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Merge(Agglomerate first, Agglomerate second, Agglomerate? joined)
    {
        var (a, b) = (first.Rim, second.Rim);
        var rim = 0.0;
        for (int i = 0, j = 0; i < a.Count || j < b.Count;)
        {
            var group = j == b.Count || (i < a.Count && a[i].Group <= b[j].Group) ? a[i].Group : b[j].Group;
            var touching = i < a.Count && a[i].Group == group ? a[i++].Touches : 0;
            touching += j < b.Count && b[j].Group == group ? b[j++].Touches : 0;
            rim += touching < touches[group] ? sizes[group] : -Tuning.Pivot * sizes[group];
            if (joined is not null)
            {
                Sort(joined, group, touching);
            }
        }

        return rim;
    }
}
