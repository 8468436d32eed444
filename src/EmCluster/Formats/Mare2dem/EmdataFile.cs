using System.Text.RegularExpressions;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>A transmitter as MARE2DEM lists it: its centre, its angles in degrees, and its length in m, zero for a point.</summary>
internal sealed record EmdataTransmitter(string Name, Point Centre, double Azimuth, double Dip, double Length, bool IsMagnetic);

/// <summary>A receiver as MARE2DEM lists it. Its axes are turned by θ about z, then by α about y, then by β about x.</summary>
internal sealed record EmdataReceiver(string Name, Point Place, double Theta, double Alpha, double Beta, double Length);

/// <summary>A row of MARE2DEM's data, with indexes from zero.</summary>
internal readonly record struct EmdataRow(int Type, int Frequency, int Transmitter, int Receiver, double? Value, double? Error);

/// <summary>
/// The lists in a data or response file of MARE2DEM (Key 2016, Geophys. J. Int. 207, 571), in that program's own axes: x along the
/// strike, y along the profile, z down.
/// </summary>
internal sealed partial class EmdataFile
{
    public const int MostMegabytes = 200;
    public const int MostListed = 200_000;
    public const int MostRows = 2_000_000;

    private readonly WordReader lines;
    private readonly List<(double? Response, double? Residual)> responses = [];

    /// <summary>The minor version: 2.1 added names, and 2.2 lengths.</summary>
    private int version = 2;

    public EmdataFile(string fileName, string text)
    {
        lines = new(fileName, text, commentMarks: "!%");
        while (lines.Read())
        {
            var parts = lines.Text.Split(':', 2, StringSplitOptions.TrimEntries);
            Take(Column.Key(parts[0]), parts.ElementAtOrDefault(1) ?? "");
        }

        // A forward run asks for responses with rows of zeros.
        IsResponse = Rows.TrueForAll(row => row is { Value: 0 or null, Error: 0 or null });
        if (IsResponse)
        {
            Rows = [.. Rows.Zip(responses, (row, computed) => row with { Value = computed.Response })];
        }
    }

    public string Name => lines.FileName;

    public UtmZone? Zone { get; private set; }

    /// <summary>Northing and easting of x = y = 0.</summary>
    public Point Origin { get; private set; }

    /// <summary>Whether the file gives its origin's easting first.</summary>
    public bool IsOriginSwapped { get; private set; }

    /// <summary>The azimuth of x.</summary>
    public double Strike { get; private set; }

    /// <summary>Whether controlled-source phases are lags, as under exp(−iωt). Those of MT never are.</summary>
    public bool PhasesLag { get; private set; } = true;

    /// <summary>Whether transmitters and receivers have changed places.</summary>
    public bool IsReciprocal { get; private set; }

    /// <summary>Whether there are no data, so that the values are the program's responses, if any.</summary>
    public bool IsResponse { get; }

    /// <summary>The misfit of the program's responses; null if the file has none.</summary>
    public double? Rms => IsResponse ? null : responses.Average(row => row.Residual * row.Residual) is { } mean ? Math.Sqrt(mean) : null;

    public List<double> CsemFrequencies { get; private set; } = [];

    public List<double> MtFrequencies { get; private set; } = [];

    public List<EmdataTransmitter> Transmitters { get; private set; } = [];

    public List<EmdataReceiver> CsemReceivers { get; private set; } = [];

    public List<EmdataReceiver> MtReceivers { get; private set; } = [];

    public List<EmdataRow> Rows { get; private set; } = [];

    public static bool Recognises(string text) => FormatLine().IsMatch(text);

    /// <summary>A point of the file, on the map.</summary>
    public Point OnMap(Point local) => Origin + local.InFrame(Point.Direction(-Strike));

    [GeneratedRegex(@"(^|[\r\n])[ \t]*Format[ \t]*:[ \t]*EM(Data|Resp)_[2-9]", RegexOptions.IgnoreCase)]
    private static partial Regex FormatLine();

    private void Take(string key, string value)
    {
        switch (key)
        {
            case "format":
                version = Column.Key(value) is ['e', 'm', _, _, _, _, '2', >= '0' and <= '3' and var minor] ? minor - '0'
                    : throw lines.Fault($"the format {TableReader.Quote(value)} is not read", "Give EMData or EMResp 2.0 to 2.3");
                break;
            case "utmofxyoriginutmzonene2dstrike" or "utm" or "origin":
                ReadOrigin(WordReader.Split(value));
                break;
            case "phaseconvention" or "phase":
                PhasesLag = Column.Key(value) is "lag" or "" || (Column.Key(value) is "lead" ? false
                    : throw lines.Fault($"{TableReader.Quote(value)} is no phase convention", "Write lag or lead"));
                break;
            case "reciprocityused" or "reciprocity":
                IsReciprocal = Column.Key(value) is "yes" || (Column.Key(value) is "no" or "" ? false
                    : throw lines.Fault($"{TableReader.Quote(value)} is neither yes nor no", "Write one of them"));
                break;
            case "csemfrequencies":
                CsemFrequencies = ReadList(CsemFrequencies, value, "frequencies", _ => lines.Frequency(lines.Number(0)));
                break;
            case "mtfrequencies":
                MtFrequencies = ReadList(MtFrequencies, value, "frequencies", _ => lines.Frequency(lines.Number(0)));
                break;
            case "transmitters" or "csemtransmitters":
                Transmitters = ReadList(Transmitters, value, "transmitters", ReadTransmitter);
                break;
            case "csemreceivers":
                CsemReceivers = ReadList(CsemReceivers, value, "receivers", index => ReadReceiver(index, hasStaticFlag: false));
                break;
            case "mtreceivers":
                MtReceivers = ReadList(MtReceivers, value, "receivers", index => ReadReceiver(index, hasStaticFlag: version > 0));
                break;
            case "csemreceivernames":
                CsemReceivers = CsemReceivers.ConvertAll(Renamed);
                break;
            case "mtreceivernames":
                MtReceivers = MtReceivers.ConvertAll(Renamed);
                break;
            case "dctransmitters" or "dcreceivers" or "dctransmitterelectrodes" or "dcreceiverelectrodes":
                ReadList([], value, "electrodes", index => index);
                break;
            case "data" or "ndata":
                Rows = ReadList(Rows, value, "data", _ => ReadRow(), MostRows);
                break;
            default:
                throw lines.Fault(
                    $"{TableReader.Quote(lines.Text)} is no heading of the format", "Correct the count above it, or start a remark with !");
        }
    }

