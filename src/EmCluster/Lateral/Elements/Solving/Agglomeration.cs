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
/// Joins neighbouring elements again and again, always the two that leave the fewest unknowns on their rim. Round a corner that takes
/// the small elements ring by ring, which no straight cut would.
/// </summary>
internal sealed class Agglomeration
{
    /// <summary>Joining from below leaves ragged rims, which cost little in small patches. Larger ones are first cut from above.</summary>
    private const int MostElements = 800;

    private readonly int[] sizes;
    private readonly int[] touches;
    private readonly List<Agglomerate> nodes = [];
    private readonly List<bool> isJoined = [];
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
        static int[] After(Edge? edge) => [.. edge?.After.Select(cell => cell.Number) ?? []];
        var touching = Array.ConvertAll(mesh.Elements, int[] (element) => [.. After(element.Edges[1]), .. After(element.Edges[3])]);
        return new Agglomeration(groups, sizes).Gather([.. Enumerable.Range(0, groups.Length)], touching, new(mesh, groups, sizes));
    }

    /// <summary>Joins some elements, given those that touch each on its right and below it.</summary>
    private Agglomerate Gather(int[] elements, int[][] touching, Dissection dissection)
    {
        if (elements.Length > MostElements)
        {
            var (first, second) = dissection.Halve(elements);
            return Join(Gather(first, touching, dissection), Gather(second, touching, dissection));
        }

        var firstNew = nodes.Count;
        var own = elements.ToHashSet();
        foreach (var element in elements)
        {
            foreach (var other in touching[element].Where(own.Contains))
            {
                Offer(element, other);
            }
        }

        while (offers.TryDequeue(out var pair, out _))
        {
            if (!isJoined[pair.First] && !isJoined[pair.Second])
            {
                var node = Join(nodes[pair.First], nodes[pair.Second]);
                foreach (var neighbour in neighbours[pair.First].Union(neighbours[pair.Second]).Where(other => !isJoined[other]))
                {
                    Offer(neighbour, node.Number);
                }
            }
        }

        // A half need not hang together.
        var left = elements.Concat(Enumerable.Range(firstNew, nodes.Count - firstNew)).Where(number => !isJoined[number]).ToList();
        return left.Select(number => nodes[number]).OrderBy(node => node.Rim.Count).Aggregate(Join);
    }

    private Agglomerate Add(Agglomerate[] parts)
    {
        isJoined.Add(false);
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

    private Agglomerate Join(Agglomerate first, Agglomerate second)
    {
        var node = Add([first, second]);
        Merge(first, second, node);
        foreach (var part in node.Parts)
        {
            isJoined[part.Number] = true;
            part.Rim.Clear();
            part.Rim.TrimExcess();
        }

        return node;
    }

    /// <summary>
    /// The unknowns on the rim of two agglomerates together, less half of those enclosed, which spares a tenth of the work. Their groups
    /// are sorted into a third if there is one.
    /// </summary>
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
            rim += touching < touches[group] ? sizes[group] : -sizes[group] / 2.0;
            if (joined is not null)
            {
                Sort(joined, group, touching);
            }
        }

        return rim;
    }
}
