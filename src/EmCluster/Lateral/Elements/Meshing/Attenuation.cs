using EmCluster.Earth;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Elements.Meshing;

/// <summary>
/// How much a place matters to the readings: by how many e-folds the best path from a source to a receiver by way of that place is
/// weaker than the best path of all. Paths run along a coarse grid that hangs from the ground, and cost nothing in the air.
/// </summary>
internal sealed class Attenuation
{
    /// <summary>Sources between these are taken to see what their neighbours see.</summary>
    private const int MostSources = 5;

    private const int ColumnsInSurvey = 24;
    private const int MostGivenDepths = 16;
    private const double Growth = 1.6;

    private readonly Section section;
    private readonly Medium[] media;
    private readonly double[] columns;
    private readonly double[] depths;

    /// <summary>The cost of the step down from a node, and the attenuation per metre across the strike at it.</summary>
    private readonly double[,] down, across;

    private readonly double[,] excess;

    public Attenuation(Domain domain, Slabs slabs, Medium[] media)
    {
        section = domain.Section;
        this.media = media;
        var layout = domain.Layout;
        var sources = Thinned([.. layout.Readings.Select(reading => reading.Source).Distinct()], MostSources);
        var skinDepth = media.Skip(1).Min(medium => medium.SkinDepth);
        var siteDepths = layout.Sites.Select(site => DepthOf(site.At)).Distinct().Order();
        var outside = Geometric(domain.Size / ColumnsInSurvey, domain.Padding);
        columns =
        [
            .. Enumerable.Range(0, ColumnsInSurvey + 1)
                .Select(i => double.Lerp(domain.Survey.From, domain.Survey.To, (double)i / ColumnsInSurvey))
                .Union(outside.SelectMany(distance => new[] { domain.Survey.From - distance, domain.Survey.To + distance }))
                .Order(),
        ];
        var boundaryDepths = Thinned([.. slabs.Stacks], 4).SelectMany(stack => stack).Select(stratum => stratum.Top).Distinct()
            .Select(curve => curve.Z(domain.Survey.From) - section.Ground.Z(domain.Survey.From)).Where(depth => depth > 0).Order();
        depths =
        [
            .. Geometric(Math.Min(skinDepth, domain.Size) / 2, domain.Padding).Append(0)
                .Union(Thinned([.. siteDepths], MostGivenDepths))
                .Union(Thinned([.. boundaryDepths], MostGivenDepths))
                .Order(),
        ];
        down = new double[columns.Length, depths.Length];
        across = new double[columns.Length, depths.Length];
        for (var i = 0; i < columns.Length; i++)
        {
            MeasureColumn(i, slabs.StackAt(columns[i]));
        }

        excess = Filled(double.PositiveInfinity);
        var receivers = layout.Sites.Where(site => site.IsReceiver).Select(site => Node(site.At)).Distinct().ToList();
        var allAreLit = layout.Sites.All(site => DepthOf(site.At) == 0);
        foreach (var source in allAreLit ? sources[..1] : sources)
        {
            AddPaths(source is PlaneWave ? [(0, 0)] : layout.PlacesOf(source).Select(Node), receivers);
        }
    }

    /// <summary>The attenuation, in e-folds, of the weakest reading's best path.</summary>
    public double Longest { get; private set; }

    /// <summary>The least excess in a rectangle.</summary>
    public double Excess(double left, double right, double top, double bottom)
    {
        var least = double.PositiveInfinity;
        foreach (var x in Stops(columns, left, right))
        {
            var ground = section.Ground.Z(x);
            foreach (var depth in Stops(depths, top - ground, bottom - ground))
            {
                least = Math.Min(least, Interpolated(x, depth));
            }
        }

        return least;
    }

    /// <summary>The least excess along a stretch of a curve.</summary>
    public double Excess(double left, double right, Curve curve) =>
        Stops(columns, left, right).Min(x => Interpolated(x, curve.Z(x) - section.Ground.Z(x)));

    private static T[] Thinned<T>(T[] all, int most) =>
        all.Length <= most ? all : [.. Enumerable.Range(0, most).Select(i => all[i * (all.Length - 1) / (most - 1)])];

    private static List<double> Geometric(double first, double last)
    {
        List<double> terms = [first];
        while (terms[^1] < last)
        {
            terms.Add(Growth * terms[^1]);
        }

        return terms;
    }

    /// <summary>The ends of a range and the nodes between them.</summary>
    private static IEnumerable<double> Stops(double[] nodes, double from, double to)
    {
        yield return from;
        for (var i = Knots.Before(nodes, from) + 1; i < nodes.Length && nodes[i] < to; i++)
        {
            yield return nodes[i];
        }

        yield return to;
    }