    private void ReadOrigin(string[] words)
    {
        if (words is not [var zone, .., var north, var east, var strike])
        {
            throw lines.Fault("the origin is not a zone, a northing, an easting and a strike", "Write it as 33 N 5607477 275384 42");
        }

        // MTpy writes the band of latitude, of which C to M are southern, and puts the easting first.
        var number = lines.Whole(string.Concat(zone.TakeWhile(char.IsAsciiDigit)), 0, 60, "the UTM zone");
        var letter = char.ToUpperInvariant(words[^4][^1]);
        Zone = number == 0 ? null : new(number, south: letter is 'S' or (>= 'C' and <= 'M'));
        Origin = new(Metres(lines.Parse(north) ?? 0), Metres(lines.Parse(east) ?? 0), 0);
        IsOriginSwapped = Zone is not null && Origin is { X: > 1e5 and < 9e5, Y: > 1e6 };
        Origin = IsOriginSwapped ? new(Origin.Y, Origin.X, 0) : Origin;
        Strike = lines.Parse(strike) ?? 0;
    }

    private List<T> ReadList<T>(List<T> earlier, string count, string what, Func<int, T> read, int most = MostListed)
    {
        if (earlier.Count > 0)
        {
            throw lines.Fault($"the {what} are listed twice", "Give each survey a file of its own");
        }

        var promised = lines.Whole(WordReader.Split(count).FirstOrDefault() ?? "", 0, most, $"the number of {what}");
        List<T> items = [];
        while (items.Count < promised)
        {
            lines.Expect($"the last of its {promised:n0} {what}");
            items.Add(read(items.Count));
        }

        return items;
    }

    private EmdataTransmitter ReadTransmitter(int index)
    {
        var type = version >= 2 ? 6 : 5;
        lines.Require(type + 1, $"x, y, z, azimuth, dip, {(version >= 2 ? "length, " : "")}type and name");
        var isMagnetic = Column.Key(lines.Words[type]) is var kind and ("edipole" or "bdipole") ? kind == "bdipole"
            : throw lines.Fault($"{TableReader.Quote(lines.Words[type])} is no type of transmitter", "Write edipole or bdipole");
        return new(NameFrom(type + 1) ?? $"Tx{index + 1}", ReadPlace(), lines.Number(3), lines.Number(4), ReadLength(5), isMagnetic);
    }

    private EmdataReceiver ReadReceiver(int index, bool hasStaticFlag)
    {
        var name = 6 + (version >= 2 ? 1 : 0) + (hasStaticFlag ? 1 : 0);
        lines.Require(version >= 2 ? 7 : 6, $"x, y, z, theta, alpha, beta{(version >= 2 ? " and length" : "")}");
        return new(NameFrom(name) ?? $"{index + 1}", ReadPlace(), lines.Number(3), lines.Number(4), lines.Number(5), ReadLength(6));
    }

    private EmdataReceiver Renamed(EmdataReceiver receiver)
    {
        lines.Expect("the last receiver's name");
        return receiver with { Name = lines.Text };
    }

    private EmdataRow ReadRow()
    {
        lines.Require(6, "the type, the numbers of frequency, transmitter and receiver, the value and its error");
        var type = lines.Whole(lines.Words[0], 1, 999, "the type");
        var (frequencies, transmitters, receivers) = type switch
        {
            < 100 => (CsemFrequencies.Count, Transmitters.Count, CsemReceivers.Count),
            < 200 => (MtFrequencies.Count, MtReceivers.Count, MtReceivers.Count),
            _ => (MostListed, MostListed, MostListed),
        };
        var frequency = lines.Whole(lines.Words[1], type < 200 ? 1 : 0, frequencies, "the frequency's number");
        var transmitter = lines.Whole(lines.Words[2], type < 100 ? 1 : 0, transmitters, "the transmitter's number");
        var receiver = lines.Whole(lines.Words[3], 1, receivers, "the receiver's number");
        responses.Add((lines.OptionalNumber(6), lines.OptionalNumber(7)));

        // For MT the transmitter's column names the receiver whose H is used, and zero means the same one.
        transmitter = transmitter == 0 ? receiver : transmitter;
        return new(type, frequency - 1, transmitter - 1, receiver - 1, lines.OptionalNumber(4), lines.OptionalNumber(5));
    }

    private string? NameFrom(int index) => index < lines.Words.Length ? string.Join(' ', lines.Words[index..]) : null;

    private Point ReadPlace() => new(Metres(lines.Number(0)), Metres(lines.Number(1)), Metres(lines.Number(2)));

    private double ReadLength(int index) => version < 2 ? 0 : Math.Abs(Metres(lines.Number(index)));

    private double Metres(double value) => Math.Abs(value) < 1e8 ? value : throw lines.Fault($"{value} is larger than the earth", "Give m");
}
