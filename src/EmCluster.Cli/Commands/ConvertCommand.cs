using System.CommandLine;
using EmCluster.Formats;
using EmCluster.Jobs.Readers;
using EmCluster.Surveys;

namespace EmCluster.Cli.Commands;

internal sealed class ConvertCommand : CliCommand
{
    public const string EncodingHelp = "The code page of files that are not Unicode, such as windows-1251, shift_jis or gbk.";
    public const string FilesHelp = $"{DataFiles.Formats}; folders of them, or patterns with * and ?.";

    private readonly Argument<string[]> files = new("FILE") { Description = FilesHelp, Arity = ArgumentArity.OneOrMore };
    private readonly Option<string> output = new("--output", "-o")
    {
        Description = "The sounding table, or NAME.edi for one station. With no output named, the table is printed.",
        HelpName = "FILE",
    };

    private readonly Option<string> tippers = Flag("--tippers", "FILE", "The tipper table.");
    private readonly Option<string> edi = Flag("--edi", "DIR", "A folder for an EDI file per station.");
    private readonly Option<string> modem = Flag("--modem", "FILE", "A data file for ModEM.");
    private readonly Option<string> mare2dem = Flag("--mare2dem", "FILE", "A data file for MARE2DEM.");
    private readonly Option<string> strike = Flag("--strike", "DEGREES", "The azimuth of MARE2DEM's strike; by default across the line.");
    private readonly Option<string> sources = Flag("--sources", "JOB", "For MARE2DEM, the job that has a field table's sources.");
    private readonly Option<string> zone = Flag("--zone", "ZONE", "The UTM zone of files that give no latitudes, such as 49N.");
    private readonly Option<string> encoding = Flag("--encoding", "NAME", EncodingHelp);

    public override Command Build()
    {
        var command = new Command("convert", "Turn sounding files into the sounding table, EDI, or data for ModEM or MARE2DEM.")
        {
            files, output, tippers, edi, modem, mare2dem, strike, sources, zone, encoding,
        };
        command.SetAction(Convert);
        return command;
    }

