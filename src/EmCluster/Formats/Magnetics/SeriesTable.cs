using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using EmCluster.Gds;
using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>Reads magnetograms from a plain table of any length, some thousands of rows at a time, each lot under the header.</summary>
internal sealed partial class SeriesTable
{
    /// <summary>Each station's estimate reads the whole table.</summary>
    public const int MostStations = 100;

    private const int RowsPerLot = 4096;
    private const string OwnFiles = "Give each station a file of its own";

    private static readonly Column Name = new("station", Quantity.Text, ["iaga", "iaga code", .. StationColumns.Name.Keys]);
    private static readonly Column[] Columns =
    [
        SeriesClock.Time, .. SeriesAxes.Columns, .. SeriesClock.Columns.Skip(1), Name,
        StationColumns.Latitude, StationColumns.Longitude, StationColumns.NorthOrSouth, StationColumns.EastOrWest, StationColumns.Datum,
    ];

    private readonly InputFile file;
    private readonly SeriesHints hints;
    private readonly BareSeries? bare;
    private readonly SeriesClock clock;
    private readonly SeriesAxes axes;
    private readonly string header;
    private readonly int headerLines;

    /// <summary>By the name in their rows, which is empty if they have none.</summary>
    private readonly OrderedDictionary<string, (GlobePoint? Point, List<string> Doubts)> stations = new(Accents.Comparer);

    private SeriesTable(InputFile file, SeriesHints hints)
    {
        this.file = file;
        this.hints = hints;
        using var lines = new LineReader(file);
        var top = SecondMinutes().Replace(NextLot(lines), "minute", 1);
        if (TableReader.TryOpen(file.Name, top, Columns)?.Has(SeriesAxes.Z) != true)
        {
            bare = new(top, hints, Columns);
        }

        var table = TryOpenLot(top) ?? throw Unknown(top);
        table.Read();
        axes = new(table, hints);
        clock = new(table, hints);
        headerLines = table.Line - 1;
        header = string.Concat(top.Split('\n').Take(headerLines).Select(line => line + "\n"));
        do
        {
            Meet(table);
        }
        while (table.Has(Name) && table.Read());

        // In a download of many stations, some may start late.
        if (stations.Count > 1 || Column.Key(table.Title(Name)) == "iaga")
        {
            foreach (var _ in ReadLots(Meet))
            {
            }
        }

        if (lines.IsGuessed && hints.Station is null && !stations.Keys.All(name => Ascii.IsValid(name)))
        {
            file.WarnOfCodePage();
        }
    }

    /// <summary>Each station of the table; if it has several, only the one that the job may name.</summary>
    public static List<MagnetogramFile> Open(InputFile file, SeriesHints hints)
    {
        var table = new SeriesTable(file, hints);
        var names = table.stations.Keys.ToList();
        if (names.Count > 1 && (hints.Station is not null || hints.IsPlaced))
        {
            names = names.FindAll(name => Accents.Comparer.Equals(name, hints.Station));
        }

        return names.Count > 0 ? names.ConvertAll(table.Open) : throw new InputException(
            file.Name,
            "it holds several stations, and the job's entry is for none of them",
            $"Give as its \"station\" one of {string.Join(", ", table.stations.Keys.Take(20))}");
    }

    private static string NextLot(LineReader lines)
    {
        var lot = new StringBuilder();
        for (var count = 0; count < RowsPerLot && lines.Read(); count++)
        {
            lot.Append(lines.Line).Append('\n');
        }

        return lot.ToString();
    }

    [GeneratedRegex("(?<=, line )[0-9]+", RegexOptions.RightToLeft)]
    private static partial Regex LineNumber();

    // In YYYY MM DD HH MM SS.
    [GeneratedRegex(@"(?<=\bHH[\s,;]{1,20})MM\b", RegexOptions.IgnoreCase)]
    private static partial Regex SecondMinutes();

    private MagnetogramFile Open(string name)
    {
        var (point, doubts) = stations[name];
        point ??= bare?.Point;
        var label = hints.Station ?? (name == "" ? NameOfFile() : name);
        var station = new Station(label) { Latitude = point?.Latitude, Longitude = point?.Longitude };
        var opened = new MagnetogramFile(file.Name, station, Samples(name), [bare?.Doubt, axes.Doubt, .. hints.IsPlaced ? [] : doubts]);

        // A spreadsheet's dates from 1970 to 2100, an hour or less apart.
        return clock.StatesUnit || opened.Start - hints.Start is not (> 25_569 and < 73_051) || opened.Interval > 0.042 ? opened
            : throw new InputException(
                file.Name, "its times may be seconds or a spreadsheet's days", $"{Timestamp.Mend}, or title the column \"time (s)\"");
    }

