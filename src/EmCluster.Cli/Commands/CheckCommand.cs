using System.CommandLine;
using EmCluster.Client.S3;
using EmCluster.Jobs;

namespace EmCluster.Cli.Commands;

internal sealed class CheckCommand : CliCommand
{
    public override Command Build()
    {
        var job = new Argument<string>("JOB") { Description = "The job's JSON file." };
        var command = new Command("check", "Check a job without running it; print the size of the work and any warnings.") { job };
        command.SetAction(parsed => Check(parsed.GetRequiredValue(job)));
        return command;
    }

    private static int Check(string path)
    {
        var package = JobPackage.FromFile(path, S3Inputs.Instance);
        foreach (var line in package.DescribeInFull().Prepend($"{path} is a valid {package.Kind} job."))
        {
            Console.WriteLine(Terminal.Printable(line));
        }

        Terminal.Warn([.. package.FileWarnings, .. package.Job.Warnings]);
        return ExitStatus.Done;
    }
}
