using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>Reads and writes measured data: Zonge .avg, SEG EDI, EMTF XML, and sounding, tipper and field tables.</summary>
public static class DataFiles
{
    internal const string NoSuchFile = "there is no such file";

    private static readonly Column[] TableColumns =
        [.. StationColumns.All, .. SoundingTable.Columns, .. TipperTable.Columns, .. FieldTable.Columns];
    private static readonly Column[] EssentialColumns = [StationColumns.Frequency, StationColumns.Period, SoundingTable.RhoA];

    /// <summary>
    /// Reads files, folders and wildcards, telling each format by its content. Values stay in the frame and polarity in which they
    /// are stored. A file that cannot be read is listed in <see cref="SurveyData.Unreadable"/>, and costs no other.
    /// </summary>
    /// <exception cref="InputException">A path names no file, or no file could be read.</exception>
    public static SurveyData Read(params IEnumerable<string> paths) => Read(InputFolder.OnDisk("."), paths);

    /// <summary>Writes the sounding table, and closes the stream.</summary>
    public static void WriteSoundings(Stream stream, IEnumerable<Station> stations) => SoundingTable.Write(stream, [.. stations]);

    /// <summary>Writes the tipper table, and closes the stream.</summary>
    public static void WriteTippers(Stream stream, IEnumerable<Station> stations) => TipperTable.Write(stream, [.. stations]);

    /// <summary>
    /// Writes an EDI file for each station and source to the stream that <paramref name="create"/> gives for its name, and closes
    /// it.
    /// </summary>
    public static void WriteEdi(Func<string, Stream> create, IEnumerable<Station> stations)
    {
        foreach (var (name, station) in EdiWriter.Files(stations))
        {
            EdiWriter.Write(create(name), station);
        }
    }

    /// <inheritdoc cref="Read(IEnumerable{string})"/>
    internal static SurveyData Read(InputFolder folder, IEnumerable<string> paths)
    {
        using var culture = new InvariantScope();
        List<string> given = [.. paths.Distinct()];
        var files = given.SelectMany(path => Find(folder, path)).DistinctBy(found => found.File.Name);
        List<SurveyData> parts = [.. files.Select(found => ReadOne(found.File, found.Named, folder))];
        var data = DataMerger.Merge(parts);
        data = parts.Count == 1 ? data : data with { Warnings = [.. data.Warnings, .. SplitAcross(parts, data)] };
        return data is not { Stations: [], Fields: [] } ? data : throw data.Unreadable.FirstOrDefault() ?? new(
            string.Join(", ", given.Take(8)), "there is no data file", "Give Zonge .avg, EDI or EMTF XML files, or sounding tables");
    }

    /// <summary>A file's name without folder or extension, for a station or line that has no other.</summary>
    internal static string Stem(string fileName) =>
        Path.GetFileNameWithoutExtension(fileName).Trim() is { Length: > 0 } stem ? stem : "unnamed";

    /// <summary>The files of a path, and whether it names one and not a folder or a pattern.</summary>
    private static IEnumerable<(InputFile File, bool Named)> Find(InputFolder folder, string path) => folder.Find(path) switch
    {
        [] => throw new InputException(path, NoSuchFile, "Check the path"),
        [var only] => [(only, path.Trim().EndsWith(Path.GetFileName(only.Name), StringComparison.OrdinalIgnoreCase))],
        var files => files.Select(file => (file, false)),
    };

    private static SurveyData ReadOne(InputFile file, bool named, InputFolder folder)
    {
        // The extension never chooses the reader, only whether a file that no reader knows is a fault.
        var extension = Path.GetExtension(file.Name).ToLowerInvariant();
        var served = extension switch { ".stn" => ".avg", EmdataGround.Extension => ".emdata", _ => null };
        var meantAsData = served is null && (named || extension is ".edi" or ".avg" or ".emdata");
        try
        {
            SortedSet<string> warnings = new(StringComparer.Ordinal);
            var text = new TextFile(file with { Warn = warning => warnings.Add(warning) });
            var read = Recognise(text, folder);
            meantAsData = true;
            var data = read();
            warnings.UnionWith(CheckNames(data, text));
            return data with { Warnings = [.. data.Warnings, .. warnings] };
        }
        catch (InputException fault)
        {
            var note = served is null ? $"was passed over: {fault.Cause}" : $"serves only the {served} file of its name";
            return meantAsData ? new() { Unreadable = [fault] } : new() { Notes = [$"{file.Name} {note}."] };
        }
    }

