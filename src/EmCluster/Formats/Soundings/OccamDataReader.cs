using System.Text.RegularExpressions;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>Reads a data file of Occam2DMT 3 (de Groot-Hedlin and Constable 1990, Geophysics 55, 1613), with x along the strike.</summary>
internal sealed partial class OccamDataReader(string fileName, string text)
{
    public const int MostMegabytes = 100;

    private const int MostListed = 20_000;
    private const int MostRows = 2_000_000;

    private readonly WordReader lines = new(fileName, text);

    public static bool Recognises(string text) => FormatLine().IsMatch(text);

    public static SurveyData Read(string fileName, string text) => new OccamDataReader(fileName, text).Read();

    [GeneratedRegex(@"(^|[\r\n])[ \t]*FORMAT[ \t]*:[ \t]*OCCAM2MTDATA", RegexOptions.IgnoreCase)]
    private static partial Regex FormatLine();

    // The format has no place for it, but MTpy writes it in the title.
    [GeneratedRegex(@"\bstrike\s*=\s*(-?[0-9]{1,3}([.,][0-9]+)?)", RegexOptions.IgnoreCase)]
    private static partial Regex StrikeInTitle();

    private static (StrikeMode Mode, ValuePart Part)? TypeOf(int type) => type switch
    {
        1 => (StrikeMode.TE, ValuePart.Log10Size),
        2 => (StrikeMode.TE, ValuePart.Phase),
        3 => (StrikeMode.Tipper, ValuePart.Real),
        4 => (StrikeMode.Tipper, ValuePart.Imaginary),
        5 => (StrikeMode.TM, ValuePart.Log10Size),
        6 => (StrikeMode.TM, ValuePart.Phase),
        9 => (StrikeMode.TE, ValuePart.Size),
        10 => (StrikeMode.TM, ValuePart.Size),
        13 => (StrikeMode.TE, ValuePart.Real),
        14 => (StrikeMode.TE, ValuePart.Imaginary),
        15 => (StrikeMode.TM, ValuePart.Real),
        16 => (StrikeMode.TM, ValuePart.Imaginary),
        _ => null,
    };

    private SurveyData Read()
    {
        while (lines.Read() && !FormatLine().IsMatch(lines.Text))
        {
        }

        var stated = Numeral.Machine(StrikeInTitle().Match(Heading("TITLE")).Groups[1].Value);
        var strike = stated ?? 0;
        var names = ReadNames();
        Heading("OFFSETS");
        var offsets = ReadNumbers(names.Length, "offsets", offset =>
            Math.Abs(offset ?? double.NaN) < 1e8 ? offset!.Value : throw lines.Fault("the offset is no distance on earth", "Give m"));
        var frequencies = ReadNumbers(Count("FREQUENCIES", MostListed), "frequencies", lines.Frequency);
        var rows = ReadRows(names.Length, frequencies.Count);

        var along = Point.Direction(strike + 90);
        var drafts = names.Zip(offsets, (name, offset) => new StationDraft(new(name)
        {
            Line = DataFiles.Stem(fileName),
            FileName = fileName,
            X = 0 + offset * along.X,
            Y = 0 + offset * along.Y,
        })).ToList();
        var values = ValueParts.Join(
            from row in rows
            where row.Value is not null && TypeOf(row.Type) is not null
            let type = TypeOf(row.Type)!.Value
            select ((row.Site, row.Frequency, type.Mode), type.Part, row.Value!.Value, row.Error));
        var lost = rows.Count(row => row.Value is null || TypeOf(row.Type) is null);
        foreach (var ((site, frequency, mode), parts) in values)
        {
            lost += TwoDimensionalData.Add(drafts[site], frequencies[frequency], mode, parts, strike) ? 0 : 1;
        }

        var frame = stated is null ? "It states no strike, so that was laid along x, and the profile along y" : $"Its strike is {strike}°";
        var omission = $"{fileName}: {lost:n0} rows were left out, as they are no number, of a reserved type, or lack their other part.";
        return new()
        {
            Stations = [.. drafts.Select(draft => draft.Finish()).Where(station => station is not { Values: [], Tippers: [] })],
            Strike = strike,
            Notes = [$"{fileName} has only offsets, so positions count from the profile's start. {frame}; TE is xy and TM is yx."],
            Warnings = lost > 0 ? [omission] : [],
        };
    }

    /// <summary>Moves to a heading, and returns what follows its colon.</summary>
    private string Heading(string name)
    {
        lines.Expect(name);
        return lines.Text.StartsWith(name, StringComparison.OrdinalIgnoreCase) ? lines.Text.Split(':', 2)[^1].Trim()
            : throw lines.Fault($"{TableReader.Quote(lines.Text)} stands where {name} should", "Correct it, or the count above it");
    }

    private int Count(string heading, int most) =>
        lines.Whole(WordReader.Split(Heading(heading)).FirstOrDefault() ?? "", 1, most, $"the number of {heading}");

    private string[] ReadNames()
    {
        List<string> names = [];
        for (var left = Count("SITES", MostListed); left > 0; left--)
        {
            lines.Expect("the last site's name");
            names.Add(string.Join(' ', lines.Words));
        }

        return StationDraft.Distinct(names);
    }

    private List<double> ReadNumbers(int count, string what, Func<double?, double> check)
    {
        List<double> numbers = [];
        while (numbers.Count < count)
        {
            lines.Expect($"the last of its {count} {what}");
            numbers.AddRange(lines.Words.Select(word => check(lines.Parse(word))));
        }

        return numbers.Count == count ? numbers : throw lines.Fault($"there are more than {count} {what}", "Correct the count");
    }

    private List<(int Site, int Frequency, int Type, double? Value, double? Error)> ReadRows(int sites, int frequencies)
    {
        var count = Count("DATA", MostRows);
        lines.Expect("the titles of its data");
        List<(int, int, int, double?, double?)> rows = [];
        while (rows.Count < count)
        {
            lines.Expect($"the last of its {count:n0} data");
            lines.Require(5, "the site, the frequency's number, the type, the datum and its error");
            var site = lines.Whole(lines.Words[0], 1, sites, "the site's number");
            var frequency = lines.Whole(lines.Words[1], 1, frequencies, "the frequency's number");
            var type = lines.Whole(lines.Words[2], 1, 99, "the type");
            rows.Add((site - 1, frequency - 1, type, lines.OptionalNumber(3), lines.OptionalNumber(4)));
        }

        return lines.Read() ? throw lines.Fault($"there are more than the {count:n0} data that it promises", "Correct DATA BLOCKS") : rows;
    }
}
