using System.CommandLine;
using System.Globalization;

namespace EmCluster.Cli;

/// <summary>A flag that may also be given as a variable: <c>--silo-port</c> is <c>EMCLUSTER_SILO_PORT</c>. The flag wins.</summary>
internal sealed class Setting
{
    private readonly Option option;

    private Setting(Command command, Option option, string description)
    {
        this.option = option;
        option.Description = $"{description} [{Variable}]";
        command.Add(option);
    }

    private string Variable => "EMCLUSTER_" + option.Name.TrimStart('-').Replace('-', '_').ToUpperInvariant();

    public static Setting Add(Command command, string flag, string value, string description) =>
        new(command, new Option<string>(flag) { HelpName = value }, description);

    public static Setting AddSwitch(Command command, string flag, string description) => new(command, new Option<bool>(flag), description);

    /// <summary>How many threads compute.</summary>
    public static Setting AddThreads(Command command) => Add(command, "--threads", "N", "Threads for arithmetic; one per core by default.");

    public static Setting AddTrace(Command command) => AddSwitch(command, "--trace", "Print OpenTelemetry traces and metrics to stdout.");

    public string? Text(ParseResult parsed) => IsGiven(parsed)
        ? parsed.GetResult(option)!.GetValueOrDefault<object>().ToString()
        : Environment.GetEnvironmentVariable(Variable) is { } text && !string.IsNullOrWhiteSpace(text) ? text.Trim() : null;

    public bool IsOn(ParseResult parsed) => Text(parsed)?.ToUpperInvariant() switch
    {
        null or "FALSE" or "0" or "NO" or "OFF" => false,
        "TRUE" or "1" or "YES" or "ON" => true,
        _ => throw Fault(parsed, "Give true or false"),
    };

    public int? Integer(ParseResult parsed, int least, int most) => Text(parsed) is not { } text ? null
        : int.TryParse(text, CultureInfo.InvariantCulture, out var value) && value >= least && value <= most ? value
        : throw Fault(parsed, $"Give a whole number from {least} to {most}");

    public double? Number(ParseResult parsed, double least, double most) => Text(parsed) is not { } text ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && value >= least && value <= most ? value
        : throw Fault(parsed, $"Give a number from {least} to {most}");

    /// <summary>Entries between commas or semicolons, at least one; <paramref name="parse"/> gives null for a bad one.</summary>
    public T[]? List<T>(ParseResult parsed, Func<string, T?> parse, string mend)
        where T : class => Text(parsed)?.Split([',', ';'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) switch
        {
            null => null,
            [] => throw Fault(parsed, mend),
            var entries => [.. entries.Select(entry => parse(entry) ?? throw Fault(parsed, mend))],
        };

    public int Threads(ParseResult parsed) => Integer(parsed, 1, 4096) ?? Environment.ProcessorCount;

    public InputException Fault(ParseResult parsed, string mend) =>
        new(IsGiven(parsed) ? option.Name : Variable, $"\"{Text(parsed)}\" cannot be used", mend);

    private bool IsGiven(ParseResult parsed) => parsed.GetResult(option) is { Implicit: false };
}