    /// <summary>The names of stations, of lines and of sources.</summary>
    private static string?[][] Names(SurveyData data) =>
    [
        [.. data.Stations.Select(station => station.Name).Concat(data.Fields.Select(row => row.Receiver)).Distinct()],
        [.. data.Stations.Select(station => station.Line).Concat(data.Fields.Select(row => row.Line)).Distinct()],
        [.. data.Stations.SelectMany(station => station.Values, (_, value) => value.Source)
            .Concat(data.Fields.Select(row => row.Source)).Distinct()],
    ];

    /// <summary>Files from two systems may spell an accent in two ways, although each keeps to one.</summary>
    private static IEnumerable<string> SplitAcross(List<SurveyData> parts, SurveyData all) => Names(all)
        .SelectMany(names => Spelling.AccentedAlike("the data files", names))
        .Where(_ => !parts.Exists(part => Names(part).Any(names => Spelling.AccentedAlike("", names).Any())));

    private static IEnumerable<string> CheckNames(SurveyData data, TextFile file)
    {
        var kinds = Names(data);
        foreach (var name in kinds.SelectMany(names => names))
        {
            file.CheckName(name?.Length > TableReader.LongestText
                ? throw new InputException(
                    file.Name, $"the name {TableReader.Quote(name)} has more than {TableReader.LongestText} characters", "Shorten it")
                : name);
        }

        return kinds.SelectMany(names => Spelling.LookAlikes(file.Name, names));
    }

    private static Func<SurveyData> Recognise(TextFile file, InputFolder folder) =>
        EmtfXmlReader.Recognises(file.Top) ? () => EmtfXmlReader.Read(file.Name, file.ReadAll(mostMegabytes: 10))
        : EdiReader.Recognises(file.Top) ? () => EdiReader.Read(file.Name, file.ReadAll(mostMegabytes: 10))
        : EmdataFile.Recognises(file.Top) ? () => EmdataReader.Read(file.Name, file.ReadAll(EmdataFile.MostMegabytes), folder)
        : ZongeReader.Recognises(file.Top) ? () => ZongeReader.Read(file.Name, file.ReadAll(mostMegabytes: 100), folder)
        : IsJson(file.Top)
            ? throw new InputException(file.Name, "it is JSON, and no data file", "A job goes to `emcluster run`")
        : RecogniseTable(file);

    private static bool IsJson(ReadOnlySpan<char> top) =>
        top.TrimStart() is ['{' or '/', ..] && top.Contains("\"kind\"", StringComparison.OrdinalIgnoreCase);

    private static Func<SurveyData> RecogniseTable(TextFile file)
    {
        if (TableReader.TryOpen(file.Name, file.Top, TableColumns) is not { } table || !EssentialColumns.Any(table.Has))
        {
            throw new InputException(
                file.Name,
                file.Top.AsSpan().IsWhiteSpace() ? "it is empty" : "its format is not known",
                "Give a Zonge .avg, EDI or EMTF XML file, or a table with the columns station, frequency and rho_a");
        }

        var soundings = SoundingTable.Recognises(table) || TipperTable.Recognises(table);
        table.Require(table.Has(StationColumns.Period) ? StationColumns.Period : StationColumns.Frequency);
        table.Require(soundings || FieldTable.Recognises(table) ? [] : [SoundingTable.RhoA]);
        var others = string.Join(", ", table.OtherTitles.Take(20).Select(title => TableReader.Quote(title)));
        Func<string, TableReader, SurveyData> read = soundings ? SoundingTable.Read : FieldTable.Read;
        return () => read(file.Name, file.IsShort ? table : TableReader.Open(file.Name, file.ReadAll(), TableColumns)) with
        {
            Notes = others == "" ? [] : [$"{file.Name}: these columns were not used: {others}."],
        };
    }
}
