using EmCluster.Inversion.Forward;

namespace EmCluster.Inversion;

/// <summary>Starting models for a search among few layers.</summary>
internal static class LayerStarts
{
    private const int ScatteredPerLayer = 3;

    /// <param name="count">The number of layers.</param>
    /// <param name="guides">Models with any number of layers that fit the data roughly.</param>
    /// <param name="fewer">The best model with one layer fewer.</param>
    /// <param name="depths">Where interfaces can be seen.</param>
    /// <param name="halfSpace">The best uniform resistivity.</param>
    public static IEnumerable<Strata> For(int count, IEnumerable<Strata> guides, Strata? fewer, DepthRange depths, double halfSpace) =>
        fewer is not { } parent ? [Strata.Uniform(halfSpace)] :
        [
            .. guides.Where(guide => guide.Count >= count).Select(guide => Merged(guide, count)),
            .. Splits(parent, depths),
            .. Scattered(count, guides.First(), depths),
        ];

    /// <summary>Joins the most alike neighbours, by Ward's criterion on ln ρ, until so many layers are left.</summary>
    private static Strata Merged(Strata fine, int count)
    {
        var runs = fine.Tops().Zip(fine.Resistivities, (top, rho) => (Top: top, Log: Math.Log(rho), Size: 1.0)).ToList();
        while (runs.Count > count)
        {
            var j = Enumerable.Range(0, runs.Count - 1)
                .MinBy(i => Math.Pow(runs[i].Log - runs[i + 1].Log, 2) / (1 / runs[i].Size + 1 / runs[i + 1].Size));
            var size = runs[j].Size + runs[j + 1].Size;
            runs[j] = (runs[j].Top, double.Lerp(runs[j].Log, runs[j + 1].Log, runs[j + 1].Size / size), size);
            runs.RemoveAt(j + 1);
        }

        return new([.. runs.Select(run => Math.Exp(run.Log))], [.. runs.Zip(runs.Skip(1), (upper, lower) => lower.Top - upper.Top)]);
    }

    /// <summary>The model with one more interface, at depths all through the range, and a contrast of either sign across it.</summary>
    private static IEnumerable<Strata> Splits(Strata parent, DepthRange depths)
    {
        var tops = parent.Tops();
        var middles = tops.Zip(parent.Thicknesses, (top, thickness) => top + thickness / 2);
        foreach (var depth in depths.Tops(7)[1..^1].Concat(middles).Except(tops))
        {
            double[] more = [.. tops.Append(depth).Order()];
            var below = Array.IndexOf(more, depth);

            // The thinner part takes the contrast, which disturbs the fit least.
            var changed = below == more.Length - 1 || more[below + 1] / depth < depth / Math.Max(more[below - 1], depths.Shallowest)
                ? below
                : below - 1;
            foreach (var contrast in new[] { 0.3, 3 })
            {
                var split = parent.Resampled(more);
                split.Resistivities[changed] *= contrast;
                yield return split;
            }
        }
    }

    /// <summary>
    /// Interfaces anywhere, and resistivities about a guide's. The seed is fixed, so a station always has the same starts.
    /// </summary>
    private static IEnumerable<Strata> Scattered(int count, Strata guide, DepthRange depths)
    {
        var random = new Random(count);
        for (var start = 0; start < ScatteredPerLayer * count; start++)
        {
            var interfaces = Enumerable.Range(1, count - 1)
                .Select(_ => depths.Shallowest * Math.Pow(depths.Deepest / depths.Shallowest, 0.1 + 0.8 * random.NextDouble()));
            var spread = 3 * (1 + start % ScatteredPerLayer);
            var earth = guide.Resampled([0, .. interfaces.Order()]);
            yield return earth with
            {
                Resistivities = Array.ConvertAll(earth.Resistivities,
                rho => rho * Math.Exp(spread * (random.NextDouble() - 0.5)))
            };
        }
    }
}
