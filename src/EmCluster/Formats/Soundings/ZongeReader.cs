using System.Numerics;
using System.Text.RegularExpressions;
using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>Reads a Zonge CSAMT or MT .avg file, in the legacy form of one table or the keyword form of a block per station.</summary>
internal sealed partial class ZongeReader(string fileName)
{
    private readonly ZongeKeys keys = new(fileName);
    private readonly OrderedDictionary<(string Line, string Name), StationDraft> stations = [];
    private readonly List<(StationDraft Station, Tipper Half)> tipperHalves = [];
    private readonly Dictionary<(string Label, Location? From, Location? To), (string Name, GroundedWire? Wire)> transmitters = [];
    private readonly SortedSet<string> otherComponents = new(StringComparer.Ordinal);
    private readonly HashSet<string> labels = [];
    private readonly List<string> warnings = [];
    private string[] titles = [];
    private string[] cells = [];
    private string? source;
    private int line;
    private int lastRow;
    private int rejected;

    public static bool Recognises(string text) => ZongeRow.Lines(text).Take(1000).Any(row => IsHeader(row.Text));

    public static SurveyData Read(string fileName, string text, InputFolder folder) => new ZongeReader(fileName).Read(text, folder);

    private static bool IsHeader(string row) => char.IsLetter(row[0]) && Parted(row) is var titles
        && Frequency().IsMatch(titles) && OwnTitle().IsMatch(titles);

    /// <summary>A header with blanks between the titles that other programs write with none.</summary>
    private static string Parted(string row) =>
        JoinedTitles().Replace(row, word => string.Join(' ', word.Groups["title"].Captures.Select(title => title.Value)));

    private static bool IsNumber(string cell) => Numeral.Machine(cell) is not null;

    private SurveyData Read(string text, InputFolder folder)
    {
        var keysChanged = true;
        foreach (var (number, row) in ZongeRow.Lines(text))
        {
            line = number;
            if (keys.Take(row, line))
            {
                keysChanged = true;
            }
            else if (IsHeader(row))
            {
                titles = [.. ZongeRow.Cells(Parted(row).TrimEnd(',', ';'), fileName, line).Select(title => Column.Key(title))];
            }
            else if (titles.Length == 0 && char.IsAsciiDigit(row[0]) && ZongeRow.Cells(row, fileName, line).Count(IsNumber) > 3)
            {
                Doubt("rows of numbers stand above the first header, and were left out");
            }
            else if (titles.Length > 0 && !ZongeRow.IsComment(row))
            {
                (cells, source) = (ZongeRow.Cells(row, fileName, line), keysChanged ? Transmitter() : source);
                ReadRow();
                (lastRow, keysChanged) = (line, false);
            }
        }

        PairTippers();
        return Finish(folder);
    }

    private void ReadRow()
    {
        // Only the legacy form, which names its stations in a column, has unnamed columns at the end.
        if (cells.Length < titles.Length || (!titles.Contains("station") && cells.Skip(titles.Length).Any(cell => cell != "")))
        {
            throw Fault(
                $"the row has {cells.Length} cells, and the header has {titles.Length}", "Write * for a missing cell, and decimal points");
        }

        var name = Text("comp") ?? Text("cmp") ?? keys["Rx.Cmp"]
            ?? throw Fault("no $Rx.Cmp says what the row holds", "Add one, such as $Rx.Cmp=ExHy");
        var (component, isTipper) =
            (StationDraft.Component(name), Column.Key(name) is "tzx" or "tzy" or "tzxr" or "tzyr" or "hzhx" or "hzhy");
        if (component is null && !isTipper)
        {
            otherComponents.Add(name);
            return;
        }

        var station = CurrentStation();
        var frequency = Number("freq") is { } hertz && StationDraft.IsFrequency(hertz) ? hertz
            : throw Fault("it has no frequency above zero", "Correct it");
        var good = !(Number("skp") < 2);
        var (useSize, usePhase) = (good && Number("zmwgt") != 0, good && Number("zpwgt") != 0);
        rejected += useSize && usePhase ? 0 : 1;
        var phase = usePhase ? Phase() * keys.Degrees : null;
        var phaseError = usePhase ? (Size("zperr") ?? Size("sphz")) * keys.Degrees : null;
        if (component is { } element)
        {
            var rho = useSize ? Resistivity(frequency) : null;
            phase = Fillers.IsMark(Number("aresmag") ?? Number("resistivity")) && rho is null ? null : phase;
            var rhoError = rho * (Size("ares%err") ?? Size("%rho") ?? 2 * Size("z%err")) / 100;
            var value = new SoundingValue(frequency, element, rho, phase) { RhoAError = rhoError, PhaseError = phaseError };
            station.Add(value with { Source = source }, keys.Heading("Rx.HPR"));
        }
        else if (useSize && Size("zmag") is { } size && phase is { } angle)
        {
            var (value, error) = (Complex.FromPolarCoordinates(size, double.DegreesToRadians(angle)), size * phaseError * (Math.PI / 180));
            var half = Column.Key(name).Contains('x')
                ? new Tipper(frequency, value, null) { XError = error }
                : new Tipper(frequency, null, value) { YError = error };
            tipperHalves.Add((station, half with { Azimuth = keys.Heading("Rx.HPR") ?? 0 }));
        }
    }

