using EmCluster.Earth;
using EmCluster.Inversion.Forward;
using MathNet.Numerics.Statistics;

namespace EmCluster.Inversion.Interfaces;

/// <summary>Models to start from, made of the stations' own layered ones and of the job's earth.</summary>
/// <param name="Depths">The typical depths of the first and the last interface.</param>
/// <param name="First">The first to try.</param>
/// <param name="Rival">Another; empty if there is none.</param>
internal sealed record InterfaceStart((double Shallowest, double Deepest) Depths, double[] First, double[] Rival)
{
    // Overprint drives a flat model's basement to extremes, from which the data could not pull it back.
    private const double GreatestContrast = 50;

    private const int Neighbours = 5;

    /// <summary>From each station's layers, in the survey's order; those of a station that failed are empty.</summary>
    public static InterfaceStart Of(ProfileSurvey survey, InterfaceOptions options, IEnumerable<Strata> stitched)
    {
        List<(double X, Strata Earth)> columns =
            [.. survey.Places.Zip(stitched).Where(column => column.Second.Count == options.LayerCount)];
        var own = options.Start ?? (columns.Count == 0 ? Guess(survey, options.LayerCount) : null);
        var usesStations = options.StartsFromStations && columns.Count > 0;
        var typical = usesStations ? Typical([.. columns.Select(column => column.Earth)]) : Strata.Of(own!);
        var depths = (typical.Thicknesses[0], typical.Thicknesses.Sum());
        var space = new InterfaceSpace(survey, options, depths);

        // Single stations scatter, so each place takes the median of those nearest to it.
        double Local(int layer, double x) => Math.Clamp(
            columns.OrderBy(column => Math.Abs(column.X - x)).Take(Neighbours).Select(column => column.Earth.Thicknesses[layer]).Median(),
            typical.Thicknesses[layer] / 3,
            typical.Thicknesses[layer] * 3);
        var given = own is null ? [] : space.Pack(Strata.Of(own).Resistivities, (layer, x) => Thickness(own, layer, x));
        return usesStations ? new(depths, space.Pack(typical.Resistivities, Local), given) : new(depths, given, []);
    }

    private static double Thickness(EarthModel earth, int layer, double x)
    {
        var at = x * earth.AcrossStrike;
        return earth.InterfaceZ(layer + 1, at.X, at.Y) - earth.InterfaceZ(layer, at.X, at.Y);
    }

    private static Strata Typical(List<Strata> columns)
    {
        double[] Medians(Func<Strata, double[]> values) =>
            [.. values(columns[0]).Select((_, layer) => columns.Select(column => values(column)[layer]).Median())];
        var resistivities = Medians(column => column.Resistivities);
        for (var layer = 1; layer < resistivities.Length; layer++)
        {
            var above = resistivities[layer - 1];
            resistivities[layer] = Math.Clamp(resistivities[layer], above / GreatestContrast, above * GreatestContrast);
        }

        return new(resistivities, Medians(column => column.Thicknesses));
    }

    /// <summary>Where no station has a model: layers of growing resistivity within a skin depth of the middle frequency.</summary>
    private static EarthModel Guess(ProfileSurvey survey, int layers)
    {
        const double Cover = 100;
        var skinDepth = Medium.Of(new(Cover), Math.Tau * survey.Groups[survey.Groups.Length / 2].Frequency, false).SkinDepth;
        return new([.. Enumerable.Range(1, layers - 1).Select(n => new Layer(Cover * n, skinDepth / layers)), new(Cover * layers)]);
    }
}
