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
    private readonly EdiLayout layout;
    private readonly string[] names;
    private readonly double empty;
    private readonly double?[] frequencies;

    private EdiReader(string fileName, string text)
    {
        (this.fileName, blocks) = (fileName, EdiBlock.Split(fileName, text).ToLookup(block => block.Name));
        empty = Block("HEAD")?.SideNumber("EMPTY") ?? 1e32;
        frequencies = Block("FREQ")?.Numbers(empty) ?? [];
        if (frequencies.FirstOrDefault(frequency => frequency is not null && !StationDraft.IsFrequency(frequency)) is { } wrong)
        {
            throw Block("FREQ")!.Fault($"{wrong} is not a frequency", "Correct it");
        }

        var section = blocks["=MTSECT"].FirstOrDefault() ?? Block("=SPECTRASECT");
        layout = new(Block("HEAD"), Block("=DEFINEMEAS"), section, [.. blocks["HMEAS"], .. blocks["EMEAS"]]);
        names = OwnName(EdiWriter.StationKey) is { } own ? [own]
            : Names(Option("HEAD", "DATAID"), section?.Option("SECTID"), DataFiles.Stem(fileName));
        draft = new(new(names[0]) { FileName = fileName });
    }

    private IEnumerable<(int Index, double Hertz)> Frequencies =>
        frequencies.Index().Where(frequency => frequency.Item is not null).Select(frequency => (frequency.Index, frequency.Item!.Value));

    private string? CoordinateSystem => Option("HEAD", "COORDINATE_SYSTEM") ?? Option("HEAD", "COORDSYS")
        ?? Option("INFO", "TRANSFER_FUNCTION.COORDINATE_SYSTEM") ?? Option("INFO", "COORDINATE_SYSTEM") ?? Option("=DEFINEMEAS", "REFTYPE");

    public static bool Recognises(string text) => Keyword().IsMatch(text);

    public static SurveyData Read(string fileName, string text) => new EdiReader(fileName, text).Read();

    /// <summary>
    /// The station's names, the likeliest first. By the standard DATAID names a set of data and SECTID one station of it, but many
    /// programs put the station in DATAID, and a run or a count in SECTID. The file's own name usually shows which.
    /// </summary>
    private static string[] Names(string? data, string? section, string stem)
    {
        const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;
        if (data is null || section is null || data.Equals(section, AnyCase))
        {
            return [data ?? section ?? stem];
        }

        var isSectionBetter = section.Equals(stem, AnyCase) || !(
            data.Equals(stem, AnyCase) || section.StartsWith(data, AnyCase) || Numeral.Plain(section) is 0 or 1
            || (stem.Contains(data, AnyCase) && !stem.Contains(section, AnyCase)));
        return isSectionBetter ? [section, data] : [data, section];
    }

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
            blocks["SPECTRA"].ToList().ForEach(block => spectra.AddTo(draft, block, empty, SpectraAzimuth(block)));
        }

        var station =
            WithSource(draft.Finish(Option("INFO", "SIGNCONVENTION") ?? Option("INFO", "TRANSFER_FUNCTION.SIGN_CONVENTION"), warnings));
        if (station is { Values: [], Tippers: [] })
        {
            throw new InputException(fileName, "it has no impedances, resistivities, spectra or tippers", "Export it again with its data");
        }

        CheckWhole(station);
        station = FromTrueNorth(station);
        return new() { Stations = [station], Warnings = [.. warnings.Distinct()], OtherNames = [.. names.Skip(1)] };
    }

    private void CheckWhole(Station station)
    {
        if (!blocks.Contains("END"))
        {
            warnings.Add($"{fileName} has no >END, so it may have been cut short.");
        }

        if (Column.Key(CoordinateSystem).StartsWith("geographic", StringComparison.Ordinal)
            && station.Azimuth % 360 is not (0 or null))
        {
            warnings.Add($"{fileName} claims geographic axes and also a rotation of {station.Azimuth}°. The rotation was taken as the "
                + "azimuth of its x axis; if it only records a turn already made, set it to 0.");
        }
    }

    private void ReadPosition()
    {
        var info = Block("INFO");
        var placed = layout.Place(draft.Head, clause => warnings.Add($"In {fileName}, {clause}."));
        draft.Head = placed with
        {
            Line = OwnName(EdiWriter.LineKey),
            X = info?.Number(EdiWriter.NorthingKey) ?? placed.X,
            Y = info?.Number(EdiWriter.EastingKey) ?? placed.Y,
            Length = info?.Number(EdiWriter.LengthKey) is > 0 and var length ? length : null,
        };
    }

    /// <summary>The station with its declination added to every azimuth, if the file counts them from magnetic north.</summary>
    private Station FromTrueNorth(Station station)
    {
        if (!Column.Key(CoordinateSystem).Contains("magnetic", StringComparison.Ordinal))
        {
            return station;
        }

        var stated = Option("HEAD", "DECLINATION") ?? Option("INFO", "DECLINATION") ?? Option("INFO", "STATION.LOCATION.DECLINATION.VALUE");
        if (Numeral.Degrees(stated ?? "") is not ({ } declination and not 0 and >= -360 and <= 360))
        {
            warnings.Add($"{fileName} has geomagnetic axes and no declination, so its azimuths count from magnetic north. "
                + "Give DECLINATION in >HEAD to make them geographic.");
            return station;
        }

        if ((station.Azimuth ?? station.Tippers[0].Azimuth) % 360 != 0)
        {
            warnings.Add($"{fileName} has geomagnetic axes and also a rotation. Its declination of {declination}° was added to that; "
                + "if the rotation already holds it, set DECLINATION to 0.");
        }

        return station with
        {
            Azimuth = station.Azimuth + declination,
            Tippers = [.. station.Tippers.Select(tipper => tipper with { Azimuth = tipper.Azimuth + declination })],
        };
    }

    /// <summary>The azimuth of data that are as the sensors measured them.</summary>
    private double SensorFrame()
    {
        if (!layout.IsSquare)
        {
            warnings.Add(
                $"{fileName} is in the directions of its sensors, which do not form one right-angled frame; x was taken along Hx.");
        }

        return layout.Azimuth;
    }

    /// <summary>Spectra that state no rotation were not rotated. One of zero means north to some programs, and none to others.</summary>
    private double SpectraAzimuth(EdiBlock block)
    {
        var stated = block.Number("ROTSPEC");
        if (stated == 0 && layout.Azimuth % 360 != 0)
        {
            warnings.Add($"{fileName} has ROTSPEC=0, so x was taken as north, although its Hx sensor points to {layout.Azimuth:0.#}°. "
                + "If the spectra are in the sensors' axes, remove ROTSPEC.");
        }

        return stated ?? SensorFrame();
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
            select (component, Rho: Series("RHO" + name), Phase: Phases(component, "PHS" + name), Error: Series($"PHS{name}.ERR"),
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

    private double?[] Phases(ImpedanceComponent component, string block)
    {
        var stored = Series(block);
        if (stored.Any(Fillers.IsMark))
        {
            warnings.Add($"In {fileName}, phases such as {stored.First(Fillers.IsMark)} were taken for fillers, and left out.");
        }

        return StationDraft.Unfolded(component, Array.ConvertAll(stored, phase => Fillers.IsMark(phase) ? null : phase));
    }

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
        var constant = stated == "NORTH" ? 0 : stated == "NONE" ? SensorFrame() : Numeral.Machine(stated);
        var source = constant is null ? usual.Prepend(stated + ".EXP").Prepend(stated).FirstOrDefault(blocks.Contains) : null;
        if (constant is null && source is null && blocks.Contains(data) && layout.Azimuth % 360 != 0)
        {
            warnings.Add(
                $"{fileName} states no rotation, so x was taken as north, although its Hx sensor points to {layout.Azimuth:0.#}°.");
        }

        var angles = Array.ConvertAll(Series(source ?? ""), angle => Fillers.IsMark(angle) ? null : angle);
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
