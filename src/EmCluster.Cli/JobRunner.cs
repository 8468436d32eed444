using System.CommandLine;
using EmCluster.Client;
using EmCluster.Jobs;
using EmCluster.Silo.Hosting;
using EmCluster.Silo.Storage;

namespace EmCluster.Cli;

/// <summary>What <c>run</c> and the shortcuts share: the options that say where a job runs and its results go, and the running.</summary>
internal sealed class JobRunner
{
    private const int MostSubmissions = 3;

    private readonly OutputOption output;
    private readonly Setting threads;
    private readonly Setting trace;
    private readonly ServerOption server;
    private readonly Setting detach;

    private JobRunner(Command command)
    {
        output = new(command);
        threads = Setting.AddThreads(command);
        trace = Setting.AddTrace(command);
        server = new(command, "Run on the cluster at this URL, and not in this process.");
        detach = Setting.AddSwitch(command, "--detach", "With --server: print the job's id, and leave it running.");
    }

    /// <summary>Makes the command run the job that <paramref name="read"/> gives, with all of <c>run</c>'s options.</summary>
    public static Command Attach(Command command, Func<ParseResult, JobPackage> read)
    {
        var runner = new JobRunner(command);
        command.SetAction((parsed, cancel) => runner.server.IsGiven(parsed) || runner.detach.IsOn(parsed)
            ? runner.RunOnServerAsync(parsed, () => read(parsed), cancel)
            : runner.RunHereAsync(parsed, () => read(parsed), cancel));
        return command;
    }

    /// <summary>Waits for a job on a cluster, fetches its results, and returns the exit status for it.</summary>
    public static async Task<int> CollectAsync(JobClient client, string id, Destination destination, CancellationToken cancel)
    {
        JobStatus? status = null;
        try
        {
            await using var progress = new ProgressDisplay();
            await foreach (var seen in client.WatchAsync(id, cancel))
            {
                progress.Report((status = seen).Progress);
            }

            status = status!.HasResults ? await client.FetchIntoAsync(id, destination.Folder, cancel) : status;
            status = await destination.DeliverAsync(status, cancel);
        }
        catch (Exception error)
            when (error is OperationCanceledException or IOException or InputException or ClusterException { IsOutage: true })
        {
            Terminal.Note($"The job stays on the cluster. Use `emcluster jobs fetch {id}` or `emcluster jobs cancel {id}`.");
            throw;
        }

        return Conclude(status, destination);
    }

    /// <summary>Says how a job ended, and returns the exit status for it.</summary>
    private static int Conclude(JobStatus status, Destination destination)
    {
        Terminal.Warn(status.Warnings);
        if (!status.HasResults)
        {
            var badInput = status.Error is { BadInput: true };
            return Terminal.Fail(status.Error?.Message ?? "The job was cancelled.", badInput ? ExitStatus.BadInput : ExitStatus.Failed);
        }

        var flagged = status.State == JobState.Flagged;
        Console.WriteLine($"Done{(flagged ? ", with flagged results" : "")}: {destination.Report}");
        return flagged ? ExitStatus.Flagged : ExitStatus.Done;
    }

    private async Task<int> RunOnServerAsync(ParseResult parsed, Func<JobPackage> read, CancellationToken cancel)
    {
        using var client = server.Connect(parsed);
        var package = await Task.Run(read, cancel).WaitAsync(cancel);
        if (detach.IsOn(parsed))
        {
            Console.WriteLine((await client.SubmitPackageAsync(package, idempotencyKey: null, cancel)).Id);
            return ExitStatus.Done;
        }

        using var destination = await output.ClaimAsync(parsed, cancel);
        destination.Folder.RequireRoomFor(package.Text);
        for (var submission = 1; ; submission++)
        {
            var id = (await client.SubmitPackageAsync(package, idempotencyKey: null, cancel)).Id;
            Terminal.Note($"Submitted job {id}.");
            try
            {
                return await CollectAsync(client, id, destination, cancel);
            }
            catch (ClusterException error) when (error.IsUnknownJob && submission < MostSubmissions)
            {
                Terminal.Note($"The cluster has lost job {id}, as when its database fails over to a standby that lags.");
            }
        }
    }

    private async Task<int> RunHereAsync(ParseResult parsed, Func<JobPackage> read, CancellationToken cancel)
    {
        using var profile = new StartupProfile();
        using var silo = new EmbeddedSilo(threads.Threads(parsed), profile.StartWriting);
        using var telemetry = trace.IsOn(parsed) ? new TelemetryExport(console: true) : null;
        var job = await Task.Run(() => JobDefinition.Of(read()), cancel).WaitAsync(cancel);
        using var destination = await output.ClaimAsync(parsed, cancel);
        JobStatus status;
        try
        {
            await using var progress = new ProgressDisplay();
            status = await silo.RunAsync(job, destination.Folder, progress, cancel);
        }
        catch (OperationCanceledException) when (cancel.IsCancellationRequested)
        {
            Terminal.Note("Stopped. Run the same command again to carry on from here.");
            throw;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw destination.Folder.Unwritable(error);
        }

        profile.Complete();
        return Conclude(await destination.DeliverAsync(status, cancel), destination);
    }
}
