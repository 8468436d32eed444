using System.CommandLine;
using System.Text;
using EmCluster.Jobs;

namespace EmCluster.Cli.Commands;

internal sealed class SchemaCommand : CliCommand
{
    public override Command Build()
    {
        var command = new Command("schema", "Print the JSON Schema of a job file, with which an editor completes and checks it.");
        command.SetAction(_ =>
        {
            // JSON is UTF-8 whatever the console's code page.
            using var output = Console.OpenStandardOutput();
            output.Write(Encoding.UTF8.GetBytes(JobSchema.Text()));
            return ExitStatus.Done;
        });
        return command;
    }
}
