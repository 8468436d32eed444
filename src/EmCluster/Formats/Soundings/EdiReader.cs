using System.Text.RegularExpressions;
using EmCluster.Surveys;

namespace EmCluster.Formats;

/// <summary>Reads the station of a SEG EDI file: from its impedances, else its resistivities and phases, else its spectra.</summary>
internal sealed partial class EdiReader
{
    private readonly string fileName;
    private readonly ILookup<string, EdiBlock> blocks;
    private readonly List<string> warnings = [];
    private readonly StationDraft draft;
    private readonly double empty;
    private readonly double?[] frequencies;

    private EdiReader(string fileName, string text)
    {
        (this.fileName, blocks) = (fileName, EdiBlock.Split(fileName, text).ToLookup(block => block.Name));
        empty = Block("HEAD")?.Number("EMPTY") ?? 1e32;
        frequencies = Block("FREQ")?.Numbers(empty) ?? [];
        if (frequencies.FirstOrDefault(frequency => frequency is not null && !StationDraft.IsFrequency(frequency)) is { } wrong)
        {
            throw Block("FREQ")!.Fault($"{wrong} is not a frequency", "Correct it");
        }

        var name = OwnName(EdiWriter.StationKey) ?? Option("HEAD", "DATAID")
            ?? Option("=MTSECT", "SECTID") ?? Option("=SPECTRASECT", "SECTID") ?? DataFiles.Stem(fileName);
        draft = new(new(name) { FileName = fileName });
    }

    /// <summary>Where Hx was laid out, which is not the frame of the data unless the file says so.</summary>
    private double SensorAzimuth =>
        blocks["HMEAS"].FirstOrDefault(sensor => Column.Key(sensor.Option("CHTYPE")) == "hx")?.Number("AZM") ?? 0;

    private IEnumerable<(int Index, double Hertz)> Frequencies =>
        frequencies.Index().Where(frequency => frequency.Item is not null).Select(frequency => (frequency.Index, frequency.Item!.Value));

    public static bool Recognises(string text) => Keyword().IsMatch(text);

    public static SurveyData Read(string fileName, string text) => new EdiReader(fileName, text).Read();

    private SurveyData Read()
    {
        ReadPosition();
        ReadImpedances();
        if (draft.Finish().Values.IsEmpty)
        {
            ReadResistivities((_, _) => true);
        }
        else if (Option("HEAD", "FILEBY") == "EmCluster")
        {
            // These have no impedance. In another program's file they would be what is left of a masked one.
            ReadResistivities((rho, phase) => rho is null != phase is null);
        }

        ReadTippers();
        if (draft.Finish() is { Values: [], Tippers: [] } && Block("=SPECTRASECT") is { } section)
        {
            var spectra = new EdiSpectra(section, [.. blocks["HMEAS"], .. blocks["EMEAS"]]);
            blocks["SPECTRA"].ToList().ForEach(block => spectra.AddTo(draft, block, empty));
        }

        var station =
            WithSource(draft.Finish(Option("INFO", "SIGNCONVENTION") ?? Option("INFO", "TRANSFER_FUNCTION.SIGN_CONVENTION"), warnings));
        if (station is { Values: [], Tippers: [] })
        {
            throw new InputException(fileName, "it has no impedances, resistivities, spectra or tippers", "Export it again with its data");
        }

        CheckWhole(station);
        return new() { Stations = [station], Warnings = [.. warnings.Distinct()] };
    }

    private void CheckWhole(Station station)
    {
        if (!blocks.Contains("END"))
        {
            warnings.Add($"{fileName} has no >END, so it may have been cut short.");
        }

        if (Column.Key(Option("HEAD", "COORDINATE_SYSTEM")).StartsWith("geographic", StringComparison.Ordinal)
            && station.Azimuth % 360 is not (0 or null))
        {
            warnings.Add($"{fileName} claims geographic axes and also a rotation of {station.Azimuth}°. The rotation was taken as the "
                + "azimuth of its x axis; if it only records a turn already made, set it to 0.");
        }
    }

