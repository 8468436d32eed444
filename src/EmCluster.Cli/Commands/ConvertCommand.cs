using System.CommandLine;
using EmCluster.Formats;
using EmCluster.Surveys;

namespace EmCluster.Cli.Commands;

internal sealed class ConvertCommand : CliCommand
{
    public const string EncodingHelp = "The code page of files that are not Unicode, such as windows-1251, shift_jis or gbk.";

    public override Command Build()
    {
        var files = new Argument<string[]>("FILE")
        {
            Description = "Zonge .avg, EDI or EMTF XML files, tables, folders of them, or patterns with * and ?.",
            Arity = ArgumentArity.OneOrMore,
        };
        var output = new Option<string>("--output", "-o")
        {
            Description = "The sounding table, or NAME.edi for one station. With no output named, the table is printed.",
            HelpName = "FILE",
        };
        var tippers = new Option<string>("--tippers") { Description = "The tipper table.", HelpName = "FILE" };
        var edi = new Option<string>("--edi") { Description = "A folder for an EDI file per station.", HelpName = "DIR" };
        var zone =
            new Option<string>("--zone") { Description = "The UTM zone of files that give no latitudes, such as 49N.", HelpName = "ZONE" };
        var encoding = new Option<string>("--encoding") { Description = EncodingHelp, HelpName = "NAME" };
        var command = new Command("convert", "Turn sounding files into the sounding table or EDI.")
        {
            files, output, tippers, edi, zone, encoding,
        };
        command.SetAction(parsed => Convert(
            parsed.GetRequiredValue(files), parsed.GetValue(output), parsed.GetValue(tippers), parsed.GetValue(edi),
            parsed.GetValue(zone), parsed.GetValue(encoding)));
        return command;
    }

    private static int Convert(string[] paths, string? output, string? tippers, string? ediFolder, string? zone, string? encoding)
    {
        if (new[] { output, tippers, ediFolder }.Any(path => path?.Trim() == ""))
        {
            throw new InputException("convert", "an output has an empty name", "Name a file or folder");
        }

        var folder = InputFolder.OnDisk(".");
        folder.CodePage = encoding is null ? null : TextDecoder.CodePage(encoding, "--encoding");
        var data = DataFiles.Read(folder, paths);
        data = zone is null ? data : StationMap.Locate(data, ParseZone(zone));
        var oneEdi = IsEdi(output);
        Describe(data, keepsTippers: oneEdi || (tippers ?? ediFolder) is not null);
        if ((oneEdi || ediFolder is not null) && data.Stations.Any(station => station is { Latitude: null, X: not null }))
        {
            Terminal.Warn(["Other programs place an EDI file by its latitude. Give the UTM zone of x and y, as in --zone 49N."]);
        }

        StagedFiles.Write(folder.Used.Select(file => file.Name), create => Write(data, output, tippers, ediFolder, create));
        return data.Unreadable.IsEmpty && data.Stations.All(station => station.Fault is null) ? ExitStatus.Done : ExitStatus.Flagged;
    }

    private static bool IsEdi(string? path) => path?.EndsWith(".edi", StringComparison.OrdinalIgnoreCase) == true;

    private static void Write(SurveyData data, string? output, string? tippers, string? ediFolder, Func<string, Stream> create)
    {
        if (IsEdi(output))
        {
            WriteOneEdi(data, output!, create);
        }
        else if (output is not null || (tippers ?? ediFolder) is null)
        {
            var hasValues = data.Stations.Any(station => !station.Values.IsEmpty);
            Require(hasValues, "resistivities or phases", "For tippers alone, use only --tippers FILE");
            DataFiles.WriteSoundings(output is null ? Console.OpenStandardOutput() : create(output), data.Stations);
        }

        if (tippers is not null)
        {
            Require(data.Stations.Any(station => !station.Tippers.IsEmpty), "tippers", "Leave out --tippers");
            DataFiles.WriteTippers(create(tippers), data.Stations);
        }

        if (ediFolder is not null)
        {
            DataFiles.WriteEdi(name => create(Path.Combine(ediFolder, name)), data.Stations);
        }
    }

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

    private static void Describe(SurveyData data, bool keepsTippers)
    {
        Require(!data.Stations.IsEmpty, "soundings, only fields", "Give a field table to invert or analyze as it is");
        var (values, tippers) = (data.Stations.Sum(station => station.Values.Length), data.Stations.Sum(station => station.Tippers.Length));
        Terminal.Note($"Read {data.Stations.Length} station{(data.Stations.Length == 1 ? "" : "s")} with {values} values"
            + (tippers == 0 ? "." : $" and {tippers} tippers{(keepsTippers ? "" : ", which --tippers FILE would write")}."));
        foreach (var note in data.Notes.Concat(data.Sources.OfType<GroundedWire>().Select(Describe)))
        {
            Terminal.Note(note);
        }

        Terminal.Warn(data.Warnings);
        Terminal.Warn(
            data.Fields.IsEmpty ? [] : [$"{data.Fields.Length} rows of field tables were left out, since they are no soundings."]);
        Terminal.Warn(Polarity.Examine(data.Stations).Select(finding => $"{finding} They are written as stored."));
        Terminal.Warn(data.Unreadable.Select(fault => $"Left out {fault.Message}"));
    }

    private static string Describe(GroundedWire wire) =>
        $"The output names transmitter {wire.Name} but cannot place it. In a job, give it as a wire with the points "
        + $"[{string.Join(", ", wire.Points.Select(point => $"[{point.X:0.##}, {point.Y:0.##}]"))}].";
}
