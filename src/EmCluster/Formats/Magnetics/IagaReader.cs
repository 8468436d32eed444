using System.Text.RegularExpressions;
using EmCluster.Gds;
using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>Reads the IAGA-2002 exchange format of magnetic observatories, with components XYZ, HDZ or HEZ.</summary>
internal sealed partial class IagaReader
{
    private const int MostHeaderLines = 500;
    private const string Separators = " \t\u00A0";

    private readonly InputFile file;
    private readonly Dictionary<string, string> header;
    private readonly SeriesHints hints;
    private readonly List<string> warnings = [];
    private readonly long headerLines;
    private readonly string axes;
    private readonly int[] cells;
    private readonly double? baseline;

    private IagaReader(InputFile file, LineReader lines, Dictionary<string, string> header, SeriesHints hints)
    {
        this.file = file;
        this.header = header;
        this.hints = hints;
        headerLines = lines.Number;
        var titles = lines.Line.ToString().Split([.. Separators, '|'], StringSplitOptions.RemoveEmptyEntries)[3..];
        var letters = string.Concat(titles.Take(4).Select(title => char.ToUpperInvariant(title[^1])));
        axes = Array.Find(["XYZ", "HDZ", "HEZ"], known => known.All(letters.Contains)) ?? throw lines.Fault(
            $"the columns {TableReader.Quote(string.Join(' ', titles))} are not components in known directions",
            "Transfer functions need XYZ, HDZ or HEZ; turn the sensor's axes into one of those");
        cells = [.. axes.Select(letter => 3 + letters.IndexOf(letter, StringComparison.Ordinal))];
        baseline = hints.Azimuth ?? (axes == "XYZ" ? 0 : DeclinationBaseline());
        var name =
            hints.Station ?? header.GetValueOrDefault("iagacode") ?? (titles[0].Length > 1 ? titles[0][..^1] : DataFiles.Stem(file.Name));
        var doubts = hints.IsPlaced ? [] : warnings;
        var point = Geography.Read(
            header.GetValueOrDefault("geodeticlatitude"),
            header.GetValueOrDefault("geodeticlongitude"),
            clause => doubts.Add(MagnetogramFile.PlaceDoubt(clause)));
        Station = new(name) { Latitude = point?.Latitude, Longitude = point?.Longitude };
    }

    private Station Station { get; }

    private bool IsVariation => header.GetValueOrDefault("datatype", "").StartsWith("v", StringComparison.OrdinalIgnoreCase);

    /// <summary>The file; null if no line near its top starts DATE TIME DOY.</summary>
    public static MagnetogramFile? TryOpen(InputFile file, SeriesHints hints)
    {
        using var lines = new LineReader(file);
        Dictionary<string, string> header = [];
        while (lines.Number < MostHeaderLines && lines.Read())
        {
            if (Titles().IsMatch(lines.Line))
            {
                var reader = new IagaReader(file, lines, header, hints);
                return new(file.Name, reader.Station, reader.Samples(), [reader.DoubtOfAxes(), .. reader.warnings]);
            }

            if (Field().Match(lines.Line.ToString()) is { Success: true } field)
            {
                header.TryAdd(Column.Key(field.Groups["label"].Value), field.Groups["value"].Value);
            }
        }

        return !header.ContainsKey("iagacode") ? null
            : throw new InputException(file.Name, "no line of its IAGA-2002 header starts DATE TIME DOY", "Restore the column titles");
    }

    [GeneratedRegex(@"^\s*DATE[ \t\u00A0]+TIME[ \t\u00A0]+DOY[ \t\u00A0]+\w", RegexOptions.IgnoreCase)]
    private static partial Regex Titles();

