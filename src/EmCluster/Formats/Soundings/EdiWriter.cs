using System.Globalization;
using System.Text;
using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>Writes SEG EDI: impedances, resistivities and phases, and tippers, in the frame in which they are held.</summary>
internal sealed class EdiWriter
{
    // What the format has no place for goes into >INFO under these keys.
    public const string StationKey = "EMCLUSTER.STATION";
    public const string LineKey = "EMCLUSTER.LINE";
    public const string NorthingKey = "EMCLUSTER.NORTHING";
    public const string EastingKey = "EMCLUSTER.EASTING";
    public const string LengthKey = "EMCLUSTER.LENGTH";
    public const string SourceKey = "EMCLUSTER.SOURCE";

    private const double Empty = 1e32;

    /// <summary>The standard requires dates. This is the one that MTpy writes, and reads, for none.</summary>
    private const string UnknownDate = "01/01/80";

    private static readonly string[] Devices = ["CON", "PRN", "AUX", "NUL", "COM", "LPT"];

    private readonly StringBuilder text = new();
    private readonly Station station;
    private readonly List<(double Frequency, ImpedanceTensor? Tensor, Tipper? Tipper)> rows = [];

    private EdiWriter(Station station)
    {
        this.station = station;
        var tensors = ImpedanceTensor.Gather(station.Values).ToLookup(tensor => tensor.Frequency);
        var tippers = station.Tippers.ToLookup(tipper => tipper.Frequency);
        rows.AddRange(
            from frequency in tensors.Select(alike => alike.Key).Union(tippers.Select(alike => alike.Key)).OrderDescending()
            from repeat in Enumerable.Range(0, Math.Max(tensors[frequency].Count(), tippers[frequency].Count()))
            select (frequency, tensors[frequency].ElementAtOrDefault(repeat), tippers[frequency].ElementAtOrDefault(repeat)));
    }

    /// <summary>A file for each station and source, under names that are safe and distinct on every system.</summary>
    public static IEnumerable<(string Name, Station Station)> Files(IEnumerable<Station> stations)
    {
        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
        foreach (var station in stations.Where(station => station is not { Values: [], Tippers: [] }))
        {
            var sources = station.Values.Select(value => value.Source).Distinct().DefaultIfEmpty().ToList();
            foreach (var (index, source) in sources.Index())
            {
                var stem =
                    SafeName(string.Join('_', new[] { station.Line, station.Name, sources.Count > 1 ? source : null }.OfType<string>()));
                var name = Enumerable.Range(1, taken.Count + 1).Select(count => count == 1 ? $"{stem}.edi" : $"{stem}-{count}.edi")
                    .First(taken.Add);
                yield return (name, station with
                {
                    Values = [.. station.Values.Where(value => value.Source == source)],
                    Tippers = index == 0 ? station.Tippers : [],
                    IsControlledSource = sources.Count > 1 ? source is not null : station.IsControlledSource,
                });
            }
        }
    }

    /// <summary>Writes a station that has one source at most, and closes the stream.</summary>
    public static void Write(Stream stream, Station station)
    {
        var writer = new EdiWriter(station);
        writer.WriteHead();
        writer.WriteSensors();
        writer.WriteImpedances();
        writer.WriteTippers();
        using var output = new StreamWriter(stream);
        output.Write(writer.text.Append(">END\n"));
    }

    private static string SafeName(string name)
    {
        var safe = string.Concat(name.Take(60).Select(letter => char.IsLetterOrDigit(letter) || letter == '-' ? letter : '_'));
        var isDevice = Devices.Contains(safe.TrimEnd("0123456789".ToCharArray()), StringComparer.OrdinalIgnoreCase);
        return isDevice || safe[0] == '-' ? "_" + safe : safe;
    }

    // The format has no escapes, and other programs take any > for the start of a block.
    private static string Quoted(string name) => $"\"{string.Concat(name.Select(letter => IsHarmless(letter) ? letter : '_'))}\"";

    /// <summary>For our own keys, which keep a name exactly by escaping it as a URL does.</summary>
    private static string? Escaped(string? name) => name is null ? null : Quoted(string.Concat(
        name.Select(letter => IsHarmless(letter) && letter != '%' ? $"{letter}" : Uri.EscapeDataString($"{letter}"))));

    private static bool IsHarmless(char letter) => letter is not ('"' or '>' or '\u2028' or '\u2029') && !char.IsControl(letter);

    /// <summary>Decimal, to a millimetre: MTpy loses the sign of −0:30:00.</summary>
    private static string Degrees(double? angle) => (angle ?? 0).ToString("0.00000000", CultureInfo.InvariantCulture);

    /// <summary>An element; a determinant alone is written as the layered earth's tensor that has it.</summary>
    private static SoundingValue? Element(ImpedanceTensor? tensor, ImpedanceComponent component) =>
        (tensor?[ImpedanceComponent.Det], tensor?[ImpedanceComponent.Xy] ?? tensor?[ImpedanceComponent.Yx], component) switch
        {
            ({ } determinant, null, ImpedanceComponent.Xy) => determinant,
            ({ } determinant, null, ImpedanceComponent.Yx) => determinant with { Phase = determinant.Phase + 180 },
            _ => tensor?[component],
        };

