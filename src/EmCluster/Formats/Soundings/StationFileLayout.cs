using System.Text.RegularExpressions;

namespace EmCluster.Formats;

/// <summary>Which columns of a .stn file hold what. They are taken by their place only if the file has no titles.</summary>
internal sealed partial class StationFileLayout
{
    private readonly List<(string Name, string Unit)> titles;
    private readonly double metres;

    /// <summary>Reads the row above the data, which may be a header or a remark, beside the <paramref name="first"/> row of them.</summary>
    public StationFileLayout(
        string header, string[] first, double metres, Action<string> doubt, Func<string, string, InputException> fault)
    {
        this.metres = metres;
        titles = TitlesOf(header, first.Length);
        if (titles is [] || (!NamesPosition(header) && (ZongeRow.IsComment(header) || !IsAllWords(header, first.Length))))
        {
            titles = [];
            (Station, East, North, Elevation) = (0, 1, 2, 3);
            Across = metres;
            return;
        }

        Station = Math.Max(0, Find(name => StationColumns.Name.Keys.Contains(name)));
        North = Find(name => name is "n" or "gridn" or "utmn" || name.Contains("north", StringComparison.Ordinal));
        East = Find(name => name is "e" or "gride" or "utme" || name.Contains("east", StringComparison.Ordinal));
        var latitude = Find(name => Latitude().IsMatch(name));
        var longitude = Find(name => Longitude().IsMatch(name));
        double Value(int index) => Numeral.Machine(first.ElementAtOrDefault(index)) ?? 0;
        if (Math.Min(latitude, longitude) >= 0 && (Math.Min(North, East) < 0 || (Value(North), Value(East)) is (0, 0)))
        {
            (North, East, InDegrees) = (latitude, longitude, true);
        }
        else if (Math.Min(North, East) < 0 && Find(name => name is "x" or "utmx" or "gridx") is >= 0 and var x
            && Find(name => name is "y" or "utmy" or "gridy") is >= 0 and var y)
        {
            // An easting in UTM has six digits, and a northing away from the equator seven.
            (North, East) = Value(x) >= 1e6 && Value(y) is > 1e5 and < 1e6 ? (x, y) : (y, x);
            doubt($"{titles[East].Name} was taken as the easting and {titles[North].Name} as the northing; head them so to be sure");
        }

        if (Math.Min(North, East) < 0 || Station == North || Station == East)
        {
            throw fault(
                $"the titles {TableReader.Quote(header)} do not say which columns are the station, east and north",
                "Head them station, east, north and elevation, or use longitude and latitude");
        }

        Across = InDegrees ? 1 : Stated(North) ?? Stated(East) ?? metres;
        Elevation = Find(name => ElevationTitle().IsMatch(name));
        if (Elevation < 0 && titles.Count > 3 && !StationColumns.All.Any(column => column.Keys.Contains(titles[3].Name)))
        {
            doubt($"the column {TableReader.Quote(titles[3].Name)} was not taken for the elevation; if it is that, head it so");
        }
    }

    public int Station { get; }

    public int North { get; }

    public int East { get; }

    /// <summary>−1 if there is none.</summary>
    public int Elevation { get; }

    public bool InDegrees { get; }

    /// <summary>Metres in the unit of north and east; 1 for degrees.</summary>
    public double Across { get; }

    public static bool NamesPosition(string row) => PositionTitles().IsMatch(row);

    public double? ElevationOf(string? cell, Action<string> doubt) =>
        titles.ElementAtOrDefault(Elevation).Unit is { Length: > 0 } unit
            ? Geography.Elevation(cell, unit, doubt)
            : Geography.Elevation(cell, "m", doubt) * metres;

    /// <summary>Between commas a title may have several words. Otherwise words are counted from the right, past any rubbish.</summary>
    private static List<(string Name, string Unit)> TitlesOf(string header, int width)
    {
        var cells = header.TrimEnd(',', ';', '\t').Split([',', ';', '\t'], StringSplitOptions.TrimEntries);
        var words = cells.Length == width
            ? cells.Select(cell => WholeTitle().Match(cell.Trim('"'))).ToList()
            : [.. Title().Matches(header).TakeLast(width)];
        return words.Count >= 3 ? words.ConvertAll(word => (Column.Key(word.Groups["name"].Value), word.Groups["unit"].Value)) : [];
    }

    /// <summary>Whether a row has a word for each column, and no number as a title above the table would.</summary>
    private static bool IsAllWords(string header, int width) =>
        (header.Split([',', ';', '\t']).Length == width || Title().Count(header) == width)
        && !Title().Matches(header).Any(word => Numeral.Machine(word.Value) is not null);

    [GeneratedRegex(@"(?<name>[\w.]+?)(_(?<unit>(?i:m|km|ft|feet|deg)))?(?![\w.])(\s*[(\[](?<unit>\w*)[)\]])?")]
    private static partial Regex Title();

    [GeneratedRegex(@"^(?<name>.*?)([_ ](?<unit>(?i:m|km|ft|feet|deg))|\s*[(\[](?<unit>\w*)[)\]])?$", RegexOptions.NonBacktracking)]
    private static partial Regex WholeTitle();

    [GeneratedRegex(
        @"east.*north|north.*east|lat.*lon|lon.*lat|\b(grid|utm)?(e\W+(grid|utm)?n|n\W+(grid|utm)?e|x\W+y|y\W+x)\b",
        RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex PositionTitles();

    [GeneratedRegex("^(gps)?lat(itude)?(dd|deg|wgs84)?$")]
    private static partial Regex Latitude();

    [GeneratedRegex("^(gps)?(lon|long|lng|longitude)(dd|deg|wgs84)?$")]
    private static partial Regex Longitude();

    [GeneratedRegex("^(h|z|rl|alt|altitude|height|elv)$|elev")]
    private static partial Regex ElevationTitle();

    private int Find(Func<string, bool> isWanted) => titles.FindIndex(title => isWanted(title.Name));

    private double? Stated(int index) => titles[index].Unit is { Length: > 0 } unit ? Quantity.Length.Factor(unit) : null;
}
