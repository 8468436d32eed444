using EmCluster.Layered;
using EmCluster.Surveys;
using MathNet.Numerics.RootFinding;

namespace EmCluster.Inversion;

/// <summary>The depths, in m, between which a station's data can tell layers apart.</summary>
/// <param name="Shallowest">The thickness of the thinnest top layer worth having.</param>
/// <param name="Deepest">Where the basement starts.</param>
internal readonly record struct DepthRange(double Shallowest, double Deepest)
{
    /// <summary>From each observation's Bostick depth √(ρ/ωμ0), but no deeper than its source's geometry reaches.</summary>
    /// <param name="observations">The data.</param>
    /// <param name="halfSpace">The resistivity that stands in where there is no apparent one.</param>
    public static DepthRange Of(IEnumerable<Observation> observations, double halfSpace)
    {
        var (shallowest, deepest) = (double.PositiveInfinity, 0.0);
        foreach (var alike in observations.GroupBy(observation => observation.Reading))
        {
            var reach = alike.Key is { } reading ? Reach(reading) : double.PositiveInfinity;
            var depths = alike.Select(observation => Math.Sqrt((observation.Ratio?.RhoA ?? halfSpace) / observation.OmegaMu)).Order()
                .ToList();

            // One wild value at either end must not stretch the layering.
            var (least, most) = depths.Count < 5
                ? (depths[0], depths[^1])
                : (Math.Max(depths[0], depths[1] / 2), Math.Min(depths[^1], 2 * depths[^2]));
            var (above, below) = alike.First().Ratio is null ? (0.08, 7.0) : (0.15, 2.6);
            shallowest = Math.Min(shallowest, Math.Min(above * least, reach / 60));
            deepest = Math.Max(deepest, Math.Min(below * most, reach));
        }

        return new(shallowest, Math.Max(deepest, 40 * shallowest));
    }

    /// <summary>A range that serves nearly all of several stations.</summary>
    public static DepthRange Covering(IReadOnlyList<DepthRange> ranges) => new(
        ranges.Select(range => range.Shallowest).Order().ElementAt(ranges.Count / 10),
        ranges.Select(range => range.Deepest).OrderDescending().ElementAt(ranges.Count / 10));

    /// <summary>
    /// The tops of layers that thicken by a constant factor. By default there are 30, or eight to a decade if that is more.
    /// </summary>
    public double[] Tops(int? layerCount = null)
    {
        var (ratio, deepest) = (Deepest / Shallowest, Deepest);
        var count = layerCount ?? Math.Clamp((int)(8 * Math.Log10(ratio)), 30, 60);
        if (count < 3 || ratio < 1.01 * count)
        {
            return [.. Enumerable.Range(0, count).Select(j => deepest * j / Math.Max(2, count - 1))];
        }

        var growth = Bisection.FindRoot(q =>
            Math.Log((Math.Pow(q, count - 1) - 1) / (q - 1) / ratio), 1 + 1e-9, Math.Pow(ratio, 1.0 / (count - 2)), 1e-9, 200);
        return [.. Enumerable.Range(0, count).Select(j => deepest * (Math.Pow(growth, j) - 1) / (Math.Pow(growth, count - 1) - 1))];
    }

    private static double Reach(Reading reading)
    {
        var at = reading.Receiver.Location.OnFlatEarth;
        var places = reading.Source switch
        {
            Cable cable => cable.Points.Select(point => point.OnFlatEarth),
            Dipole dipole => [dipole.Location.OnFlatEarth],
            _ => null,
        };

        // The way by the image in the ground counts the heights of both ends.
        var path = places?.Max(place => (place - at with { Z = -at.Z }).Length) ?? 10 * HalfSpace.Distance(reading.Source, at);
        return (reading.Source is GroundedWire or ElectricDipole ? 1.2 : 3) * path;
    }
}
