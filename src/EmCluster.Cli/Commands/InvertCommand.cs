using System.CommandLine;
using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using EmCluster.Formats;
using EmCluster.Jobs;

namespace EmCluster.Cli.Commands;

/// <summary>Builds an <c>invert</c> job from data files and flags. The job's reader does all the checking.</summary>
internal sealed class InvertCommand : CliCommand
{
    private static readonly Flag[] Flags =
    [
        new("--model", "model", "KIND", "smooth (the default), layers, direct or interface.", Word),
        new("--layer-count", "layerCount", "N", "The number of layers; by default the data choose.", Number),
        new("--tx-ends", "transmitter.points", "N1,E1,N2,E2", "Northing and easting of the transmitter's two electrodes, in m.", Ends),
        new("--tx-offset", "transmitter.offset", "M", "For a broadside survey, the distance from the line to the transmitter.", Number),
        new("--tx-length", "transmitter.length", "M", "The length of that transmitter.", Number),
        new("--components", "components", "LIST", "Of xy, yx, det, or ex … hz; by default det for tensors, else xy and yx.", Words),
        new("--frequency-range", "frequencyRange", "LOW,HIGH", "The frequencies to use, in Hz.", Numbers),
        new("--skip-stations", "skipStations", "LIST", "Stations to leave out.", Words),
        new("--rho-floor", "errorFloor.rhoA", "FRACTION", "The least error of apparent resistivity; 0.05 by default.", Number),
        new("--phase-floor", "errorFloor.phase", "DEGREES", "The least error of phase; 1.43 by default.", Number),
        new("--target-rms", "targetRms", "RMS", "The misfit to reach; 1 by default.", Number),
        new("--errors", "errors", "KIND", "stated (the default), or scatter, which also leaves out spikes and other faults.", Word),
        new("--edits", "edits", "FILE", "Your own decisions on single values, as the report saves them.", Word),
        new("--encoding", "encoding", "NAME", ConvertCommand.EncodingHelp, Word),
    ];

    private readonly Argument<string[]> files = new("FILE")
    {
        Description = ConvertCommand.FilesHelp,
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string>[] options =
        Array.ConvertAll(Flags, flag => new Option<string>(flag.Name) { HelpName = flag.Value, Description = flag.Description });

    private readonly Option<bool> lateral = new("--lateral") { Description = "Tie neighbouring stations' models together." };
    private readonly Option<bool> staticShift = new("--static-shift")
    { Description = "Let each resistivity curve be scaled by an unknown factor." };
    private readonly Option<bool> noRobust = new("--no-robust") { Description = "Fit every value, outliers too." };

    public override Command Build()
    {
        var command = new Command("invert", "Invert sounding files into a resistivity section, with no job file.") { files };
        foreach (var option in (Option[])[.. options, lateral, staticShift, noRobust])
        {
            command.Add(option);
        }

        return JobRunner.Attach(command, Read);
    }

    private static JsonNode? Word(string text) => text;

    private static JsonNode? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number) ? number : null;

    private static JsonArray Words(string text) => new([.. text.Split(',', StringSplitOptions.TrimEntries).Select(Word)]);

    private static JsonArray? Numbers(string text) =>
        text.Split(',').Select(Number).ToArray() is var numbers && !numbers.Contains(null) ? new(numbers) : null;

    private static JsonArray? Ends(string text) => Numbers(text) is { Count: 4 } numbers
        ? new([.. numbers.Chunk(2).Select(end => new JsonArray(end[0]!.DeepClone(), end[1]!.DeepClone()))])
        : null;

    private JobPackage Read(ParseResult parsed)
    {
        var paths = parsed.GetRequiredValue(files);
        if (Array.Find(paths, path => path.StartsWith("--", StringComparison.Ordinal)) is { } unknown)
        {
            throw new InputException(unknown, "this option is unknown",
                Spelling.Suggest(unknown, [.. parsed.CommandResult.Command.Options.Select(option => option.Name)]));
        }

        var here = InputFolder.OnDisk(".");
        if (Array.Find(paths, path => here.Find(path) is []) is { } missing)
        {
            throw DataFiles.NoFile(missing);
        }

        var first = Path.GetFileName(Path.TrimEndingDirectorySeparator(paths[0]));
        var job = new JsonObject
        {
            ["kind"] = "invert",
            ["title"] = $"Inversion of {first}{(paths.Length > 1 ? $" and {paths.Length - 1} more" : "")}",
            ["data"] = new JsonArray([.. paths.Select(Word)]),
            ["robust"] = !parsed.GetValue(noRobust),
            ["lateral"] = parsed.GetValue(lateral),
            ["staticShift"] = parsed.GetValue(staticShift),
        };
        foreach (var (flag, text) in Flags.Zip(options.Select(option => parsed.GetValue(option))).Where(pair => pair.Second is not null))
        {
            var steps = flag.Key.Split('.');
            (steps.Length == 1 ? job : job[steps[0]] ??= new JsonObject())[steps[^1]] = flag.Parse(text!)
                ?? throw new InputException(
                    flag.Name, $"{text} is not understood", $"Write it as {flag.Name} {flag.Value}, with decimal points and no units");
        }

        return Check(job);
    }

    /// <summary>Reads the job, and tells a fault in a key as one in the flag that set it.</summary>
    private static JobPackage Check(JsonObject job)
    {
        if (job["transmitter"] is JsonObject transmitter && transmitter.Count != (transmitter.ContainsKey("points") ? 1 : 2))
        {
            throw new InputException(
                "invert", "the transmitter's flags do not go together", "Give --tx-ends, or else both --tx-offset and --tx-length");
        }

        try
        {
            return JobPackage.FromDisk(
                InputFile.FromBytes("job.json", Encoding.UTF8.GetBytes(job.ToJsonString(new() { WriteIndented = true }))), ".");
        }
        catch (InputException fault) when (Array.Find(Flags, flag => fault.Place.Split('[')[0] == flag.Key) is { } flag)
        {
            throw new InputException(flag.Name, fault.Cause, fault.Mend, fault);
        }
    }

    /// <summary>An option, the job's key that it sets, and how its text becomes that key's value; null if it cannot.</summary>
    private sealed record Flag(string Name, string Key, string Value, string Description, Func<string, JsonNode?> Parse);
}
