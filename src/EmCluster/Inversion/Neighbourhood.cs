using EmCluster.Inversion.Forward;
using EmCluster.Surveys;

namespace EmCluster.Inversion;

/// <summary>Which stations are tied to each, and how strongly.</summary>
internal sealed class Neighbourhood
{
    private const int Nearest = 6;

    private readonly (int Station, double Distance)[][] neighbours;
    private readonly double spacing;

    /// <summary>Stations with no position are tied to those before and after them on their line.</summary>
    /// <param name="stations">The stations; null for one that takes no part.</param>
    /// <param name="acrossLines">Whether stations of different lines may be tied.</param>
    public Neighbourhood(IReadOnlyList<Station?> stations, bool acrossLines)
    {
        neighbours = [.. stations.Select(_ => Array.Empty<(int, double)>())];
        var present = Enumerable.Range(0, stations.Count).Where(i => stations[i] is not null).ToList();
        var placed = present.TrueForAll(i => stations[i] is { X: not null, Y: not null })
            && present.DistinctBy(i => (stations[i]!.X, stations[i]!.Y)).Skip(1).Any();
        foreach (var group in present.GroupBy(i => acrossLines && placed ? null : stations[i]!.Line))
        {
            Site[] sites =
                [.. group.Select((i, order) => placed ? new Site(i, stations[i]!.X!.Value, stations[i]!.Y!.Value) : new(i, order, 0))];
            Arrange(sites);
            foreach (var site in sites)
            {
                List<(int, double)> found = [];
                Search(sites, site, found);
                neighbours[site.Station] = [.. found];
            }
        }

        var gaps = neighbours.Select(near => near.FirstOrDefault(other => other.Distance > 0).Distance).Where(gap => gap > 0).Order()
            .ToList();
        spacing = gaps.Count == 0 ? 1 : gaps[gaps.Count / 2];
    }

    public IEnumerable<int> Of(int station) => neighbours[station].Select(neighbour => neighbour.Station);

    /// <summary>
    /// The mean, in the logarithm, of the neighbours' models that have as many layers as the station's; null if there is none.
    /// Weights fall as the square of the distance. The station's own model counts too, or alternate stations would swap for ever.
    /// </summary>
    public Tie? TieOf(int station, Strata own, Func<int, Strata> modelOf, double strength)
    {
        var pulls = neighbours[station].Select(other =>
            (Earth: modelOf(other.Station), Weight: Math.Pow(spacing / Math.Max(other.Distance, spacing), 2)))
            .Where(pull => pull.Earth.Count == own.Count).ToList();
        var weight = pulls.Sum(pull => pull.Weight);
        pulls.Add((own, weight / 4));
        double[] Mean(Func<Strata, double[]> values) =>
            [.. values(own).Select((_, j) => Math.Exp(pulls.Sum(pull => pull.Weight * Math.Log(values(pull.Earth)[j])) / (1.25 * weight)))];
        return weight == 0 ? null : new(new(Mean(earth => earth.Resistivities), Mean(earth => earth.Thicknesses)), strength * weight / 3);
    }

    /// <summary>Makes a k-d tree in place: the middle site splits the others along the axis on which they spread most.</summary>
    private static void Arrange(Span<Site> sites)
    {
        if (sites.Length < 2)
        {
            return;
        }

        var all = sites.ToArray();
        var byX = all.Max(site => site.X) - all.Min(site => site.X) >= all.Max(site => site.Y) - all.Min(site => site.Y);
        sites.Sort((a, b) => (byX ? a.X : a.Y, a.Station).CompareTo((byX ? b.X : b.Y, b.Station)));
        sites[sites.Length / 2] = sites[sites.Length / 2] with { SplitsX = byX };
        Arrange(sites[..(sites.Length / 2)]);
        Arrange(sites[(sites.Length / 2 + 1)..]);
    }

    private static void Search(ReadOnlySpan<Site> tree, Site from, List<(int Station, double Distance)> found)
    {
        if (tree.IsEmpty)
        {
            return;
        }

        var (middle, node) = (tree.Length / 2, tree[tree.Length / 2]);
        var distance = double.Hypot(from.X - node.X, from.Y - node.Y);
        if (node.Station != from.Station)
        {
            found.Insert(found.Count(other => other.Distance <= distance), (node.Station, distance));
            found.RemoveRange(Math.Min(Nearest, found.Count), Math.Max(0, found.Count - Nearest));
        }

        var beyond = node.SplitsX ? from.X - node.X : from.Y - node.Y;
        Search(beyond < 0 ? tree[..middle] : tree[(middle + 1)..], from, found);
        if (found.Count < Nearest || Math.Abs(beyond) < found[^1].Distance)
        {
            Search(beyond < 0 ? tree[(middle + 1)..] : tree[..middle], from, found);
        }
    }

    private readonly record struct Site(int Station, double X, double Y, bool SplitsX = false);
}
