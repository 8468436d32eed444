using System.CommandLine;
using System.Text.Json;
using EmCluster.Client;

namespace EmCluster.Cli.Commands;

internal sealed class JobsCommand : CliCommand
{
    public override Command Build() => new("jobs", "List, inspect, fetch, cancel or delete the jobs of a cluster.")
    {
        List(),
        Status(),
        Fetch(),
        OnJob(new("cancel", "Stop a job."), async (client, id, _, cancel) => Print(await client.CancelAsync(id, cancel))),
        OnJob(new("delete", "Stop a job, and remove it with its results."), async (client, id, _, cancel) =>
        {
            await client.DeleteAsync(id, cancel);
            return ExitStatus.Done;
        }),
    };

    private static Command List()
    {
        var command = new Command("list", "List the jobs, the newest first.");
        var json = AddJson(command);
        return OnCluster(command, async (client, parsed, cancel) =>
        {
            var jobs = await client.ListAsync(cancel).ToListAsync(cancel);
            return parsed.GetValue(json) ? PrintJson(jobs) : Print([.. jobs]);
        });
    }

    private static Command Status()
    {
        var command = new Command("status", "Tell a job's state, progress, files and warnings.");
        var json = AddJson(command);
        return OnJob(command, async (client, id, parsed, cancel) =>
        {
            var job = await client.GetAsync(id, cancel);
            if (parsed.GetValue(json))
            {
                return PrintJson(job);
            }

            Print(job);
            var details = job.Files.Select(name => $"file: {name}").Concat(job.Warnings.Select(warning => $"warning: {warning}"));
            foreach (var line in job.Error is null ? details : [$"error: {job.Error.Message}"])
            {
                Console.WriteLine(Terminal.Printable(line));
            }

            return ExitStatus.Done;
        });
    }

    private static Command Fetch()
    {
        var command = new Command("fetch", "Wait for a job to end, and write its results to a folder.");
        var output = new OutputOption(command);
        return OnJob(command, async (client, id, parsed, cancel) =>
        {
            using var destination = await output.ClaimAsync(parsed, cancel);
            await client.GetAsync(id, cancel);
            return await JobRunner.CollectAsync(client, id, destination, cancel);
        });
    }

    private static Option<bool> AddJson(Command command)
    {
        var json = new Option<bool>("--json") { Description = "Print JSON, as the HTTP API gives it." };
        command.Add(json);
        return json;
    }

    private static Command OnJob(Command command, Func<JobClient, string, ParseResult, CancellationToken, Task<int>> action)
    {
        var id = new Argument<string>("ID") { Description = "The job's id." };
        command.Add(id);
        return OnCluster(command, (client, parsed, cancel) => action(client, parsed.GetRequiredValue(id), parsed, cancel));
    }

    private static Command OnCluster(Command command, Func<JobClient, ParseResult, CancellationToken, Task<int>> action)
    {
        var server = new ServerOption(command, "The cluster's URL.");
        command.SetAction(async (parsed, cancel) =>
        {
            using var client = server.Connect(parsed);
            return await action(client, parsed, cancel);
        });
        return command;
    }

    private static int Print(params JobStatus[] jobs)
    {
        Console.WriteLine($"{"id",-32}  {"state",-9}  {"done",5}  {"submitted (UTC)",-19}  {"kind",-12}  title");
        foreach (var job in jobs)
        {
            var (percent, title) = (Math.Floor(job.Progress * 100), job.Title?.ReplaceLineEndings(" "));
            var line =
                $"{job.Id}  {job.State.Word(),-9}  {percent,3} %  {job.Submitted.UtcDateTime:yyyy-MM-dd HH:mm:ss}  {job.Kind,-12}  {title}";
            Console.WriteLine(Terminal.Printable(line.TrimEnd()));
        }

        return ExitStatus.Done;
    }

    private static int PrintJson<T>(T value)
    {
        Console.WriteLine(JsonSerializer.Serialize(value, JsonSerializerOptions.Web));
        return ExitStatus.Done;
    }
}