    /// <summary>A LEMI names its files after their start, so its station goes by their folder.</summary>
    private string NameOfFile()
    {
        var stem = DataFiles.Stem(file.Name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? file.Name[..^3] : file.Name);
        return bare?.IsLemi != true || !stem.All(char.IsAsciiDigit) ? stem
            : file.Name.Split('/') is [.., var folder, _] && folder.Trim('.', ' ') != "" ? folder
            : "LEMI";
    }

    private InputException Unknown(string top) =>
        (EdiReader.Recognises(top) || EmtfXmlReader.Recognises(top) || ZongeReader.Recognises(top) || ZFileReader.Recognises(top)
            ? new InputException(file.Name, "it holds soundings, and no magnetogram", "Give its tippers to a gds-currents job")
            : null)
        ?? ForeignFormats.OfText(file.Name, top)
        ?? new(
            file.Name,
            top.AsSpan().IsWhiteSpace() ? "it is empty"
                : hints.Columns is null ? "it is not IAGA-2002, and no row near its top names the components"
                : "its first row does not have numbers where \"columns\" puts them",
            "Start the table with a header such as time,bx,by,bz, or give \"columns\" for one that has no header");

    private TableReader? TryOpenLot(string text) => bare is null ? TableReader.TryOpen(file.Name, text, Columns)
        : TableReader.TryOpenAs(file.Name, text, bare.Columns, isStated: hints.Columns is not null);

    /// <summary>Notes the station of a row, with its position, if it is new.</summary>
    private bool Meet(TableReader table)
    {
        var name = table.Text(Name) ?? "";
        if (stations.ContainsKey(name))
        {
            return false;
        }

        List<string> doubts = [];
        stations[name] = (StationColumns.ReadPoint(table, clause => doubts.Add(MagnetogramFile.PlaceDoubt(clause))), doubts);
        return stations.Count <= MostStations && !(stations.Count > 1 && stations.ContainsKey(""))
            ? true
            : throw table.Fault(Name, $"a row has no station, or there are more than {MostStations}", OwnFiles);
    }

    private IEnumerable<MagneticSample> Samples(string station)
    {
        var intensity = new HorizontalIntensity(file.Name, hints.Baseline);
        var rows = 0L;
        var last = double.NegativeInfinity;
        MagneticSample? ReadRow(TableReader table)
        {
            var name = table.Text(Name) ?? "";
            if (!Accents.Comparer.Equals(name, station))
            {
                return stations.ContainsKey(name) ? null : throw table.Fault(Name, "the station changes", OwnFiles);
            }

            var time = clock.Read(table, rows++);
            last = time >= last ? time : throw table.Fault(SeriesClock.Time, "it runs backwards", "Sort the rows by time");
            return axes.Read(table, time, intensity);
        }

        foreach (var sample in ReadLots(ReadRow))
        {
            if (sample is { } own)
            {
                yield return own;
            }
        }
    }

    private IEnumerable<T> ReadLots<T>(Func<TableReader, T> readRow)
    {
        using var lines = new LineReader(file);
        while (lines.Number < headerLines && lines.Read())
        {
        }

        for (var skipped = 0L; NextLot(lines) is { Length: > 0 } lot; skipped += RowsPerLot)
        {
            // A lot may hold only blank rows and remarks, which a table may not.
            var hasData = lot.Split('\n').Any(row => row.Any(char.IsAsciiDigit) && !TableHeader.IsComment(row));
            foreach (var row in hasData ? ReadLot(lot, skipped, readRow) : [])
            {
                yield return row;
            }
        }
    }

    private List<T> ReadLot<T>(string lot, long skipped, Func<TableReader, T> readRow)
    {
        try
        {
            var table = TryOpenLot(header + lot) ?? throw new InputException(
                $"{file.Name}, line {headerLines + 1}", "the row is not like those above it", "Mend or remove it");
            List<T> rows = new(RowsPerLot);
            while (table.Read())
            {
                rows.Add(readRow(table));
            }

            return rows;
        }
        catch (InputException fault)
        {
            var place = LineNumber().Replace(fault.Place, line => $"{long.Parse(line.Value, CultureInfo.InvariantCulture) + skipped}", 1);
            throw new InputException(place, fault.Cause, fault.Mend, fault);
        }
    }
}