    /// <summary>In the file's unit. The legacy program does not wrap it, but it stays within a turn.</summary>
    private double? Phase()
    {
        var phase = Number("zphz") ?? Number("phase");
        if (Fillers.IsMark(phase) && Math.Abs(phase!.Value * keys.Degrees) > 360)
        {
            Doubt($"phases of {phase} were taken for fillers, and left out");
            return null;
        }

        return phase;
    }

    private double? Resistivity(double frequency) => titles.Contains("aresmag") || titles.Contains("resistivity")
        ? Size("aresmag") ?? Size("resistivity")
        : SoundingValue.FromImpedance(frequency, ImpedanceComponent.Xy, (Size("zmag") ?? 0) * keys.Ohms).RhoA;

    private StationDraft CurrentStation()
    {
        // The legacy program prints station 1000 as 1000.0.
        var name =
            Text("station") is { } printed ? PrintedZeros().Replace(printed, "") : keys["Rx.Stn"] ?? keys["Rx.GdpStn"] ?? keys["Stn.Name"];
        var id = (Line: keys["Line.Name"] ?? keys["Line.Number"] ?? DataFiles.Stem(fileName), Name: name ?? "");
        if (!stations.TryGetValue(id, out var station))
        {
            stations[id] = station = NewStation(
                id.Line, string.IsNullOrWhiteSpace(name) ? throw Fault("no $Rx.Stn names the station", "Add one") : name);
        }

        return station;
    }

    // A position that was set before the last station's rows belongs to that station.
    private StationDraft NewStation(string surveyLine, string name)
    {
        var draft = new StationDraft(new(name)
        {
            Line = surveyLine,
            FileName = fileName,
            Length = DipoleLength(),
            IsControlledSource = keys["Survey.Type"]?.StartsWith("CS", StringComparison.OrdinalIgnoreCase) == true
                || keys["Tx.Center"] is not null || (keys["Survey.Type"] is null && (Size("amps") ?? Size("txamp")) > 0),
        });
        if (keys.SetAfter("GPS.Lat", lastRow))
        {
            draft.Locate(Geography.Read(keys["GPS.Lat"], keys["GPS.Lon"], clause => Doubt($"at station {name}, {clause}")));
            Geography.CheckDatum(draft.Head.Latitude is null ? null : keys["GPS.Datum"] ?? keys["Survey.Datum"], Doubt);
        }

        if (keys.SetAfter("Rx.Center", lastRow))
        {
            // A transmitter is on the file's own grid, so then the stations must stay on it too.
            var (x, y, z) = keys.Centre("Rx.Center");
            draft.Head = draft.Head.Latitude is null || keys["Tx.Center"] is not null
                ? draft.Head with { X = x, Y = y, Z = z, Latitude = null, Longitude = null }
                : draft.Head with { Z = z };
        }

        return draft;
    }

    private double? DipoleLength()
    {
        try
        {
            return keys.Length("Rx.Length") ?? keys.Length("ASPACE");
        }
        catch (InputException fault)
        {
            warnings.Add($"The dipoles' length was left unknown. {fault.Message}");
            return null;
        }
    }

    private void Doubt(string clause) => warnings.Add($"In {fileName}, {clause}.");

    /// <summary>The name of the transmitter that the keys now describe, different for each place.</summary>
    private string Transmitter()
    {
        var label = keys["Tx.Stn"] ?? keys["Tx.GdpStn"] ?? keys["XMTR"]?.TrimEnd('.').Trim();
        label = string.IsNullOrWhiteSpace(label) ? "tx" : label;
        var wire = keys.Transmitter(label);
        var id = (label, wire?.Points[0], wire?.Points[1]);
        if (!transmitters.TryGetValue(id, out var known))
        {
            var name = labels.Add(label) ? label : $"{label}-{transmitters.Count + 1}";
            transmitters[id] = known = (name, keys.Transmitter(name));
        }

        return known.Name;
    }

    private void PairTippers()
    {
        var byFrequency = tipperHalves.GroupBy(entry => (entry.Station, entry.Half.Frequency, entry.Half.Azimuth), entry => entry.Half);
        foreach (var halves in byFrequency)
        {
            var (xs, ys) = (halves.Where(half => half.X is not null).ToList(), halves.Where(half => half.Y is not null).ToList());
            for (var repeat = 0; repeat < Math.Max(xs.Count, ys.Count); repeat++)
            {
                var y = ys.ElementAtOrDefault(repeat);
                halves.Key.Station.Add(xs.ElementAtOrDefault(repeat) is { } x ? x with { Y = y?.Y, YError = y?.YError } : y!);
            }
        }
    }