    private static Option<string> Flag(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    private static bool IsEdi(string? path) => path?.EndsWith(".edi", StringComparison.OrdinalIgnoreCase) == true;

    private int Convert(ParseResult parsed)
    {
        string?[] outputs = [.. new[] { output, tippers, edi, modem, mare2dem }.Select(parsed.GetValue)];
        if (outputs.Any(path => path?.Trim() == ""))
        {
            throw new InputException("convert", "an output has an empty name", "Name a file or folder");
        }

        if (parsed.GetValue(mare2dem) is null && (parsed.GetValue(strike) ?? parsed.GetValue(sources)) is not null)
        {
            throw new InputException("convert", "--strike and --sources serve only --mare2dem", "Add --mare2dem FILE, or leave them out");
        }

        var folder = InputFolder.OnDisk(".");
        folder.CodePage = parsed.GetValue(encoding) is { } page ? TextDecoder.CodePage(page, "--encoding") : null;
        var data = DataFiles.Read(folder, parsed.GetRequiredValue(files));
        data = parsed.GetValue(zone) is { } stated ? StationMap.Locate(data, ParseZone(stated)) : data;
        var writesEdi = IsEdi(parsed.GetValue(output)) || parsed.GetValue(edi) is not null;
        var keepsTippers = writesEdi || outputs.Skip(1).Any(path => path is not null);
        Describe(data, keepsTippers, keepsFields: parsed.GetValue(mare2dem) is not null);
        if (writesEdi && data.Stations.Any(station => station is { Latitude: null, X: not null }))
        {
            Terminal.Warn(["Other programs place an EDI file by its latitude. Give the UTM zone of x and y, as in --zone 49N."]);
        }

        var inputs = folder.Used.Select(file => file.Name).Append(parsed.GetValue(sources)).OfType<string>();
        StagedFiles.Write(inputs, create =>
        {
            WriteTable(data, parsed.GetValue(output), isWanted: outputs[0] is not null || outputs.All(path => path is null), create);
            WriteOthers(data, parsed, create);
        });
        return data.Unreadable.IsEmpty && data.Stations.All(station => station.Fault is null) ? ExitStatus.Done : ExitStatus.Flagged;
    }

    private static void WriteTable(SurveyData data, string? path, bool isWanted, Func<string, Stream> create)
    {
        if (IsEdi(path))
        {
            WriteOneEdi(data, path!, create);
        }
        else if (isWanted)
        {
            var hasValues = data.Stations.Any(station => !station.Values.IsEmpty);
            Require(hasValues, "resistivities or phases", "For tippers alone, use only --tippers FILE");
            DataFiles.WriteSoundings(path is null ? Console.OpenStandardOutput() : create(path), data.Stations);
        }
    }

    private void WriteOthers(SurveyData data, ParseResult parsed, Func<string, Stream> create)
    {
        if (parsed.GetValue(tippers) is { } tipperTable)
        {
            Require(data.Stations.Any(station => !station.Tippers.IsEmpty), "tippers", "Leave out --tippers");
            DataFiles.WriteTippers(create(tipperTable), data.Stations);
        }

        if (parsed.GetValue(edi) is { } ediFolder)
        {
            DataFiles.WriteEdi(name => create(Path.Combine(ediFolder, name)), data.Stations);
        }

        if (parsed.GetValue(modem) is { } modemFile)
        {
            Terminal.Warn(ModemWriter.Write(create(modemFile), data.Stations));
        }

        if (parsed.GetValue(mare2dem) is { } emdataFile)
        {
            var job = parsed.GetValue(sources) is { } path ? JobSources.Read(path) : null;
            data = job is null ? data : data with { Sources = [.. job.Sources.UnionBy(data.Sources, source => source.Name)] };
            Terminal.Warn(EmdataWriter.Write(create(emdataFile), data, ParseStrike(parsed.GetValue(strike)), job?.GroundZ));
        }
    }

    private static double? ParseStrike(string? text) => text is null ? null
        : Numeral.Plain(text) is >= -360 and <= 360 and var azimuth ? azimuth
        : throw new InputException($"--strike {text}", "this is no azimuth", "Give degrees from north, with a decimal point");

    private static UtmZone ParseZone(string text) =>
        text is [.. var digits, 'N' or 'n' or 'S' or 's'] && int.TryParse(digits, out var number) && number is >= 1 and <= 60
            ? new(number, south: text[^1] is 'S' or 's')
            : throw new InputException($"--zone {text}", "this is no UTM zone", "Give a number from 1 to 60 and the hemisphere, N or S");

    private static void WriteOneEdi(SurveyData data, string path, Func<string, Stream> create)
    {
        if (EdiWriter.Files(data.Stations).Count() is var count and not 1)
        {
            throw new InputException(path, $"an EDI file holds one sounding, and there are {count}", "Use --edi DIR for a file each");
        }

        DataFiles.WriteEdi(_ => create(path), data.Stations);
    }

    private static void Require(bool present, string what, string mend)
    {
        if (!present)
        {
            throw new InputException("convert", $"the files hold no {what}", mend);
        }
    }

    private static void Describe(SurveyData data, bool keepsTippers, bool keepsFields)
    {
        Require(keepsFields || !data.Stations.IsEmpty, "soundings, only fields", "Give them to invert or analyze, or use --mare2dem");
        var values = data.Stations.Sum(station => station.Values.Length);
        var tippers = data.Stations.Sum(station => station.Tippers.Length);
        Terminal.Note(data.Stations.IsEmpty ? $"Read {data.Fields.Length} rows of fields."
            : $"Read {data.Stations.Length} station{(data.Stations.Length == 1 ? "" : "s")} with {values} values"
                + (tippers == 0 ? "." : $" and {tippers} tippers{(keepsTippers ? "" : ", which --tippers FILE would write")}."));
        var named = keepsFields ? [] : data.Stations.SelectMany(station => station.Values, (_, value) => value.Source).ToHashSet();
        var wires = data.Sources.OfType<GroundedWire>().Where(wire => named.Contains(wire.Name));
        foreach (var note in data.Notes.Concat(wires.Select(Describe)))
        {
            Terminal.Note(note);
        }

        Terminal.Warn(data.Warnings);
        Terminal.Warn(
            data.Fields.IsEmpty || keepsFields ? [] : [$"{data.Fields.Length} rows of fields were left out, since they are no soundings."]);
        Terminal.Warn(Polarity.Examine(data.Stations).Select(finding => $"{finding} They are written as stored."));
        Terminal.Warn(data.Unreadable.Select(fault => $"Left out {fault.Message}"));
    }

    private static string Describe(GroundedWire wire) =>
        $"The output names transmitter {wire.Name} but cannot place it. In a job, give it as a wire with the points "
        + $"[{string.Join(", ", wire.Points.Select(point => $"[{point.X:0.##}, {point.Y:0.##}]"))}].";
}