    private void ReadPosition()
    {
        var (head, reference) = (Block("HEAD"), Block("=DEFINEMEAS"));
        foreach (var (block, prefix) in new[] { (reference, "REF"), (head, "") })
        {
            double? Angle(string key) =>
                block?.Option(prefix + key) is not { } text || Numeral.IsMissing(text) || Numeral.Plain(text) > StationDraft.Huge
                    ? null
                    : Numeral.Degrees(text) ?? throw block.Fault($"{TableReader.Quote(text)} is not an angle", "Give degrees, or d:m:s");
            if (!draft.Locate(Angle("LAT"), Angle("LONG") ?? Angle("LON")))
            {
                throw block!.Fault("the latitude or longitude is out of range", "Give them in degrees, north and east positive");
            }
        }

        double? Metres(EdiBlock? block, string key) => block?.Number(key) * (Quantity.Length.Factor(block?.Option("UNITS") ?? "") ?? 1);
        var info = Block("INFO");
        draft.Head = draft.Head with
        {
            Z = 0 - (Metres(head, "ELEV") ?? Metres(reference, "REFELEV")),
            Line = OwnName(EdiWriter.LineKey),
            X = info?.Number(EdiWriter.NorthingKey),
            Y = info?.Number(EdiWriter.EastingKey),
            Length = info?.Number(EdiWriter.LengthKey) is > 0 and var length ? length : null,
        };
    }

    /// <summary>EDI has no place for a transmitter, so CSAMT shows only in the remarks, or in a program's name on scalar data.</summary>
    private Station WithSource(Station station)
    {
        var remarks = Block("HEAD")?.Text + Block("INFO")?.Text;
        var scalar = station.Values.DistinctBy(value => value.Component).Count() == 1;
        var source = OwnName(EdiWriter.SourceKey);
        return station with
        {
            IsControlledSource = source is not null || Csamt().IsMatch(remarks)
                || (scalar && remarks.Contains("CSAMT", StringComparison.OrdinalIgnoreCase)),
            Values = source is null or SoundingTable.UnknownSource
                ? station.Values
                : [.. station.Values.Select(value => value with { Source = source })],
        };
    }

    private void ReadImpedances()
    {
        var ohms = Column.Key(Option("HEAD", "UNITS")) is "ohm" or "ohms" ? 1 : StationDraft.FieldUnit;
        var elements = (
            from component in ImpedanceTensor.Components
            let name = $"Z{component}".ToUpperInvariant()
            where blocks.Contains(name + "R") || blocks.Contains(name + "I")
            select (component, Values: Estimates(name + "R", name + "I", name + ".VAR"), Azimuths: Azimuths(name + "R", "ZROT"))).ToList();
        foreach (var (index, hertz) in Frequencies)
        {
            elements.ForEach(element => draft.AddImpedance(hertz, element.component, element.Values[index], ohms, element.Azimuths[index]));
        }
    }

    private void ReadResistivities(Func<double?, double?, bool> isWanted)
    {
        var elements = (
            from component in ImpedanceTensor.Components
            let name = component.ToString().ToUpperInvariant()
            where blocks.Contains("RHO" + name) || blocks.Contains("PHS" + name)
            select (component, Rho: Series("RHO" + name), Phase: Unfolded(component, Series("PHS" + name)), Error: Series($"PHS{name}.ERR"),
                Azimuths: Azimuths("RHO" + name, "RHOROT", "ZROT"))).ToList();
        foreach (var (index, hertz) in Frequencies)
        {
            foreach (var (component, rhos, phases, errors, azimuths) in elements)
            {
                // RHO.ERR has no dependable unit, so the phase's error serves both.
                var (rho, error) = (rhos[index] > 0 ? rhos[index] : null, errors[index] > 0 ? errors[index] : null);
                var phase = rhos[index] == 0 ? null : phases[index];
                if (isWanted(rho, phase))
                {
                    var rhoError = rho * error * (Math.PI / 90);
                    draft.Add(new(hertz, component, rho, phase) { PhaseError = error, RhoAError = rhoError }, azimuths[index]);
                }
            }
        }
    }

