using EmCluster.Inversion;
using EmCluster.Inversion.Forward;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Invert;

/// <summary>Turns stations' resistivities and phases into observations, and keeps account of what it had to change.</summary>
internal sealed class StationPreparation
{
    private const int LeastFarFrequencies = 3;
    private const string HowToPlace =
        "give the transmitter with --tx-ends, or --tx-offset and --tx-length; in a job, with \"sources\" or \"transmitter\"";

    private readonly DataSelection selection;
    private readonly Transmitters transmitters;
    private readonly ObliqueFields obliqueFields;
    private readonly ILookup<string?, Station> lines;
    private readonly Dictionary<(string? Line, string? Source), Dictionary<string, double>> farFields = [];
    private readonly List<Station> judged = [];
    private readonly List<Station> uncut = [];
    private readonly List<Station> suspect = [];
    private readonly List<Station> oblique = [];
    private readonly List<Station> unoriented = [];
    private readonly List<(Station Station, double Highest, int Count)> cut = [];

    public StationPreparation(
        IReadOnlyList<Station> stations, DataSelection selection, Transmitters transmitters, ObliqueFields obliqueFields)
    {
        this.obliqueFields = obliqueFields;
        var mended = Polarity.Mend(stations).Stations;
        (this.selection, this.transmitters, lines) = (selection, transmitters, mended.ToLookup(station => station.Line));
        Soundings = [.. stations.Zip(mended, Prepare)];
    }

    public IReadOnlyList<Sounding> Soundings { get; }

    public IEnumerable<string> Warnings()
    {
        List<string> warnings = [.. Polarity.Mend(judged).Done];
        if (cut.Count > 0)
        {
            var limits = cut.Select(entry => entry.Highest).Order().ToList();
            var range = limits[0] == limits[^1] ? "" : $" at the median station, and from {limits[0]:g5} to {limits[^1]:g5} Hz at others";
            warnings.Add("No transmitter is known, so the near field and transition zone were left out at "
                + $"{Station.List([.. cut.Select(entry => entry.Station)])}: {cut.Sum(entry => entry.Count)} values, "
                + $"at frequencies up to {limits[limits.Count / 2]:g5} Hz{range}. To use them and see deeper, {HowToPlace}.");
        }

        (List<Station> Stations, string Finding)[] kinds =
        [
            (uncut, $"no transmitter is known and no near field shows, so plane waves were assumed. To be sure, {HowToPlace}"),
            (suspect, $"the data name no source, yet their lowest frequencies look like a near field. If they are, {HowToPlace}"),
            (oblique, "E and H are often not at right angles, which no layered earth explains; an analyze job tells where and why"),
            (unoriented, "the data give no azimuth, so the sensors' x axis was taken to point north"),
        ];
        return warnings.Concat(
            kinds.Where(kind => kind.Stations.Count > 0).Select(kind => $"At {Station.List(kind.Stations)} {kind.Finding}."));
    }

    private Sounding Prepare(Station stored, Station mended)
    {
        // Near a source the phases can truly lie in any quadrant, so where its geometry is known the physics decides.
        var (draft, changed) = (Draft(mended), !ReferenceEquals(stored, mended));
        if (changed && Draft(stored) is var asStored && FitsBetter(asStored.Sounding, draft.Sounding))
        {
            draft = asStored;
        }
        else if (changed || draft.Sounding.Observations.All(observation => observation.Reading is null))
        {
            judged.Add(stored);
        }

        draft.Findings.Distinct().ToList().ForEach(list => list.Add(stored));
        if (draft.Sounding.NearField is { Count: > 0 } near)
        {
            cut.Add((stored, near.Max(value => value.Frequency), near.Count));
        }

        return draft.Sounding;
    }

    private static bool FitsBetter(Sounding first, Sounding second)
    {
        static double Loss(Sounding sounding) =>
            new StationData(sounding.Observations, WavenumberGrid.Ladder[1], false).BestHalfSpace().Loss;
        var readings = first.Observations.Select(observation => observation.Reading).Distinct().ToList();
        return readings.Count > 0 && readings.TrueForAll(reading => reading is { } known && Sounding.Unsupported(known) is null)
            && Loss(first) < Loss(second);
    }

