using EmCluster.Inversion.Interfaces;
using EmCluster.Numerics;

namespace EmCluster.Inversion.Sections;

/// <summary>
/// The section as one group of data sees it. Columns far from the group's stations and transmitters are merged, so that the work and
/// the Jacobian grow in proportion to the line's length, not as its square. A merged cell has the mean ln ρ of its parts.
/// </summary>
internal sealed class Window
{
    // The stations of one window span about this many columns at most.
    private const int MostColumns = 56;

    // These keep a group's derivatives to a few megabytes.
    private const int MostFiniteData = 320, MostEndlessData = 800;

    // As many as the solver has lanes.
    private const int FrequenciesTogether = ComplexVector.Lanes;

    // A merged column is at most this share as wide as it is far from the nearest station or transmitter.
    private const double Merging = 0.35;

    private readonly SectionGrid whole;

    // For each of the section's columns, the merged one that it is in, and its share of that.
    private readonly int[] merged;
    private readonly double[] shares;

    public Window(SectionGrid whole, DataGroup group)
    {
        this.whole = whole;
        Group = group;
        var kept = KeptEdges(whole, group);
        Grid = new([.. kept.Select(edge => whole.Edges[edge])], [.. kept.Select(edge => whole.Heights[edge])], whole.Tops);
        merged = [.. Enumerable.Range(0, whole.Columns).Select(column => Grid.ColumnAt(whole.Middle(column)))];
        shares = [.. merged.Select((own, column) => own == 0 || own == Grid.Columns - 1 ? 1 : whole.Width(column) / Grid.Width(own))];
    }

    public DataGroup Group { get; }

    public SectionGrid Grid { get; }

    /// <summary>Groups a line's data by frequency, the highest first, and by stretches of the line.</summary>
    public static IEnumerable<Member[]> Grouping(IReadOnlyList<Sounding> soundings, double strike, SectionGrid grid)
    {
        var all =
            from station in Enumerable.Range(0, soundings.Count)
            where soundings[station].Observations.Count > 0
            let x = ProfileSurvey.XOf(soundings[station].Station, strike)
            orderby x
            from datum in soundings[station].Observations.Index()
            select (Member: new Member(station, datum.Index), Column: grid.ColumnAt(x), datum.Item.Frequency, datum.Item.IsEndless);
        foreach (var kind in all.GroupBy(datum => datum.IsEndless).OrderBy(kind => kind.Key))
        {
            var frequencies = kind.GroupBy(datum => datum.Frequency).OrderByDescending(own => own.Key).ToList();
            foreach (var band in Parts(frequencies, kind.Key ? Ceiling(frequencies.Count, FrequenciesTogether) : frequencies.Count))
            {
                var data = band.SelectMany(own => own).OrderBy(datum => datum.Column).ThenBy(datum => datum.Member.Station).ToList();
                var stations = data.GroupBy(datum => datum.Member.Station, datum => datum.Member).ToList();
                var count = Math.Max(
                    Ceiling(data[^1].Column - data[0].Column + 1, MostColumns),
                    Ceiling(data.Count, kind.Key ? MostEndlessData : MostFiniteData));
                foreach (var stretch in Parts(stations, Math.Min(count, stations.Count)))
                {
                    yield return [.. stretch.SelectMany(own => own)];
                }
            }
        }
    }

    /// <summary>The merged cells' model, or change of model.</summary>
    public double[] Merge(ReadOnlySpan<double> model)
    {
        var own = new double[Grid.Count];
        for (var column = 0; column < merged.Length; column++)
        {
            Vectors.AddScaled(shares[column], model.Slice(column * whole.Rows, whole.Rows), own.AsSpan(merged[column] * whole.Rows));
        }

        return own;
    }

    /// <summary>The transpose of merging: adds to each cell its share, or a power of that, of its merged cell's value.</summary>
    public void Spread(ReadOnlySpan<double> own, Span<double> sum, int power = 1)
    {
        for (var column = 0; column < merged.Length; column++)
        {
            var share = power == 1 ? shares[column] : Math.Pow(shares[column], power);
            Vectors.AddScaled(share, own.Slice(merged[column] * whole.Rows, whole.Rows), sum[(column * whole.Rows)..]);
        }
    }

    private static int Ceiling(int count, int most) => (count + most - 1) / most;

    private static IEnumerable<List<T>> Parts<T>(List<T> all, int count) =>
        Enumerable.Range(0, count).Select(part => all[(all.Count * part / count)..(all.Count * (part + 1) / count)]);

    private static List<int> KeptEdges(SectionGrid grid, DataGroup group)
    {
        List<(double From, double To)> places =
        [
            .. group.Readings.Select(reading => reading.Receiver)
                .Select(receiver => (receiver.Location.X - receiver.Length, receiver.Location.X + receiver.Length)).Distinct(),
            .. group.Readings.Select(reading => reading.Source).Distinct().Select(ProfileSurvey.LocationsOf)
                .Where(points => points.Length > 0).Select(points => (points.Min(at => at.X), points.Max(at => at.X))),
        ];
        bool CanMerge(double from, double to) =>
            places.TrueForAll(place => to - from <= Merging * Math.Max(place.From - to, from - place.To));
        List<int> kept = [0];
        for (var edge = 1; edge < grid.Edges.Length; edge++)
        {
            if (edge == grid.Edges.Length - 1 || !CanMerge(grid.Edges[kept[^1]], grid.Edges[edge + 1]))
            {
                kept.Add(edge);
            }
        }

        return kept;
    }
}
