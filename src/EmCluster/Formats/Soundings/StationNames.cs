using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>Settles what only the files together can show of their names.</summary>
internal static class StationNames
{
    /// <summary>Files from two systems may store an accent in two ways, although each keeps to one.</summary>
    public static IReadOnlyList<SurveyData> UnifyAccents(IReadOnlyList<SurveyData> files)
    {
        var names = files.SelectMany(DataFiles.Names).SelectMany(kind => kind)
            .Concat(files.SelectMany(file => file.Sources).Select(source => source.Name)).OfType<string>().Distinct().ToList();
        var unified = Accents.Unifier(names);
        if (names.TrueForAll(name => unified(name) == name))
        {
            return files;
        }

        string? Optional(string? name) => name is null ? null : unified(name);
        Station OfStation(Station station) => station with
        {
            Name = unified(station.Name),
            Line = Optional(station.Line),
            Values = [.. station.Values.Select(value => value with { Source = Optional(value.Source) })],
        };
        MeasuredField OfRow(MeasuredField row) =>
            row with { Receiver = unified(row.Receiver), Line = Optional(row.Line), Source = Optional(row.Source) };
        return [.. files.Select(file => file with
        {
            Stations = [.. file.Stations.Select(OfStation)],
            Fields = [.. file.Fields.Select(OfRow)],
            Sources = [.. file.Sources.Select(source => DataMerger.Renamed(source, unified(source.Name)))],
        })];
    }

    /// <summary>
    /// Where files of one station each share a name, it is their survey's. They take the key that tells them apart, or, if none does
    /// and they are in different places, the names of the files.
    /// </summary>
    public static IReadOnlyList<SurveyData> TellApart(IReadOnlyList<SurveyData> files)
    {
        SurveyData[] told = [.. files];
        var singles = files.Index().Where(file => file.Item is { OtherNames: not null, Stations: [_] }).ToList();
        var uses = files.SelectMany(file => file.Stations.Select(station => station.Name).Concat(file.OtherNames ?? []))
            .CountBy(name => name).ToDictionary();
        foreach (var alike in singles.GroupBy(file => (file.Item.Stations[0].Line, file.Item.Stations[0].Name)))
        {
            var stations = alike.Select(file => file.Item.Stations[0]).ToList();
            var keys = alike.Select(file => file.Item.OtherNames!.Value.FirstOrDefault()).ToList();
            var stems = stations.ConvertAll(station => DataFiles.Stem(station.FileName ?? ""));
            var byKey = keys.TrueForAll(key => key is not null && uses[key] == 1);
            var byFile = !byKey && stems.Distinct().Count() == stems.Count
                && stations.DistinctBy(station => (station.Latitude, station.Longitude, station.X, station.Y)).Count() == stations.Count;
            foreach (var (member, (index, file)) in stations.Count > 1 && (byKey || byFile) ? alike.Index() : [])
            {
                var warning = $"{stations.Count} files in different places name their station {TableReader.Quote(alike.Key.Name)}, "
                    + "so each was named after its file.";
                told[index] = file with
                {
                    Stations = [stations[member] with { Name = byKey ? keys[member]! : stems[member] }],
                    Warnings = byFile && member == 0 ? [.. file.Warnings, warning] : file.Warnings,
                };
            }
        }

        return told;
    }
}
