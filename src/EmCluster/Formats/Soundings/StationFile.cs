using System.Text.RegularExpressions;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>Zonge's .stn file: station, east, north and elevation, in that order if it has no header.</summary>
internal sealed partial class StationFile
{
    private readonly InputFile file;
    private readonly SortedDictionary<double, Peg> numbered = [];
    private readonly Dictionary<string, Peg> named = new(Accents.Comparer);
    private readonly double[] numbers;
    private readonly Peg[] pegs;
    private readonly StationFileLayout? layout;

    /// <summary>Lengths are in units of <paramref name="metres"/> unless the header states their own.</summary>
    public StationFile(InputFile file, double metres)
    {
        this.file = file;
        var header = (Line: 0, Text: "");
        foreach (var (line, text) in ZongeRow.Lines(new TextFile(file).ReadAll(mostMegabytes: 10)))
        {
            if (QuotedComma().Match(text) is { Success: true } quoted)
            {
                throw Fault(line, $"{quoted.Value} has a comma", "Use a decimal point, and no mark for thousands");
            }

            var cells = ZongeRow.Cells(text, file.Name, line);
            if (IsData(text, cells))
            {
                layout ??= new(header.Text, cells, metres, Warn, (cause, mend) => Fault(header.Line, cause, mend));
                Add(line, cells, layout);
            }
            else if (layout is null && (!ZongeRow.IsComment(text) || StationFileLayout.NamesPosition(text) || header.Line == 0))
            {
                header = (line, text);
            }
        }

        if (layout is null)
        {
            throw new InputException(file.Name, "it lists no station", "Give rows of station, east, north and elevation");
        }

        DropFillers();
        numbers = [.. numbered.Keys];
        pegs = [.. numbered.Values];
        if (!layout.InDegrees && pegs.Length > 1 && Array.TrueForAll(pegs, IsLikeDegrees))
        {
            Warn("the positions look like degrees, but were taken as metres; if they are, head the columns longitude and latitude");
        }
    }

    /// <summary>Direction of the line from its first station to its last, along which the receiver dipoles lie.</summary>
    private double? Azimuth
    {
        get
        {
            if (pegs is not [var first, .., var last] || (first.North, first.East) == (last.North, last.East))
            {
                return null;
            }

            var east = (last.East - first.East) * (layout!.InDegrees ? double.CosPi(first.North / 180) : 1);
            return (double.RadiansToDegrees(Math.Atan2(east, last.North - first.North)) + 360) % 360;
        }
    }

    /// <summary>Places a station by its name or number, between the listed ones if need be; leaves one off the line as it is.</summary>
    public Station Place(Station station)
    {
        if ((named.GetValueOrDefault(station.Name) ?? Between(Numeral.Machine(station.Name))) is not { } peg)
        {
            return station;
        }

        station = station with { Z = 0 - peg.Elevation, Azimuth = station.Azimuth ?? Azimuth };
        return layout!.InDegrees
            ? station with { X = null, Y = null, Latitude = Math.Clamp(peg.North, -90, 90), Longitude = SoundingValue.Wrap(peg.East) }
            : station with { X = peg.North, Y = peg.East, Latitude = null, Longitude = null };
    }

    [GeneratedRegex("\"-?[0-9.]{1,20},[0-9.,]{1,20}\"")]
    private static partial Regex QuotedComma();

    [GeneratedRegex(@"(?<![\w.])[0-9]+(\.[0-9]+)?")]
    private static partial Regex Number();

    /// <summary>A row with two numbers is a station's, however badly it is written; above the first, it takes more to be one.</summary>
    private bool IsData(string text, string[] cells) => !ZongeRow.IsComment(text) && (layout is not null
        ? Number().Count(text) >= 2 || char.IsAsciiDigit(text[0])
        : cells.Count(cell => Numeral.Degrees(cell) is not null) >= Math.Max(2, cells.Length / 2) && cells.Length >= 3
            || (char.IsAsciiDigit(text[0]) && Number().Count(text) >= 3 && text.Count(char.IsLetter) < text.Count(char.IsAsciiDigit)
                && cells.Length > 1));

