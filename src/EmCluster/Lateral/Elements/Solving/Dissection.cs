using EmCluster.Lateral.Elements.Meshing;

namespace EmCluster.Lateral.Elements.Solving;

/// <summary>Halves some elements across the strike or by depth, wherever that cuts the fewest unknowns (George 1973).</summary>
/// <param name="mesh">The mesh.</param>
/// <param name="groups">The groups of unknowns that each element touches.</param>
/// <param name="sizes">The number of unknowns in each group.</param>
internal sealed class Dissection(Mesh mesh, int[][] groups, int[] sizes)
{
    /// <summary>The smaller part has at least this share of the elements.</summary>
    private const double LeastShare = 0.3;

    private readonly double[][] keys =
    [
        Array.ConvertAll(mesh.Elements, element => element.Cell.MiddleX),
        Array.ConvertAll(mesh.Elements, element => element.Cell.MiddleZ - mesh.Section.Ground.Z(element.Cell.MiddleX)),
    ];

    /// <summary>For each group, the last place in an order at which an element has touched it; −1 between uses.</summary>
    private readonly int[] lastSeen = [.. sizes.Select(_ => -1)];

    public (int[] First, int[] Second) Halve(int[] elements)
    {
        var cuts = keys.Select(key => elements.OrderBy(element => key[element]).ToArray())
            .Select(order => (Order: order, Cut: BestCut(order)));
        var (best, cut) = cuts.MinBy(entry => entry.Cut.Cost);
        return (best[..cut.Place], best[cut.Place..]);
    }

    private (int Place, double Cost) BestCut(int[] order)
    {
        // A group is cut at every place between two elements that touch it.
        var changes = new int[order.Length + 1];
        foreach (var (place, element) in order.Index())
        {
            foreach (var group in groups[element])
            {
                changes[lastSeen[group] + 1] += lastSeen[group] < 0 ? 0 : sizes[group];
                changes[place + 1] -= lastSeen[group] < 0 ? 0 : sizes[group];
                lastSeen[group] = place;
            }
        }

        foreach (var group in order.SelectMany(element => groups[element]))
        {
            lastSeen[group] = -1;
        }

        var best = (Place: order.Length / 2, Cost: double.PositiveInfinity);
        for (int place = 1, unknowns = 0; place < (1 - LeastShare) * order.Length; place++)
        {
            unknowns += changes[place];
            var share = (double)place / order.Length;
            var cost = unknowns / Math.Sqrt(share * (1 - share));
            best = share >= LeastShare && cost < best.Cost ? (place, cost) : best;
        }

        return best;
    }
}
