using System.CommandLine;
using EmCluster.Client.S3;
using EmCluster.Jobs;

namespace EmCluster.Cli.Commands;

internal sealed class RunCommand : CliCommand
{
    public override Command Build()
    {
        var job = new Argument<string>("JOB") { Description = "The job's JSON file." };
        var command = new Command("run", "Run a job, and write its tables and report to a folder.") { job };
        return JobRunner.Attach(command, parsed => JobPackage.FromFile(parsed.GetRequiredValue(job), S3Inputs.Instance));
    }
}