    private static (int Index, double Share) Locate(double[] nodes, double at)
    {
        var index = Math.Clamp(Knots.Before(nodes, at), 0, nodes.Length - 2);
        return (index, Math.Clamp((at - nodes[index]) / (nodes[index + 1] - nodes[index]), 0, 1));
    }

    private double DepthOf(Location place) => Math.Max(0, section.Place(place).Z - section.Ground.Z(place.X));

    private (int Column, int Row) Node(Location place)
    {
        var column = Locate(columns, place.X);
        var row = Locate(depths, DepthOf(place));
        return (column.Index + (int)Math.Round(column.Share), row.Index + (int)Math.Round(row.Share));
    }

    private double Interpolated(double x, double depth)
    {
        var (i, s) = Locate(columns, x);
        var (j, t) = Locate(depths, depth);
        return double.Lerp(double.Lerp(excess[i, j], excess[i, j + 1], t), double.Lerp(excess[i + 1, j], excess[i + 1, j + 1], t), s);
    }

    private double[,] Filled(double value)
    {
        var grid = new double[columns.Length, depths.Length];
        for (var i = 0; i < columns.Length; i++)
        {
            for (var j = 0; j < depths.Length; j++)
            {
                grid[i, j] = value;
            }
        }

        return grid;
    }

    private void MeasureColumn(int column, Stratum[] stack)
    {
        var x = columns[column];
        double[] tops = [.. stack.Select(stratum => stratum.Top.Z(x) - section.Ground.Z(x)), double.PositiveInfinity];
        double[] rates = [.. stack.Select(stratum => 1 / media[stratum.Region].SkinDepth)];
        for (var j = 1; j < depths.Length; j++)
        {
            across[column, j] = double.PositiveInfinity;
        }

        for (var s = 0; s < stack.Length; s++)
        {
            // A resistor thinner than its host's skin depth guides a wave less well than its own skin depth promises.
            var host = Math.Min(s > 0 ? rates[s - 1] : 0, s + 1 < stack.Length ? rates[s + 1] : 0);
            var guided = rates[s] / Math.Sqrt(Math.Min(1, (tops[s + 1] - tops[s]) * host));
            var rate = Math.Max(rates[s], host > 0 ? Math.Min(host, guided) : 0);
            for (var j = Math.Max(0, Knots.Before(depths, tops[s])); j + 1 < depths.Length && depths[j] < tops[s + 1]; j++)
            {
                down[column, j] += rates[s] * (Math.Min(depths[j + 1], tops[s + 1]) - Math.Max(depths[j], tops[s]));
                across[column, j] = Math.Min(across[column, j], rate);
                across[column, j + 1] = depths[j + 1] <= tops[s + 1] ? Math.Min(across[column, j + 1], rate) : across[column, j + 1];
            }
        }
    }

    private void AddPaths(IEnumerable<(int Column, int Row)> source, List<(int Column, int Row)> receivers)
    {
        var outward = Filled(double.PositiveInfinity);
        foreach (var (column, row) in source)
        {
            outward[column, row] = 0;
        }

        Spread(outward);
        var back = Filled(double.PositiveInfinity);
        foreach (var (column, row) in receivers)
        {
            back[column, row] = -outward[column, row];
            Longest = Math.Max(Longest, outward[column, row]);
        }

        Spread(back);
        for (var i = 0; i < columns.Length; i++)
        {
            for (var j = 0; j < depths.Length; j++)
            {
                excess[i, j] = Math.Clamp(outward[i, j] + back[i, j], 0, excess[i, j]);
            }
        }
    }

    /// <summary>Lowers each node to the cost of the best path to it, by sweeps in the four directions until they change little.</summary>
    private void Spread(double[,] cost)
    {
        for (var gain = double.PositiveInfinity; gain > 0.05;)
        {
            gain = 0;
            void Lower(ref double node, double offer)
            {
                gain = offer < node ? Math.Max(gain, node - offer) : gain;
                node = Math.Min(node, offer);
            }

            for (var step = 1; step < 2 * columns.Length; step++)
            {
                var (i, previous) = step < columns.Length ? (step, step - 1) : (2 * columns.Length - 1 - step, 2 * columns.Length - step);
                previous = Math.Min(previous, columns.Length - 1);
                var distance = Math.Abs(columns[i] - columns[previous]);
                for (var j = 0; j < depths.Length; j++)
                {
                    Lower(ref cost[i, j], cost[previous, j] + distance * Math.Min(across[i, j], across[previous, j]));
                    Lower(ref cost[i, j], j > 0 ? cost[i, j - 1] + down[i, j - 1] : cost[i, j]);
                }

                for (var j = depths.Length - 2; j >= 0; j--)
                {
                    Lower(ref cost[i, j], cost[i, j + 1] + down[i, j]);
                }
            }
        }
    }
}
