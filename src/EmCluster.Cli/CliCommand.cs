using System.CommandLine;

namespace EmCluster.Cli;

/// <summary>
/// One of the tool's commands. Its action returns an <see cref="ExitStatus"/>, or throws an <see cref="InputException"/>.
/// </summary>
internal abstract class CliCommand
{
    public static IEnumerable<CliCommand> All => typeof(CliCommand).Assembly.GetTypes()
        .Where(type => type.IsSubclassOf(typeof(CliCommand)))
        .OrderBy(type => type.Name, StringComparer.Ordinal)
        .Select(type => (CliCommand)Activator.CreateInstance(type)!);

    public abstract Command Build();
}

internal static class ExitStatus
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int Flagged = 3;
}
