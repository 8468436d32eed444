using System.CommandLine;
using EmCluster.Formats;

namespace EmCluster.Cli;

internal static class Usage
{
    /// <summary>Says what is wrong with the arguments, and what may have been meant.</summary>
    public static int Refuse(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var path = string.Join(
            ' ', command.Parents.SelectMany(parent => parent.Parents.Append(parent)).Append(command).Select(part => part.Name));
        var known = command.Subcommands.Select(child => child.Name).Concat(command.Options.Select(option => option.Name));
        var fault = parsed.UnmatchedTokens is [var unknown, ..]
            ? $"{unknown} is not understood here. {Spelling.Suggest(unknown, [.. known]).TrimEnd('.')}"
            : command.Subcommands.Count > 0
                ? $"Name a command: {string.Join(", ", command.Subcommands.Select(child => child.Name))}"
                : string.Join(' ', parsed.Errors.Select(error => error.Message)).TrimEnd('.');
        return Terminal.Fail($"{fault}{(fault.EndsWith('?') ? "" : ".")} See `{path} --help`.", ExitStatus.BadInput);
    }
}