    private static double?[] Unfolded(ImpedanceComponent component, double?[] phases) =>
        component == ImpedanceComponent.Yx
            && 2 * phases.Count(phase => phase is > 0 and <= 90) > phases.Count(phase => phase is not (null or 0))
            ? Array.ConvertAll(phases, phase => phase - 180)
            : phases;

    private void ReadTippers()
    {
        var suffix = blocks.Contains("TXR") || blocks.Contains("TYR") ? "" : ".EXP";
        Estimate[] Element(string name) =>
            Estimates($"{name}R{suffix}", $"{name}I{suffix}", blocks.Contains($"{name}.VAR") ? $"{name}.VAR" : $"{name}VAR{suffix}");
        var (x, y, azimuths) = (Element("TX"), Element("TY"), Azimuths("TXR" + suffix, "TROT", "TROT.EXP", "ZROT", "RHOROT"));
        foreach (var (index, hertz) in Frequencies)
        {
            draft.AddTipper(hertz, x[index], y[index], azimuths[index]);
        }
    }

    private Estimate[] Estimates(string real, string imaginary, string variance) => blocks.Contains(real) == blocks.Contains(imaginary)
        ? [.. Series(real).Zip(Series(imaginary), Series(variance)).Select(parts => new Estimate(parts.First, parts.Second, parts.Third))]
        : throw (Block(real) ?? Block(imaginary))!.Fault(
            $"only one of {real} and {imaginary} is there", "Export the file again; it may have been cut short");

    /// <summary>The direction of the x axis in which a block is stored, for each frequency.</summary>
    private double[] Azimuths(string data, params string[] usual)
    {
        var stated = Option(data, "ROT")?.ToUpperInvariant() ?? "";
        var constant = stated == "NORTH" ? 0 : stated == "NONE" ? SensorAzimuth : Numeral.Machine(stated);
        var source = constant is null ? usual.Prepend(stated + ".EXP").Prepend(stated).FirstOrDefault(blocks.Contains) : null;
        if (constant is null && source is null && blocks.Contains(data) && SensorAzimuth != 0)
        {
            warnings.Add($"{fileName} states no rotation, so x was taken as north, although its Hx sensor points to {SensorAzimuth}°.");
        }

        var angles = Series(source ?? "");
        var fallback = constant ?? angles.FirstOrDefault(angle => angle is not null) ?? 0;
        return Array.ConvertAll(angles, angle => angle ?? fallback);
    }

    /// <summary>A number for each frequency, all unknown if the block is absent.</summary>
    private double?[] Series(string name) => Block(name)?.Numbers(empty) switch
    {
        null => new double?[frequencies.Length],
        var numbers when numbers.Length == frequencies.Length => numbers,
        var numbers =>
            throw Block(name)!.Fault($"it has {numbers.Length} numbers for {frequencies.Length} frequencies", "Give one for each in >FREQ"),
    };

    private string? Option(string block, string key) => Block(block)?.Option(key);

    private string? OwnName(string key) =>
        Uri.UnescapeDataString(Option("INFO", key) ?? "") is var name && !string.IsNullOrWhiteSpace(name) ? name : null;

    private EdiBlock? Block(string name) => blocks[name].Skip(1).FirstOrDefault() is { } second
        ? throw second.Fault("the block occurs twice, as in a file of several stations", "Give each station a file of its own")
        : blocks[name].FirstOrDefault();

    [GeneratedRegex(@"(^|[\r\n])[ \t]*>[ \t]*(HEAD|=MTSECT|=SPECTRASECT)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Keyword();

    [GeneratedRegex(@"\bCSAMT\b", RegexOptions.IgnoreCase)]
    private static partial Regex Csamt();
}
