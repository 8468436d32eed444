using System.CommandLine;

namespace EmCluster.Cli;

/// <summary><c>-o</c>, for the commands that write a result folder.</summary>
internal sealed class OutputOption
{
    private readonly Option<string> option = new("--output", "-o")
    {
        HelpName = "DIR",
        Description = "The folder for the results, or s3://BUCKET/PREFIX.",
    };

    public OutputOption(Command command) => command.Add(option);

    public Task<Destination> ClaimAsync(ParseResult parsed, CancellationToken cancel) => Destination.ClaimAsync(
        parsed.GetValue(option) ?? throw new InputException("-o", "it is missing", "Name a folder for the results, as in -o out"), cancel);
}
