using EmCluster.Inversion.Forward;
using MathNet.Numerics.Statistics;

namespace EmCluster.Inversion.Sections;

/// <summary>What a sample of a line's stations suggests when each is taken for layers. Tippers say nothing of those.</summary>
internal sealed class SectionStart
{
    private const int MostSampled = 9;

    // Stands in when there is nothing but tippers.
    private const double UsualResistivity = 100;

    // Lateral structure is not to be fitted with layers, so they stop well short of the target.
    private const double LooseTarget = 3;

    // Galvanic overprint drives layers to extremes, from which a section comes back only slowly.
    private const double GreatestContrast = 30;

    private readonly List<(StationData Data, double HalfSpace)> sample;

    /// <param name="soundings">Those with data, in order along the line.</param>
    public SectionStart(IReadOnlyList<Sounding> soundings)
    {
        var curves = soundings.Select(sounding => sounding.Observations.Where(datum => datum.Tipper is null).ToList())
            .Where(observations => observations.Count > 0).ToList();
        var count = Math.Min(curves.Count, MostSampled);
        sample =
        [
            .. from i in Enumerable.Range(0, count)
               let data = new StationData(curves[(2 * i + 1) * curves.Count / (2 * count)], WavenumberGrid.Ladder[1], staticShift: false)
               select (data, data.BestHalfSpace().Resistivity),
        ];
        HalfSpace = count == 0 ? UsualResistivity : sample.Select(station => station.HalfSpace).Median();
        Depths = DepthRange.Covering([.. soundings.Select(sounding => DepthRange.Of(sounding.Observations, HalfSpace))]);
    }

    /// <summary>The typical station's best uniform resistivity.</summary>
    public double HalfSpace { get; }

    public DepthRange Depths { get; }

    /// <summary>Level layers: at each depth, the median of the stations' smooth models.</summary>
    public double[] Model(SectionGrid grid, InversionOptions options, CancellationToken cancel)
    {
        var loose = options with { TargetRms = LooseTarget * options.TargetRms, Robust = true };
        var columns = sample.ConvertAll(station =>
            SmoothSearch.Refine(station.Data, loose, new(Strata.Uniform(station.HalfSpace).Resampled(grid.Tops), []), null, cancel));
        double[] layers =
        [
            .. from row in Enumerable.Range(0, grid.Rows)
               let median = columns.Select(column => column.Model.Earth.Resistivities[row]).DefaultIfEmpty(HalfSpace).Median()
               select Math.Log(Math.Clamp(median, HalfSpace / GreatestContrast, HalfSpace * GreatestContrast)),
        ];
        return grid.Fill((_, row) => layers[row]);
    }
}
