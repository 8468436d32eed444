using EmCluster.Inversion;
using EmCluster.Inversion.Interfaces;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Invert;

/// <summary>The checks and messages of the two-dimensional models, interfaces and sections.</summary>
internal static class ProfileChecks
{
    private const int MostFrequencies = 200;
    private const int MostSentences = 20;

    public static bool IsPlaced(Sounding sounding) => sounding is { Fault: null, Station: { X: not null, Y: not null } };

    /// <summary>At right angles to the line with most stations, and such that x grows northwards, or else eastwards.</summary>
    public static double StrikeOf(List<Station> stations)
    {
        var azimuth = Profile.Of(stations).Where(line => line.Azimuth is not null).MaxBy(line => line.Stops.Count)?.Azimuth
            ?? Profile.Of([.. stations.Select(station => station with { Line = null })]).FirstOrDefault()?.Azimuth ?? 0;
        return Math.Round((azimuth + 90) % 180, 6) is > 0 and var strike ? strike : 180;
    }

    public static Sounding Checked(Sounding sounding, double strike)
    {
        var fault = sounding.Fault ?? sounding switch
        {
            _ when !IsPlaced(sounding) => "it has no position, so its place on the profile is unknown",
            _ when strike != 90 && sounding.Observations.Any(datum => datum.Reading?.Source is LineSource) =>
                "its line source runs along y, so earth.strike must be 90",
            _ when sounding.Observations.Any(datum => datum is { Field: < FieldComponent.MagneticX, Reading.Receiver.Location.Z: < 0 }) =>
                "it has E in the air, which is not computed over relief",
            _ => null,
        };
        return fault is null ? sounding : sounding with { Observations = [], Fault = fault };
    }

    /// <summary>The soundings that can be inverted, of which there must be some and not too many.</summary>
    public static List<Sounding> RequireWithinLimits(JobNode root, IReadOnlyList<Sounding> soundings, int mostStations)
    {
        var (list, usable) = (root.Optional("data")!, soundings.Where(IsPlaced).ToList());
        if (usable.Count == 0)
        {
            throw list.Fault(
                $"no station can be inverted: at {soundings[0].Station.Label}, {soundings[0].Fault}",
                "Give the stations' x and y, or a .stn file beside a Zonge file, and check earth.strike");
        }

        if (usable.Count > mostStations)
        {
            throw list.Fault($"a profile has at most {mostStations} stations, not {usable.Count}", "Invert it in parts");
        }

        var count = usable.SelectMany(sounding => sounding.Observations).DistinctBy(datum => datum.Frequency).Count();
        return count <= MostFrequencies ? usable : throw list.Fault(
            $"the data have {count} different frequencies, and each needs its own solutions",
            $"Bring them down to {MostFrequencies} with frequencyRange, or resample the stations to the same ones");
    }

    /// <summary>How far some stations spread across a strike.</summary>
    public static double Span(IReadOnlyList<Station> stations, double strike) =>
        stations.Max(station => ProfileSurvey.XOf(station, strike)) - stations.Min(station => ProfileSurvey.XOf(station, strike));

    /// <summary>A sentence if the stations run along the strike.</summary>
    public static IEnumerable<string> Alongside(IReadOnlyList<Station> stations, double strike) =>
        Span(stations, strike + 90) > Span(stations, strike)
            ? [$"The stations spread farther along the strike of {strike:g6}° than across it, but the model is uniform that way."]
            : [];

    /// <summary>A sentence for each source of which some data have a numerical error, over their own, past a limit.</summary>
    public static IEnumerable<string> Unresolved(IEnumerable<(Station Station, Observation Datum, double Error)> data, double limit) =>
        data.Where(entry => !(entry.Error <= limit)).GroupBy(entry => entry.Datum.Reading?.Source.Name)
            .Take(MostSentences).Select(own =>
                $"The forward solver cannot resolve {own.Count()} values of "
                + $"{(own.Key is null ? "the natural field" : $"source {own.Key}")}, "
                + $"from {own.Min(entry => entry.Datum.Frequency):g5} to {own.Max(entry => entry.Datum.Frequency):g5} Hz at "
                + $"{Station.List([.. own.Select(entry => entry.Station).Distinct()])}: their numerical error is up to "
                + $"{own.Max(entry => entry.Error):g2} times their own. Leave them out with frequencyRange, or raise errorFloor.");
}