    private void Add(int line, string[] cells, StationFileLayout columns)
    {
        string? Cell(int index) => cells.ElementAtOrDefault(index);
        void Doubt(string clause) => Warn($"line {line}, {clause}");
        var place = columns.InDegrees
            ? Geography.Read(Cell(columns.North), Cell(columns.East), Doubt) is { } point ? (point.Latitude, point.Longitude) : (0, 0)
            : (Numeral.Machine(Cell(columns.North)), Numeral.Machine(Cell(columns.East))) is ({ } north, { } east) ? (north, east)
            : throw Fault(line, "the row gives no position", "Give station, east, north and elevation, or start a remark with \\");
        var peg = Fillers.IsMarkedPlace(place.Item1, place.Item2) ? new Peg(0, 0, null) { IsFiller = true }
            : new(columns.Across * place.Item1, columns.Across * place.Item2, columns.ElevationOf(Cell(columns.Elevation), Doubt));
        var name = Cell(columns.Station) ?? "";
        var known = Numeral.Machine(name) is { } number ? Keep(numbered, number, peg) : Keep(named, name, peg);
        if (known != peg)
        {
            throw Fault(line, $"station {TableReader.Quote(name)} has two positions", "Remove one of them");
        }

        static Peg Keep<TKey>(IDictionary<TKey, Peg> known, TKey key, Peg peg) => known.TryAdd(key, peg) ? peg : known[key];
    }

    /// <summary>Zeros are a place on a local grid, but not among the coordinates of a map.</summary>
    private void DropFillers()
    {
        var isMap = layout!.InDegrees || numbered.Values.Concat(named.Values).Any(peg => Math.Min(peg.North, peg.East) > 1e5);
        bool IsFiller(Peg peg) => peg.IsFiller || (isMap && peg is { North: 0, East: 0 });
        List<string> dropped = [];
        foreach (var number in numbered.Keys.Where(number => IsFiller(numbered[number])).ToList())
        {
            numbered.Remove(number);
            dropped.Add($"{number}");
        }

        foreach (var name in named.Keys.Where(name => IsFiller(named[name])).ToList())
        {
            named.Remove(name);
            dropped.Add(name);
        }

        if (dropped.Count > 0)
        {
            Warn($"the position of {dropped.Count} stations ({string.Join(", ", dropped.Take(8))}) is a filler; "
                + "those between others were interpolated");
        }
    }

    private Peg? Between(double? station)
    {
        if (station is not { } number || numbers is [] || number < numbers[0] || number > numbers[^1])
        {
            return null;
        }

        var before = Knots.Before(numbers, number);
        if (numbers[before] == number)
        {
            return pegs[before];
        }

        var (a, b) = (pegs[before], pegs[before + 1]);
        var share = (number - numbers[before]) / (numbers[before + 1] - numbers[before]);
        var elevation = a.Elevation + share * (b.Elevation - a.Elevation);
        return new(double.Lerp(a.North, b.North, share), double.Lerp(a.East, b.East, share), elevation);
    }

    private bool IsLikeDegrees(Peg peg) =>
        Math.Abs(peg.East) <= 360 && Math.Abs(peg.North) <= 360 && double.Hypot(peg.North - pegs[0].North, peg.East - pegs[0].East) < 1;

    private void Warn(string clause) => file.Warn($"In {file.Name}, {clause}.");

    private InputException Fault(int line, string cause, string mend) => new($"{file.Name}, line {line}", cause, mend);

    /// <summary>A surveyed point, in m or in degrees.</summary>
    private sealed record Peg(double North, double East, double? Elevation)
    {
        public bool IsFiller { get; init; }
    }
}
