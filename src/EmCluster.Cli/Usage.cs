using System.CommandLine;
using EmCluster.Formats;

namespace EmCluster.Cli;

internal static class Usage
{
    /// <summary>Says what is wrong with the arguments, and what may have been meant.</summary>
    public static int Refuse(ParseResult parsed)
    {
        var words = parsed.Tokens.Select(token => token.Value).ToList();
        if (words is ["help", ..])
        {
            return parsed.RootCommandResult.Command.Parse([.. words[1..], "--help"]).Invoke();
        }

        var command = parsed.CommandResult.Command;
        var path = string.Join(
            ' ', command.Parents.SelectMany(parent => parent.Parents.Append(parent)).Append(command).Select(part => part.Name));
        var fault = Fault(parsed, command);
        return Terminal.Fail($"{fault}{(fault is [.., '.' or '?'] ? "" : ".")} See `{path} --help`.", ExitStatus.BadInput);
    }

    private static string Fault(ParseResult parsed, Command command)
    {
        if (parsed.UnmatchedTokens is [var unknown, ..])
        {
            return $"{unknown} is not understood here. {Mend(unknown, command)}";
        }

        if (command.Subcommands.Count > 0)
        {
            return $"Name a command: {string.Join(", ", command.Subcommands.Select(child => child.Name))}";
        }

        return command.Arguments.FirstOrDefault(argument => parsed.GetResult(argument) is not { Tokens.Count: > 0 }) is { } missing
            ? $"{command.Name} needs <{missing.Name}>. {missing.Description}"
            : string.Join(' ', parsed.Errors.Select(error => error.Message));
    }

    private static string Mend(string unknown, Command command)
    {
        var isJob = unknown.EndsWith(".json", StringComparison.OrdinalIgnoreCase) || JobTemplate.All.Any(job => job.Kind == unknown);
        if (isJob && !command.Parents.Any())
        {
            return "A job of any kind is run as `emcluster run JOB.json -o DIR`, and `emcluster init KIND` writes one";
        }

        return !unknown.StartsWith('-') && command.Options.Any(option => option.Aliases.Contains("-o"))
            ? $"To write there, give -o {unknown}"
            : Spelling.Suggest(unknown, [.. command.Subcommands.Concat<Symbol>(command.Options).Select(known => known.Name)]);
    }
}
