using System.CommandLine;
using EmCluster.Client;
using EmCluster.Jobs;
using EmCluster.Silo.Hosting;
using EmCluster.Silo.Storage;

namespace EmCluster.Cli;

/// <summary>What <c>run</c> and the shortcuts share: the options that say where a job runs and its results go, and the running.</summary>
internal sealed class JobRunner
{
    private readonly Option<string> output = new("--output", "-o") { HelpName = "DIR", Description = "The folder for the results." };
    private readonly Setting threads;
    private readonly Setting trace;

    private JobRunner(Command command)
    {
        command.Add(output);
        threads = Setting.AddThreads(command);
        trace = Setting.AddTrace(command);
    }

    /// <summary>Makes the command run the job that <paramref name="read"/> gives, with all of <c>run</c>'s options.</summary>
    public static Command Attach(Command command, Func<ParseResult, JobPackage> read)
    {
        var runner = new JobRunner(command);
        command.SetAction((parsed, cancel) => runner.RunHereAsync(parsed, () => read(parsed), cancel));
        return command;
    }

    /// <summary>Says how a job ended, and returns the exit status for it.</summary>
    public static int Conclude(JobStatus status, string folder)
    {
        Terminal.Warn(status.Warnings);
        if (!status.HasResults)
        {
            var badInput = status.Error is { BadInput: true };
            return Terminal.Fail(status.Error?.Message ?? "The job was cancelled.", badInput ? ExitStatus.BadInput : ExitStatus.Failed);
        }

        var flagged = status.State == JobState.Flagged;
        Console.WriteLine($"Done{(flagged ? ", with flagged results" : "")}: {Path.Combine(folder, ResultFolder.ReportName)}");
        return flagged ? ExitStatus.Flagged : ExitStatus.Done;
    }

    private string Folder(ParseResult parsed) =>
        parsed.GetValue(output) ?? throw new InputException("-o", "it is missing", "Name a folder for the results, as in -o out");

    private async Task<int> RunHereAsync(ParseResult parsed, Func<JobPackage> read, CancellationToken cancel)
    {
        using var silo = new EmbeddedSilo(threads.Threads(parsed));
        using var telemetry = trace.IsOn(parsed) ? new TelemetryExport(console: true) : null;
        var job = await Task.Run(() => JobDefinition.Of(read()), cancel).WaitAsync(cancel);
        var path = Folder(parsed);
        using var folder = new ResultFolder(path);
        JobStatus status;
        try
        {
            await using var progress = new ProgressDisplay();
            status = await silo.RunAsync(job, folder, progress, cancel);
        }
        catch (OperationCanceledException) when (cancel.IsCancellationRequested)
        {
            Terminal.Note("Stopped. Run the same command again to carry on from here.");
            throw;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw folder.Unwritable(error);
        }

        return Conclude(status, path);
    }
}
