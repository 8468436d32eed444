using System.Diagnostics;
using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>Joins what several files hold. Stations and transmitters that only share a name are kept apart.</summary>
internal sealed class DataMerger
{
    private readonly OrderedDictionary<(string? Line, string Name), Station> stations = [];
    private readonly OrderedDictionary<string, Source> sources = [];
    private readonly List<MeasuredField> fields = [];
    private readonly List<Station> renamed = [];
    private readonly List<Station> joined = [];

    public static SurveyData Merge(IReadOnlyList<SurveyData> files)
    {
        files = StationNames.TellApart(StationNames.UnifyAccents(files));
        var merger = new DataMerger();
        foreach (var file in files)
        {
            merger.Add(file);
        }

        var zones = files.Select(file => file.Zone).OfType<UtmZone>().Distinct().ToList();
        string[] mixedZones = zones.Count > 1 && merger.fields.Count > 0
            ? [$"The files are in UTM zones {string.Join(", ", zones)}. Transmitters and their receivers were left each in their own."]
            : [];
        var data = StationMap.Project(new()
        {
            Stations = [.. merger.stations.Values],
            Sources = [.. merger.sources.Values],
            Fields = [.. merger.fields],
            Zone = zones.FirstOrDefault(),
            Strike = files.Select(file => file.Strike).OfType<double>().Distinct().ToList() is [var strike] ? strike : null,
            Ground = [.. files.SelectMany(file => file.Ground).Distinct()],
            Unreadable = [.. files.SelectMany(file => file.Unreadable)],
            Notes =
            [
                .. files.SelectMany(file => file.Notes),
                .. Mention(merger.joined, "took soundings from one file and tippers from another"),
            ],
            Warnings =
            [
                .. files.SelectMany(file => file.Warnings),
                .. mixedZones,
                .. Mention(merger.renamed, "had the name of a station in another file, and got a number to keep them apart"),
            ],
        });
        return data with { Warnings = [.. data.Warnings, .. StationMap.SharedPoints(data)] };
    }

    private static string[] Mention(List<Station> stations, string what) =>
        stations.Count == 0 ? [] : [$"The {Station.List(stations)} {what}."];

    private static string Unused(string name, Func<string, bool> isFree) =>
        Enumerable.Range(2, int.MaxValue - 2).Select(count => $"{name}~{count}").Prepend(name).First(isFree);

    private static bool AreHalves(Station a, Station b) =>
        (a.X, a.Y, a.Latitude, a.Longitude) == (b.X, b.Y, b.Latitude, b.Longitude)
        && ((a.Values.IsEmpty && b.Tippers.IsEmpty) || (a.Tippers.IsEmpty && b.Values.IsEmpty));

    public static Source Renamed(Source source, string name) => source switch
    {
        GroundedWire wire => new GroundedWire(name, wire.Points, wire.Current),
        ElectricDipole dipole => new ElectricDipole(name, dipole.Location, dipole.Azimuth, dipole.Dip, dipole.Moment),
        MagneticDipole coil => new MagneticDipole(name, coil.Location, coil.Azimuth, coil.Dip, coil.Moment),
        _ => throw new UnreachableException("No file places such a source."),
    };

    private void Add(SurveyData file)
    {
        var names = file.Sources.ToDictionary(source => source.Name, Add);
        fields.AddRange(file.Fields.Select(row => names.TryGetValue(row.Source ?? "", out var name) ? row with { Source = name } : row));
        foreach (var station in file.Stations)
        {
            SoundingValue WithName(SoundingValue value) =>
                value with { Source = names.GetValueOrDefault(value.Source ?? "") ?? value.Source };
            Add(names.Count == 0 ? station : station with { Values = [.. station.Values.Select(WithName)] });
        }
    }

    private string Add(Source source)
    {
        bool IsFree(string name) => !sources.TryGetValue(name, out var other)
            || (other is Cable cable ? source is Cable mine && cable.Points.SequenceEqual(mine.Points) : other == Renamed(source, name));
        var name = Unused(source.Name, IsFree);
        sources[name] = Renamed(source, name);
        return name;
    }

    private void Add(Station station)
    {
        var id = (station.Line, station.Name);
        if (!stations.TryGetValue(id, out var other))
        {
            stations[id] = station;
        }
        else if (AreHalves(station, other))
        {
            joined.Add(stations[id] = (station.Values.IsEmpty ? other : station) with { Tippers = [.. other.Tippers, .. station.Tippers] });
        }
        else
        {
            var name = Unused(station.Name, name => !stations.ContainsKey((station.Line, name)));
            renamed.Add(stations[(station.Line, name)] = station with { Name = name });
        }
    }
}