    private SurveyData Finish(InputFolder folder)
    {
        List<Source> wires = [.. transmitters.Values.Select(transmitter => transmitter.Wire).OfType<Source>()];
        var named = wires.Count > 0 || transmitters.Count > 1;
        List<Station> found = [.. stations.Values.Select(draft => draft.Finish()).Select(station => named && station.IsControlledSource
            ? station
            : station with { Values = [.. station.Values.Select(value => value with { Source = null })] })];
        if (found.TrueForAll(station => station is { Values: [], Tippers: [] }))
        {
            throw new InputException(
                fileName, "it has no accepted row of ExHy, Zxy or the like", "Give CSAMT or MT data; TEM and IP files are not read");
        }

        warnings.AddRange(Doubts(wires.Count));
        if (found.Exists(station => station.Latitude is null))
        {
            found = Place(found, folder, keepCentres: wires.Count > 0);
        }

        if (wires.Count > 0 && found.FindAll(station => station.X is null && station.Latitude is not null) is { Count: > 0 } located)
        {
            warnings.Add($"{fileName} places {Station.List(located)} by latitude, and the transmitter on a grid. "
                + "Check that $Tx.Center is in the same UTM zone, and not on a local grid.");
        }

        return new() { Stations = [.. Orient(found)], Sources = [.. wires], Warnings = [.. warnings.Distinct()], Notes = [.. Omissions()] };
    }

    private List<Station> Place(List<Station> found, InputFolder folder, bool keepCentres)
    {
        var stationFile = Path.ChangeExtension(fileName, ".stn");
        if (folder.Find(stationFile) is [var file, ..] && file.Name != fileName)
        {
            var places = new StationFile(file with { Warn = warnings.Add }, keys.Metres);
            found = found.ConvertAll(station => places.Place(station) is var placed && keepCentres && station.X is not null
                ? station with { Azimuth = placed.Azimuth }
                : placed);
        }

        if (found.FindAll(station => station.X is null && station.Latitude is null) is { Count: > 0 } lost)
        {
            warnings.Add(
                $"{fileName} gives no position for {Station.List(lost)}. List them in {stationFile} as station, east, north, elevation.");
        }

        return found;
    }

    private List<Station> Orient(List<Station> found)
    {
        // Zero is the program's default, and seldom true.
        var azimuth = Numeral.Plain(keys["Line.Azimuth"]) is { } stated and not 0 ? stated : (double?)null;
        return found.ConvertAll(station => station with
        {
            Azimuth = station.Azimuth ?? azimuth,
            Tippers = keys["Rx.HPR"] is null
                ? [.. station.Tippers.Select(tipper => tipper with { Azimuth = station.Azimuth ?? azimuth ?? 0 })]
                : station.Tippers,
        });
    }

    private IEnumerable<string> Doubts(int wires)
    {
        if (keys["Tx.Center"] is not null && wires == 0)
        {
            yield return $"The transmitter of {fileName} was not used: it must be a grounded wire with $Tx.Center, $Tx.Length and $Tx.HPR.";
        }

        if (tipperHalves.Count > 0)
        {
            yield return $"{fileName} does not say reliably whether z is up or down, so the sign of its tippers may be wrong.";
        }
    }

    private IEnumerable<string> Omissions()
    {
        if (rejected > 0)
        {
            yield return $"{fileName}: {rejected} rows are marked as rejected, in whole or in part; what is rejected was left out.";
        }

        if (otherComponents.Count > 0)
        {
            yield return $"{fileName}: {string.Join(", ", otherComponents.Take(8))} are no impedances or tippers, and were passed over.";
        }
    }

    private string? Text(string title) =>
        Array.IndexOf(titles, title) is var index and >= 0 && !Numeral.IsMissing(cells[index]) ? cells[index] : null;

    private double? Number(string title) => Text(title) is not { } text ? null
        : Numeral.Machine(text) is { } number ? Math.Abs(number) < StationDraft.Huge ? number : null
        : throw Fault(
            $"{TableReader.Quote(text)} in column {Array.IndexOf(titles, title) + 1} is not a number",
            "Correct it, or write * if it is missing");

    /// <summary>A magnitude or an error, which is unknown unless it is above zero.</summary>
    private double? Size(string title) => Number(title) is > 0 and var size ? size : null;

    private InputException Fault(string cause, string mend) => new($"{fileName}, line {line}", cause, mend);

    [GeneratedRegex(@"\bFreq\b", RegexOptions.IgnoreCase)]
    private static partial Regex Frequency();

    [GeneratedRegex(@"\b(skp|ARes\.mag|Z\.mag|Emag)\b", RegexOptions.IgnoreCase)]
    private static partial Regex OwnTitle();

    [GeneratedRegex(
        @"(?<!\S)(?<title>skp|Station|Freq|Comp|Amps|[%s]?[EH](mag|phz)|Resistivity|Phase|%Rho|sPhz){2,20}(?!\S)", RegexOptions.IgnoreCase)]
    private static partial Regex JoinedTitles();

    [GeneratedRegex("(?<=^-?[0-9]+)[.,]0*$")]
    private static partial Regex PrintedZeros();
}
