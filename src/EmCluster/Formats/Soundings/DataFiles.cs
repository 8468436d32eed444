using System.Text;
using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>Reads and writes measured data: Zonge .avg, SEG EDI, EMTF XML, and sounding, tipper and field tables.</summary>
public static class DataFiles
{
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
        List<string> given = [.. paths];
        var files = given.SelectMany(path => Find(folder, path)).DistinctBy(found => found.File.Name);
        var data = DataMerger.Merge([.. files.Select(found => ReadOne(found.File, found.Named, folder))]);
        return data is not { Stations: [], Fields: [] } ? data : throw data.Unreadable.FirstOrDefault() ?? new(
            string.Join(", ", given.Take(8)), "there is no data file", "Give Zonge .avg, EDI or EMTF XML files, or sounding tables");
    }

    /// <summary>A file's name without folder or extension, for a station or line that has no other.</summary>
    internal static string Stem(string fileName) =>
        Path.GetFileNameWithoutExtension(fileName).Trim() is { Length: > 0 } stem ? stem : "unnamed";

    /// <summary>The files of a path, and whether it names one and not a folder or a pattern.</summary>
    private static IEnumerable<(InputFile File, bool Named)> Find(InputFolder folder, string path) => folder.Find(path) switch
    {
        [] => throw new InputException(path, "there is no such file", "Check the path"),
        [var only] => [(only, path.Trim().EndsWith(Path.GetFileName(only.Name), StringComparison.OrdinalIgnoreCase))],
        var files => files.Select(file => (file, false)),
    };

    private static SurveyData ReadOne(InputFile file, bool named, InputFolder folder)
    {
        // The extension never chooses the reader, only whether a file that no reader knows is a fault.
        var extension = Path.GetExtension(file.Name).ToLowerInvariant();
        var meantAsData = extension != ".stn" && (named || extension is ".edi" or ".avg");
        try
        {
            var read = Recognise(file.Name, TableReader.ReadText(file, out var guessed), folder);
            meantAsData = true;
            return guessed ? WithDoubtfulNames(read(), file.Name) : read();
        }
        catch (InputException fault)
        {
            var note = extension == ".stn" ? "serves only the .avg file of its name" : $"was passed over: {fault.Cause}";
            return meantAsData ? new() { Unreadable = [fault] } : new() { Notes = [$"{file.Name} {note}."] };
        }
    }

    private static SurveyData WithDoubtfulNames(SurveyData data, string fileName)
    {
        var names = data.Stations.Select(station => station.Label).Concat(data.Fields.Select(row => row.Receiver));
        var warning = $"{fileName} is not UTF-8, so it was read as Windows-1252. If names come out wrong, save it as UTF-8.";
        return names.All(name => Ascii.IsValid(name)) ? data : data with { Warnings = [.. data.Warnings, warning] };
    }

    private static Func<SurveyData> Recognise(string name, string text, InputFolder folder)
    {
        string Within(int megabytes) => text.Length <= megabytes << 20
            ? text
            : throw new InputException(name, $"it is larger than {megabytes} MB, the limit for its format", "Split it into smaller files");
        return EmtfXmlReader.Recognises(text) ? () => EmtfXmlReader.Read(name, Within(10))
            : EdiReader.Recognises(text) ? () => EdiReader.Read(name, Within(10))
            : ZongeReader.Recognises(text) ? () => ZongeReader.Read(name, Within(100), folder)
            : RecogniseTable(name, text);
    }

    private static Func<SurveyData> RecogniseTable(string name, string text)
    {
        if (TableReader.TryOpen(name, text, TableColumns) is not { } table || !EssentialColumns.Any(table.Has))
        {
            throw new InputException(
                name,
                text.AsSpan().IsWhiteSpace() ? "it is empty" : "its format is not known",
                "Give a Zonge .avg, EDI or EMTF XML file, or a table with the columns station, frequency and rho_a");
        }

        var soundings = SoundingTable.Recognises(table) || TipperTable.Recognises(table);
        table.Require(table.Has(StationColumns.Period) ? StationColumns.Period : StationColumns.Frequency);
        table.Require(soundings || FieldTable.Recognises(table) ? [] : [SoundingTable.RhoA]);
        var others = string.Join(", ", table.OtherTitles.Take(20).Select(title => TableReader.Quote(title)));
        return () => (soundings ? SoundingTable.Read(name, table) : FieldTable.Read(name, table)) with
        {
            Notes = others == "" ? [] : [$"{name}: these columns were not used: {others}."],
        };
    }
}
