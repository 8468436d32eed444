using System.Diagnostics;
using System.Text.RegularExpressions;
using EmCluster.Client;

namespace EmCluster.Cli.Tests.Cluster;

/// <summary>A standby that lags is promoted in mid-job, and so the database forgets what it had acknowledged.</summary>
[Collection("Failover")]
public sealed class FailoverTests(ITestOutputHelper output)
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact(Explicit = true), Trait("Category", "Cluster")]
    public Task A_failover_in_the_computing_or_the_writing_changes_no_byte() => FailOverAsync([1.5, 2.5]);

    [Fact(Explicit = true), Trait("Category", "Failovers")]
    public Task Failovers_at_20_seeded_moments_change_no_byte()
    {
        var random = new Random(18);
        return FailOverAsync([.. Enumerable.Range(0, 20).Select(i => (i + random.NextDouble()) / 5)]);
    }

    /// <summary>
    /// A moment's whole part is the stage: 0 just after the submission, 1 the computing, 2 the writing, 3 the fetching. The rest is
    /// how far through that stage.
    /// </summary>
    private static async Task AwaitMomentAsync(JobClient client, string id, double moment, TimeSpan writing)
    {
        var share = moment % 1;
        var (progress, delay) = (int)moment switch
        {
            0 => (0, share * TimeSpan.FromSeconds(0.4)),
            1 => (0.99 * share, TimeSpan.Zero),
            2 => (0.99, share * writing),
            _ => (1, share * TimeSpan.FromSeconds(0.4)),
        };
        await Wait.UntilAsync(async () => (await client.GetAsync(id, Cancel)).Progress >= progress, "the moment");
        await Task.Delay(delay, Cancel);
    }

    private static async Task<string> SubmittedAsync(Tool run)
    {
        await Wait.UntilAsync(() => run.Errors.Contains("Submitted") || run.HasExited, "the submission");
        return Regex.Match(run.Errors, @"Submitted job (\w+)").Groups[1].Value;
    }

    private async Task FailOverAsync(double[] moments)
    {
        using var postgres = new ReplicatedPostgres();
        using var folder = new ScratchFolder();
        folder.Write("job.json", RidgeJob.Text(40).Replace("{ \"file\": \"data/stations.csv\" }", """
            { "from": [0, 4000], "to": [3000, 4000], "count": 2000 }
            """));
        Assert.Equal(0, (await Tool.RunAsync(folder, "run", "job.json", "-o", "embedded")).Status);
        using var first = new Node(folder, ("EMCLUSTER_DATABASE", postgres.Connection));
        using var second = new Node(folder, ("EMCLUSTER_DATABASE", postgres.Connection));
        await Task.WhenAll(first.StartAsync(), second.StartAsync());
        using var client = JobClient.OverHttp([first.Url], Node.Key);

        // An undisturbed run tells how long the writing takes.
        var calm = (await client.SubmitAsync(folder["job.json"], cancellationToken: Cancel)).Id;
        await AwaitMomentAsync(client, calm, 2, TimeSpan.Zero);
        var writing = Stopwatch.StartNew();
        await client.WaitAsync(calm, Cancel);
        writing.Stop();
        await client.DeleteAsync(calm, Cancel);

        var lostInAll = 0L;
        foreach (var moment in moments)
        {
            await postgres.AddStandbyAsync();
            var logged = (first.Log.Length, second.Log.Length);
            using var run = new Tool(folder.Root, ["run", "job.json", "-o", "fetched"], first.ClientVariables);
            await AwaitMomentAsync(client, await SubmittedAsync(run), moment, writing.Elapsed);
            var lost = postgres.FailOver();
            var result = await run.EndAsync();
            var log = first.Log[logged.Item1..] + second.Log[logged.Item2..];
            output.WriteLine(
                $"At {moment:0.00}: {lost:n0} bytes of log lost; {Regex.Count(result.Errors, "Submitted")} submissions, "
                + $"{Regex.Count(log, "Coordinating job")} starts, {Regex.Count(log, "(?i)comput(ing|ed) again")} repairs");
            Assert.True(result.Status == 0, result.Errors + Regex.Replace(log, ".*Computed job.*\n", ""));
            folder.AssertSameTables("embedded", "fetched");

            lostInAll += lost;
            Directory.Delete(folder["fetched"], recursive: true);
            await foreach (var job in client.ListAsync(Cancel))
            {
                await client.DeleteAsync(job.Id, Cancel);
            }
        }

        Assert.True(lostInAll > 0, "No failover lost anything.");
    }
}
