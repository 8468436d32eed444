using System.CommandLine;
using EmCluster.Cli.Commands;

namespace EmCluster.Cli;

/// <summary>
/// One of the tool's commands. Its action returns an <see cref="ExitStatus"/>, or throws an <see cref="InputException"/>.
/// </summary>
internal abstract class CliCommand
{
    /// <summary>In the order of the help text.</summary>
    public static IEnumerable<CliCommand> All =>
    [
        new RunCommand(), new CheckCommand(), new InitCommand(), new InvertCommand(), new ConvertCommand(), new ServeCommand(),
        new JobsCommand(), new SchemaCommand(),
    ];

    public abstract Command Build();
}

internal static class ExitStatus
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int Flagged = 3;
}
