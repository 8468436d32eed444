using EmCluster.Client;
using EmCluster.Jobs;
using EmCluster.Silo.Hosting;
using EmCluster.Silo.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace EmCluster.Silo.Tests;

/// <summary>Release 1's SQLite database, in a host such as a user would write, which adds the grains with one call.</summary>
public sealed class UpgradedHost : IAsyncLifetime
{
    private IHost host = null!;

    internal StoredRelease Release { get; } = new();

    internal JobClient Client { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        var builder = Host.CreateEmptyApplicationBuilder(new());
        var options = new EmClusterOptions { DataFolder = Release.Folder.Root, Retention = TimeSpan.FromDays(100_000) };
        builder.UseOrleans(silo => silo.UseSocketlessClustering().AddEmCluster(options));
        host = builder.Build();
        await host.StartAsync();
        Client = JobClient.OverOrleans(host.Services.GetRequiredService<IGrainFactory>());
    }

    public async ValueTask DisposeAsync()
    {
        await host.StopAsync();
        host.Dispose();
        Release.Dispose();
    }
}

public sealed class StoredFormatTests(UpgradedHost host) : IClassFixture<UpgradedHost>, IRunObserver
{
    public static TheoryData<string> Names => StoredRelease.Names;

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    private StoredRelease Release => host.Release;

    private ScratchFolder Folder => host.Release.Folder;

    void IRunObserver.Resumed() => Assert.Fail("The work of another release was used.");

    void IProgress<double>.Report(double value) => Assert.InRange(value, 0, 1);

    [Theory, MemberData(nameof(Names))]
    public async Task A_finished_job_of_release_1_is_served_whole(string name)
    {
        await host.Client.FetchAsync(Release.FinishedId(name), Folder[$"then/{name}"], Cancel);
        Release.AssertAsServed(name, $"then/{name}");
    }

    [Theory, MemberData(nameof(Names))]
    public async Task An_interrupted_job_of_release_1_starts_again_and_says_so_on_a_server_and_in_a_folder(string name)
    {
        var fresh = JobRun.OfFile(Release.JobFile(name));
        var status = await host.Client.WaitAsync(Release.InterruptedId(name), Cancel);
        Assert.Contains(WorkVersion.StartedAgain, status.Warnings);
        await host.Client.FetchAsync(status.Id, Folder[$"now/{name}"], Cancel);
        Release.AssertStartedAgain(fresh, $"now/{name}");

        Assert.Contains(WorkVersion.StartedAgain, (await RunAsync(name, $"embedded/{name}", checkpoint: name)).Warnings);
        Release.AssertStartedAgain(fresh, $"embedded/{name}");
    }

    [Fact]
    public async Task A_result_folder_of_release_1_is_replaced_and_the_loss_of_another_jobs_checkpoint_is_told()
    {
        Assert.Contains("fields.csv", Folder.List("results"));
        var status = await RunAsync("gds-currents", "results", checkpoint: "flat");
        Assert.Contains(status.Warnings, warning => warning.Contains("unfinished work of another job"));
        Assert.Equal(status.Files.Order(StringComparer.Ordinal), Folder.List("results"));
    }

    private async Task<JobStatus> RunAsync(string name, string output, string checkpoint)
    {
        using var results = new ResultFolder(Folder[output]);
        File.Copy(Folder[$"checkpoints/{checkpoint}"], results.CheckpointPath);
        using var silo = new EmbeddedSilo(threads: 2);
        return await silo.RunAsync(JobDefinition.Of(JobPackage.FromFile(Release.JobFile(name))), results, this, Cancel);
    }
}