    // A position may have its hemisphere, or minutes and seconds, after a blank.
    [GeneratedRegex(
        @"^[\s#]*((?<label>IAGA\s+CODE|Data\s+Type|DECBAS|Sensor\s+Orientation)\s+(?<value>[^\s|(]+)"
        + @"|(?<label>Geodetic\s+(Lat|Long)itude)\s+(?<value>[^\s|(]+( {1,2}[^\s|(]+)*))",
        RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex Field();

    /// <summary>In degrees; null if there is none, or a filler.</summary>
    private double? DeclinationBaseline() =>
        Numeral.Machine(header.GetValueOrDefault("decbas")) is { } tenths and >= -216_000 and <= 216_000 && !Fillers.IsSureMark(tenths)
            ? tenths / 600
            : null;

    /// <summary>A warning if x, D or E is measured from a direction that the file does not state.</summary>
    private string? DoubtOfAxes()
    {
        if (axes != "XYZ")
        {
            var isUnoriented = baseline is null && (axes == "HEZ" || IsVariation);
            return isUnoriented ? $"has no DECBAS baseline, so it {MagnetogramFile.MagneticAxes}" : null;
        }

        // A variometer that is set along H may be reported as XYZ. Then its y, or all its field, is near zero.
        var isSetAlongH = IsVariation && hints.Azimuth is null
            && header.GetValueOrDefault("sensororientation", "").StartsWith("H", StringComparison.OrdinalIgnoreCase);
        return isSetAlongH && Samples().Take(MostHeaderLines).FirstOrDefault(sample => !sample.IsGap) is var first
            && (Math.Abs(first.Y) < 0.005 * Math.Abs(first.X) || Math.Abs(first.X) < 1000)
            ? $"is reported as XYZ by a sensor that is set along H, so it {MagnetogramFile.MagneticAxes}"
            : null;
    }

    private IEnumerable<MagneticSample> Samples()
    {
        using var lines = new LineReader(file);
        var (day, last) = ((Text: "", Start: 0.0), double.NegativeInfinity);
        var intensity = new HorizontalIntensity(file.Name, hints.Baseline);
        while (lines.Read())
        {
            // Files that were joined have their headers inside.
            if (lines.Number > headerLines && lines.Line.Trim() is [>= '0' and <= '9', ..] or not ([] or [.., '|'] or ['#', ..]))
            {
                var sample = Parse(lines, ref day, intensity);
                last = sample.Time >= last ? sample.Time : throw lines.Fault("the time runs backwards", "Sort the rows by time");
                yield return sample;
            }
            else if (lines.Number > headerLines && Field().Match(lines.Line.ToString()) is { Success: true } field
                && header.GetValueOrDefault(Column.Key(field.Groups["label"].Value)) != field.Groups["value"].Value)
            {
                throw lines.Fault("a second header differs from the first", "Keep each station and baseline in a file of its own");
            }
        }
    }

    private MagneticSample Parse(LineReader lines, ref (string Text, double Start) day, HorizontalIntensity intensity)
    {
        var line = lines.Line.TrimEnd(" \t|");
        Span<Range> parts = stackalloc Range[8];
        if (line.SplitAny(parts, Separators, StringSplitOptions.RemoveEmptyEntries) != 7)
        {
            throw lines.Fault("the row is not a date, a time, a day and four values", "Mend the row, or remove it");
        }

        if (!line[parts[0]].SequenceEqual(day.Text))
        {
            day = (line[parts[0]].ToString(), Timestamp.Read(line[parts[0]]) ?? double.NaN);
        }

        var time = day.Start + Timestamp.OfDay(line[parts[1]]) is { } sum && !double.IsNaN(sum) ? sum
            : throw lines.Fault($"{TableReader.Quote(line[..parts[1].End])} is not a date and time", Timestamp.Mend);
        var (first, second, down) = (Value(parts[cells[0]]), Value(parts[cells[1]]), Value(parts[cells[2]]));
        return axes == "HDZ"
            ? MagnetogramFile.Turned(time, intensity.Whole(first), 0, down, second / 60 + (baseline ?? 0))
            : MagnetogramFile.Turned(time, first, second, down, baseline ?? 0);

        double Value(Range part) => Numeral.Machine(lines.Line[part]) is > -1e9 and < 1e9 and var value ? MagnetogramFile.Recorded(value)
            : Numeral.IsMissing(lines.Line[part]) ? double.NaN
            : throw lines.Fault($"{TableReader.Quote(lines.Line[part])} is not a field's value", "Correct it, or write 99999 for a gap");
    }
}
