using EmCluster.Formats;
using EmCluster.Inversion;
using EmCluster.Jobs.Invert.Data;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Invert;

/// <summary>A job's data, selected, mended, weighted and matched with their transmitters: all that precedes any kind of model.</summary>
/// <param name="Soundings">Every station, those that cannot be inverted included.</param>
/// <param name="Floor">The least errors.</param>
/// <param name="Zone">The zone of the coordinates, if they were projected.</param>
/// <param name="Notes">What was passed over or assumed.</param>
/// <param name="Warnings">What was changed or left out, and what looks wrong.</param>
internal sealed record PreparedData(
    IReadOnlyList<Sounding> Soundings, ErrorFloor Floor, UtmZone? Zone, IReadOnlyList<string> Notes, IReadOnlyList<string> Warnings)
{
    public const int MostStations = 200_000;
    public const int MostObservations = 5000;

    public static IReadOnlyList<string> Keys { get; } =
        ["data", "sources", "transmitter", "components", "frequencyRange", "skipStations", "errorFloor", .. DataReview.Keys];

    public static PreparedData Read(JobNode root)
    {
        var selection = new DataSelection(root);
        return Of(root, selection, Load(root, selection));
    }

    /// <summary>What the job's files hold, less the stations that it skips.</summary>
    public static SurveyData Load(JobNode root, DataSelection selection)
    {
        var paths = root.Required("data", "[\"line1.csv\"]").OneOrMore(MostStations).Select(path => path.DataPath());
        return selection.WithoutSkipped(DataFiles.Read(root.Folder, paths));
    }

    public static PreparedData Of(JobNode root, DataSelection selection, SurveyData data)
    {
        var list = root.Optional("data")!;
        var transmitters = new Transmitters(root, data);
        var (fields, ratios) = new FieldPreparation(selection, transmitters).Prepare(data.Fields);
        if (data.Stations.Length + fields.Count + ratios.Count > MostStations)
        {
            throw list.Fault($"there are more than {MostStations} stations", "Split them among several jobs");
        }

        var preparation = new StationPreparation([.. data.Stations, .. ratios], selection, transmitters, new(data, selection.Floor));
        var review = DataReview.Of(root, [.. preparation.Soundings, .. fields], selection.Floor);
        List<Sounding> soundings = [.. review.Soundings.Select(Checked), .. data.Unreadable.Select(Unread)];
        if (soundings.TrueForAll(sounding => sounding.Fault is not null))
        {
            var cause = soundings is [var first, ..] ? $"at {first.Station.Label}, {first.Fault}" : "all are skipped";
            throw list.Fault($"no station can be inverted: {cause}", "Check the data, their transmitter and what the job selects");
        }

        if (transmitters.IsGiven && soundings.TrueForAll(sounding => sounding.Observations.All(datum => datum.Reading is null)))
        {
            throw (root.Optional("transmitter") ?? root.Optional("sources")!).Fault(
                "no station that can be inverted uses it", "Leave it out for the natural field, or name it in the data's source column");
        }

        List<string> notes = [.. data.Notes, .. new[] { transmitters.Assumption }.OfType<string>()];
        List<string> warnings = [.. data.Warnings, .. transmitters.Warnings, .. preparation.Warnings(), .. review.Warnings];
        return new(soundings, selection.Floor, data.Zone, notes, warnings);
    }

    private static Sounding Unread(InputException fault) =>
        new(new(DataFiles.Stem(fault.Place.Split(", ")[0])), []) { Fault = $"its file cannot be read ({fault.Place}: {fault.Cause})" };

    private static Sounding Checked(Sounding sounding)
    {
        var fault = sounding.Station.Fault ?? sounding.Fault ?? sounding.Observations switch
        {
            [] => "it has no data of the chosen components and frequencies",
            { Count: > MostObservations } => $"it has more than {MostObservations} values",
            var all when all.All(observation => observation.Weight.Real == 0) => "it has phases but no apparent resistivity",
            var all => all.Select(observation => observation.Reading).OfType<Reading>().Distinct().Select(Sounding.Unsupported)
                .FirstOrDefault(cause => cause is not null),
        };
        return fault is null ? sounding : sounding with { Observations = [], Fault = fault };
    }
}
