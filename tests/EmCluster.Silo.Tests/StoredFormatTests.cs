using System.Globalization;
using System.Text;
using EmCluster.Client;
using EmCluster.Jobs;
using EmCluster.Silo.Hosting;
using EmCluster.Silo.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace EmCluster.Silo.Tests;

/// <summary>
/// Each released format keeps a database here with one job twice: finished, and with half of its pieces. Every later version
/// must serve the first, and finish the second from those pieces.
/// </summary>
public sealed class StoredFormatTests : IDisposable
{
    private const string Unfinished = "00000000000000000000000000000001";

    private readonly ScratchFolder folder = new();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(1)]
    public async Task A_stored_database_is_served_and_its_unfinished_job_finished(int format)
    {
        File.Copy(Fixture(format), folder[SqliteDatabase.FileName]);
        await WithOwnHostAsync(async client =>
        {
            var finished = await client.ListAsync(Cancel).SingleAsync(job => job.Id != Unfinished, Cancel);
            await client.FetchAsync(finished.Id, folder["then"], Cancel);
            Assert.Null((await client.WaitAsync(Unfinished, Cancel)).Error);
            await client.FetchAsync(Unfinished, folder["now"], Cancel);
        });

        Assert.Equal(folder.Read("then/job.json"), folder.Read("now/job.json"));
        var (then, now) = (Fields("then"), Fields("now"));
        Assert.Equal((16, 16), (then.Count, now.Count));

        // Half of the rows were computed by this version and processor, so they agree to the job's tolerance, not to the bit.
        Assert.All(then.Zip(now), row => Assert.InRange(Length(row.First.Zip(row.Second, (a, b) => a - b)), 0, 2e-3 * Length(row.First)));
    }

    /// <summary>Run only for a format that has not been released; docs/cluster.md has the command.</summary>
    [Fact(Explicit = true)]
    public async Task Regenerate_the_fixture_of_the_current_format()
    {
        var job = RidgeJob.Write(folder, frequencies: 4);
        await WithOwnHostAsync(async client =>
            Assert.True((await client.WaitAsync((await client.SubmitAsync(job, cancellationToken: Cancel)).Id, Cancel)).HasResults));
        using (var database = SqliteDatabase.Open(folder.Root))
        {
            await StoreHalfDoneAsync(new(database, TimeSpan.Zero), Encoding.UTF8.GetBytes(File.ReadAllText(job)));
        }

        File.Copy(folder[SqliteDatabase.FileName], Fixture(JobPackage.Format), overwrite: true);
    }

    private static string Fixture(int format) => Path.Combine(Repository.Root, $"tests/EmCluster.Silo.Tests/Fixtures/format-{format}.db");

    private static double Length(IEnumerable<double> parts) => Math.Sqrt(parts.Sum(part => part * part));

    private static async Task StoreHalfDoneAsync(Sql sql, byte[] document)
    {
        var (table, stations) = (new JobTable(sql), Encoding.UTF8.GetBytes(RidgeJob.Stations));
        UploadedFile[] files = [new("job.json", 0, document.Length), new("data/stations.csv", document.Length, stations.Length)];
        await table.WriteChunkAsync(Unfinished, JobTable.Upload, 0, [.. document, .. stations], Cancel);
        var definition = table.Load(Unfinished, files, Cancel);
        var status = definition.Accept(Unfinished) with { State = JobState.Running };
        await table.InsertAsync(new(status), Unfinished, definition.Fingerprint, files, mostJobs: 1, Cancel);

        var (round, finished) = (definition.Job.FirstRound(), (IPieces)new JobRun(definition.Job));
        var pieces = Enumerable.Range(0, round.Blocks.Length / 2).Select(group => (Slot.Piece(0, group), finished.Read(0, group))).ToList();
        Assert.NotEmpty(pieces);
        await new SqlStore(sql).SaveAsync(Unfinished, [(Slot.Plan(0), StoredPlan.Write(round)), .. pieces], Cancel);
    }

    /// <summary>Ex and Ey of each row.</summary>
    private List<double[]> Fields(string results) =>
    [
        .. File.ReadLines(folder[$"{results}/fields.csv"]).Skip(1)
            .Select(line => line.Split(',')[6..10].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()),
    ];

    /// <summary>Runs a host such as a user would write, which adds the grains with one call.</summary>
    private async Task WithOwnHostAsync(Func<JobClient, Task> use)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new());
        var options = new EmClusterOptions { DataFolder = folder.Root, Retention = TimeSpan.FromDays(100_000) };
        builder.UseOrleans(silo => silo.UseSocketlessClustering().AddEmCluster(options));
        using var host = builder.Build();
        await host.StartAsync(Cancel);
        using var client = JobClient.OverOrleans(host.Services.GetRequiredService<IGrainFactory>());
        await use(client);
        await host.StopAsync(Cancel);
    }
}
