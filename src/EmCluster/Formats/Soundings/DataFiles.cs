using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>
/// Reads and writes measured data: Zonge .avg, SEG EDI, EMTF XML, Z-files and J-files, the data of ModEM, MARE2DEM and Occam2D, and
/// sounding, tipper and field tables.
/// </summary>
public static class DataFiles
{
    /// <summary>What is read, as users are told.</summary>
    internal const string Formats = "Zonge .avg, EDI, EMTF XML, Z- and J-files, the data of ModEM, MARE2DEM and Occam2D, or tables";

    /// <summary>In a folder, a file with one of these that cannot be read is a fault, and not just another kind of file.</summary>
    private static readonly string[] DataExtensions = [".edi", ".avg", ".emdata", ".zss", ".zrr", ".zmm", ".j"];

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
    internal static SurveyData Read(InputFolder folder, IEnumerable<string> paths) =>
        Read(folder, paths.Select(path => new DataPath(path, () => NoFile(path))));

    /// <inheritdoc cref="Read(IEnumerable{string})"/>
    internal static SurveyData Read(InputFolder folder, IEnumerable<DataPath> paths)
    {
        using var culture = new InvariantScope();
        List<DataPath> given = [.. paths.DistinctBy(path => path.Text)];
        var files = given.SelectMany(path => Find(folder, path)).DistinctBy(found => found.File.Name);
        var data = DataMerger.Merge([.. files.Select(found => ReadOne(found.File, found.Named, folder))]);
        return data is not { Stations: [], Fields: [] } ? data : throw data.Unreadable.FirstOrDefault()
            ?? new(string.Join(", ", given.Take(8).Select(path => path.Text)), "there is no data file", $"Give {Formats}");
    }

    /// <summary>The fault of a path that was typed on the command line, and leads nowhere.</summary>
    internal static InputException NoFile(string path) => new(path, "there is no such file", "Check the path");

    /// <summary>A file's name without folder or extension, for a station or line that has no other.</summary>
    internal static string Stem(string fileName) =>
        Path.GetFileNameWithoutExtension(fileName).Trim() is { Length: > 0 } stem ? stem : "unnamed";

    /// <summary>The files of a path, and whether it names one and not a folder or a pattern.</summary>
    private static IEnumerable<(InputFile File, bool Named)> Find(InputFolder folder, DataPath path) => folder.Find(path.Text) switch
    {
        [] => throw path.Missing(),
        [var only] => [(only, path.Text.Trim().EndsWith(Path.GetFileName(only.Name), StringComparison.OrdinalIgnoreCase))],
        var files => files.Select(file => (file, false)),
    };

    private static SurveyData ReadOne(InputFile file, bool named, InputFolder folder)
    {
        // The extension never chooses the reader, only whether a file that no reader knows is a fault.
        var extension = Path.GetExtension(file.Name).ToLowerInvariant();
        var served = extension switch { ".stn" => ".avg", EmdataGround.Extension => ".emdata", _ => null };
        var meantAsData = served is null && (named || DataExtensions.Contains(extension));
        try
        {
            SortedSet<string> warnings = new(StringComparer.Ordinal);
            var text = new TextFile(file with { Warn = warning => warnings.Add(warning) });
            var read = Recognise(text, folder);
            meantAsData = true;
            var data = Fillers.Remove(read(), file.Name);
            if (data is { Fields: [] } && data.Stations.All(station => station is { Values: [], Tippers: [], Fault: null })
                && (data.OtherNames is not null || data.Stations.IsEmpty))
            {
                throw new InputException(file.Name, "it has no value that can be used", "Export it again with its data");
            }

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
    internal static string?[][] Names(SurveyData data) =>
    [
        [.. data.Stations.Select(station => station.Name).Concat(data.Fields.Select(row => row.Receiver)).Distinct()],
        [.. data.Stations.Select(station => station.Line).Concat(data.Fields.Select(row => row.Line)).Distinct()],
        [.. data.Stations.SelectMany(station => station.Values, (_, value) => value.Source)
            .Concat(data.Fields.Select(row => row.Source)).Distinct()],
    ];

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
        : ModemReader.Recognises(file.Top) ? () => ModemReader.Read(file.Name, file.ReadAll(ModemReader.MostMegabytes))
        : OccamDataReader.Recognises(file.Top) ? () => OccamDataReader.Read(file.Name, file.ReadAll(OccamDataReader.MostMegabytes))
        : ZFileReader.Recognises(file.Top) ? () => ZFileReader.Read(file.Name, file.ReadAll(ZFileReader.MostMegabytes))
        : JFileReader.Recognises(file.Top) ? () => JFileReader.Read(file.Name, file.ReadAll(JFileReader.MostMegabytes))
        : ZongeReader.Recognises(file.Top) ? () => ZongeReader.Read(file.Name, file.ReadAll(mostMegabytes: 100), folder)
        : ForeignFormats.OfText(file.Name, file.Top) is { } foreign ? throw foreign
        : RecogniseTable(file);

    private static Func<SurveyData> RecogniseTable(TextFile file)
    {
        if (TableReader.TryOpen(file.Name, file.Top, TableColumns, file: file) is not { IsPlausible: true } table
            || !EssentialColumns.Any(table.Has))
        {
            throw new InputException(
                file.Name,
                file.Top.AsSpan().IsWhiteSpace() ? "it is empty" : "its format is not known",
                $"Give {Formats} with the columns station, frequency and rho_a");
        }

        var soundings = SoundingTable.Recognises(table) || TipperTable.Recognises(table);
        table.Require(table.Has(StationColumns.Period) ? StationColumns.Period : StationColumns.Frequency);
        table.Require(soundings || FieldTable.Recognises(table) ? [] : [SoundingTable.RhoA]);
        var others = string.Join(", ", table.OtherTitles.Take(20).Select(title => TableReader.Quote(title)));
        Func<string, TableReader, SurveyData> read = soundings ? SoundingTable.Read : FieldTable.Read;
        return () => read(file.Name, table.Whole()) with
        {
            Notes = others == "" ? [] : [$"{file.Name}: these columns were not used: {others}."],
        };
    }
}

/// <summary>A path to data, and its fault if it leads nowhere, which only the one who gave it can place.</summary>
internal readonly record struct DataPath(string Text, Func<InputException> Missing);