    private void WriteHead()
    {
        var (latitude, longitude) = (Degrees(station.Latitude), Degrees(station.Longitude));
        var source = SoundingTable.WithSourceNamed(station).FirstOrDefault()?.Source;
        var today = DateTime.UtcNow.ToString("MM/dd/yy", CultureInfo.InvariantCulture);
        var version = $"\"EmCluster {typeof(EdiWriter).Assembly.GetName().Version?.ToString(3)}\"";
        Options("HEAD", ("DATAID", Quoted(station.Name)), ("ACQBY", "\"unknown\""), ("FILEBY", "\"EmCluster\""),
            ("ACQDATE", UnknownDate), ("FILEDATE", today), ("LAT", latitude), ("LONG", longitude), ("ELEV", 0 - station.Z), ("UNITS", "M"),
            ("STDVERS", "\"SEG 1.0\""), ("PROGVERS", version), ("PROGDATE", UnknownDate), ("EMPTY", "1.0E+32"));
        Options("INFO", ("SIGNCONVENTION", @"exp(+ i\omega t)"), (StationKey, station.Name.All(IsHarmless) ? null : Escaped(station.Name)),
            (LineKey, Escaped(station.Line)), (NorthingKey, station.X), (EastingKey, station.Y), (LengthKey, station.Length),
            (SourceKey, Escaped(source)));
        Options("=DEFINEMEAS", ("MAXCHAN", 5), ("MAXRUN", 999), ("MAXMEAS", 9999), ("UNITS", "M"), ("REFTYPE", "CART"),
            ("REFLAT", latitude), ("REFLONG", longitude), ("REFELEV", 0 - station.Z));
    }

    private void WriteSensors()
    {
        var azimuth = station.Azimuth ?? 0;
        foreach (var (id, type, direction) in new[] { (1, "HX", azimuth), (2, "HY", azimuth + 90), (3, "HZ", 0) })
        {
            text.Append(CultureInfo.InvariantCulture, $">HMEAS ID={id}.001 CHTYPE={type} X=0.0 Y=0.0 Z=0.0 AZM={direction % 360:F2}\n");
        }

        foreach (var (id, type, direction) in new[] { (4, "EX", azimuth), (5, "EY", azimuth + 90) })
        {
            var end = (station.Length ?? 0) / 2 * Numerics.Point.Direction(direction);
            text.Append(
                CultureInfo.InvariantCulture,
                $">EMEAS ID={id}.001 CHTYPE={type} X={-end.X:F2} Y={-end.Y:F2} Z=0.0 X2={end.X:F2} Y2={end.Y:F2} Z2=0.0\n");
        }

        text.Append('\n');
        Options("=MTSECT", ("SECTID", Quoted(station.Name)), ("NFREQ", rows.Count),
            ("HX", "1.001"), ("HY", "2.001"), ("HZ", "3.001"), ("EX", "4.001"), ("EY", "5.001"));
        Numbers($"FREQ NFREQ={rows.Count} ORDER=DEC", rows.Select(row => (double?)row.Frequency));
    }

    private void WriteImpedances()
    {
        var elements = (
            from component in ImpedanceTensor.Components
            let values = rows.ConvertAll(row => Element(row.Tensor, component))
            select (Name: component.ToString().ToUpperInvariant(), Values: values)).ToList();
        var azimuths = rows.ConvertAll(row => (double?)((station.Azimuth ?? 0) + (row.Tensor?.Rotation ?? 0)));
        Numbers("ZROT", azimuths);
        foreach (var (name, values) in elements)
        {
            Numbers($"Z{name}R ROT=ZROT", values.Select(value => value?.Impedance?.Real / StationDraft.FieldUnit));
            Numbers($"Z{name}I ROT=ZROT", values.Select(value => value?.Impedance?.Imaginary / StationDraft.FieldUnit));
            Numbers($"Z{name}.VAR ROT=ZROT", values.Select(value => Variance(value?.ImpedanceError / StationDraft.FieldUnit)));
        }

        Numbers("RHOROT", azimuths);
        foreach (var (name, values) in elements.Where(element => element.Values.Exists(value => value is not null)))
        {
            Numbers($"RHO{name} ROT=RHOROT", values.Select(value => value?.RhoA));
            Numbers($"RHO{name}.ERR ROT=RHOROT", values.Select(value => value?.RhoAError));
            Numbers($"PHS{name} ROT=RHOROT", values.Select(value => value?.Phase));
            Numbers($"PHS{name}.ERR ROT=RHOROT", values.Select(value => value?.PhaseError));
        }
    }

    private void WriteTippers()
    {
        if (station.Tippers is not [var first, ..])
        {
            return;
        }

        Numbers("TROT", rows.Select(row => (double?)(row.Tipper ?? first).Azimuth));
        foreach (var (name, values) in new[]
        {
            ("TX", rows.ConvertAll(row => (Value: row.Tipper?.X, Error: row.Tipper?.XError))),
            ("TY", rows.ConvertAll(row => (Value: row.Tipper?.Y, Error: row.Tipper?.YError))),
        })
        {
            Numbers($"{name}R.EXP ROT=TROT", values.Select(element => element.Value?.Real));
            Numbers($"{name}I.EXP ROT=TROT", values.Select(element => element.Value?.Imaginary));
            Numbers($"{name}VAR.EXP ROT=TROT", values.Select(element => Variance(element.Error)));
        }
    }

    /// <summary>The variance of a complex number, from the error of each part.</summary>
    private static double? Variance(double? error) => 2 * error * error;

    private void Options(string block, params (string Key, object? Value)[] options)
    {
        text.Append('>').Append(block).Append('\n');
        foreach (var (key, value) in options.Where(option => option.Value is not null))
        {
            text.Append(CultureInfo.InvariantCulture, $"  {key}={value}\n");
        }

        text.Append('\n');
    }

    private void Numbers(string block, IEnumerable<double?> numbers)
    {
        text.Append(CultureInfo.InvariantCulture, $">{block} //{rows.Count}\n");
        foreach (var line in numbers.Chunk(4))
        {
            text.AppendJoin("", line.Select(number => FormattableString.Invariant($" {number ?? Empty,16:0.000000000E+00}"))).Append('\n');
        }

        text.Append('\n');
    }
}