    /// <summary>The sounding, and the lists of findings that its station belongs on.</summary>
    private (Sounding Sounding, List<List<Station>> Findings) Draft(Station station)
    {
        var (observations, near, findings) = (new List<Observation>(), new List<SoundingValue>(), new List<List<Station>>());
        foreach (var group in station.Values.GroupBy(value => value.Source))
        {
            var (source, placed) = transmitters.Of(station, group.Key, [.. group]);
            var values = selection.Choose(group, planeWave: source is null or PlaneWave);
            if (source is null or PlaneWave)
            {
                var controlled = source is null && IsControlled(station, group.Key);
                var least = controlled
                    ? Math.Max(FarField(station.Line, group.Key)[station.Name], obliqueFields.LeastFrequency(station, group.Key))
                    : 0;
                findings.AddRange(obliqueFields.AreCommon(station, group.Key, least) ? [oblique] : []);
                var far = values.Where(value => value.Frequency >= least);
                near.AddRange(values.Where(value => value.Frequency < least));
                findings.AddRange(controlled && least == 0 && values.Count > 0 ? [uncut] : []);
                findings.AddRange(source is null && !controlled && IsSuspect(values) ? [suspect] : []);
                observations.AddRange(far.Select(value => Observation.Of(value, null, selection.Floor)));
            }
            else if (placed is { X: { } x, Y: { } y })
            {
                var receivers = values.Select(placed.AzimuthOf).Distinct()
                    .ToDictionary(azimuth => azimuth, azimuth =>
                        new Receiver(station.Name, x, y) { Azimuth = azimuth, Length = station.Length ?? 0 });
                observations.AddRange(
                    values.Select(value => Observation.Of(value, new(source, receivers[placed.AzimuthOf(value)]), selection.Floor)));
                findings.AddRange(placed.Azimuth is null ? [unoriented] : []);
            }
            else
            {
                return (new(station, []) { Fault = $"it has no position, so its distance from source {source.Name} is unknown" }, []);
            }
        }

        var starved = near.Count > 0 && observations.DistinctBy(observation => observation.Frequency).Count() < LeastFarFrequencies;
        var fault = starved ? $"fewer than {LeastFarFrequencies} of its frequencies are in the far field; {HowToPlace}" : null;
        return (new(station, observations) { NearField = near, Fault = fault }, findings);
    }

    /// <summary>Whether a station has values of a transmitter by this name. Nameless values beside named ones are natural.</summary>
    private static bool IsControlled(Station station, string? source) => source is null
        ? station.IsControlledSource && station.Values.All(value => value.Source is null)
        : station.Values.Any(value => value.Source == source);

    private static bool IsSuspect(List<SoundingValue> values) =>
        values.TrueForAll(value => value.Component != ImpedanceComponent.Det)
            && values.GroupBy(value => value.Component).Any(PlaneWaveBand.LooksNear);

    /// <summary>For each station of a line that reads a source, the least frequency that a plane wave may model.</summary>
    private Dictionary<string, double> FarField(string? line, string? source)
    {
        if (!farFields.TryGetValue((line, source), out var found))
        {
            // The evidence includes the frequencies that the job does not select.
            var readers = lines[line].Where(station => IsControlled(station, source)).ToList();
            if (Profile.Of(readers) is [{ IsStraight: true } profile])
            {
                readers = [.. profile.Stops.Select(stop => readers[stop.Station])];
            }

            var least = PlaneWaveBand.LeastFrequencies(
                readers.ConvertAll(station => station.Values.Where(value => value.Source == source)));
            farFields[(line, source)] = found = readers.Zip(least).DistinctBy(pair => pair.First.Name)
                .ToDictionary(pair => pair.First.Name, pair => pair.Second);
        }

        return found;
    }
}
