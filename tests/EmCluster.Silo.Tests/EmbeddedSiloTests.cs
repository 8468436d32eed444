using System.Text.Json.Nodes;
using EmCluster.Client;
using EmCluster.Silo.Hosting;
using EmCluster.Silo.Storage;

namespace EmCluster.Silo.Tests;

public sealed class EmbeddedSiloTests : IDisposable, IRunObserver
{
    private readonly ScratchFolder folder = new();
    private bool resumed;

    public void Dispose() => folder.Dispose();

    void IRunObserver.Resumed() => resumed = true;

    void IProgress<double>.Report(double value) => Assert.InRange(value, 0, 1);

    [Fact]
    public async Task Grains_give_the_table_that_one_thread_gives_and_compute_each_block_once()
    {
        var job = new ToyJob(groups: 200);
        Assert.Equal(JobState.Done, (await RunAsync(job, TestContext.Current.CancellationToken)).State);
        Assert.Equal(job.BlockCount, job.Computed.Count);
        Assert.Equal(new JobRun(job).Text("toy.csv"), folder.Read("out/toy.csv"));
        Assert.Equal(["job.json", "report.html", "summary.json", "toy.csv"], folder.List("out"));

        var summary = JsonNode.Parse(folder.Read("out/summary.json"))!;
        Assert.InRange((double)summary["seconds"]!["compute"]!, 1e-4, (double)summary["seconds"]!["total"]!);
        Assert.Equal("44136fa355b3678a1146ad16f7e8649e94fb4fc21fe77e8310c060f61caaff8a", (string?)summary["inputs"]![0]!["sha256"]);
        Assert.True(summary.AsObject().TryGetPropertyValue("error", out var unbounded) && unbounded is null);
    }

    [Fact]
    public async Task An_interrupted_run_carries_on_from_its_checkpoint_and_leaves_no_litter()
    {
        using var interrupt = new CancellationTokenSource();
        var first = new ToyJob
        {
            OnBlock = (step, cancel) =>
            {
                if (step.Round == 2)
                {
                    interrupt.Cancel();
                    cancel.WaitHandle.WaitOne();
                    cancel.ThrowIfCancellationRequested();
                }
            },
        };
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => RunAsync(first, interrupt.Token));
        Assert.Equal([".emcluster"], folder.List("out"));

        var second = new ToyJob();
        await RunAsync(second, TestContext.Current.CancellationToken);
        Assert.True(resumed);
        Assert.All(second.Computed, step => Assert.Equal(2, step.Round));
        Assert.Equal(new JobRun(second).Text("toy.csv"), folder.Read("out/toy.csv"));
        Assert.DoesNotContain(".emcluster", folder.List("out"));
    }

    [Theory]
    [InlineData(2, JobState.Done)]
    [InlineData(3, JobState.Failed)]
    public async Task A_block_has_three_attempts_and_then_fails_its_job_with_the_cause(int faults, JobState expected)
    {
        var attempts = 0;
        var job = new ToyJob
        {
            OnBlock = (step, _) =>
            {
                if (step == new Slot(1, 4, 1) && ++attempts <= faults)
                {
                    throw new ArithmeticException("no convergence");
                }
            },
        };
        var status = await RunAsync(job, TestContext.Current.CancellationToken);
        Assert.Equal((expected, 3), (status.State, attempts));
        Assert.Equal(expected == JobState.Done, Directory.Exists(folder["out"]));
        Assert.Matches(expected == JobState.Done ? "^$" : "round 1, group 4, block 1.*no convergence", status.Error?.Message ?? "");
    }

    [Theory]
    [InlineData("toy.csv")]
    [InlineData("summary.json")]
    public async Task A_disk_that_fills_under_the_first_file_or_the_last_leaves_the_earlier_results_whole(string full)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs /dev/full.");
        await RunAsync(new(rounds: 1), TestContext.Current.CancellationToken);
        (string, string)[] Results() => [.. folder.List("out").Select(name => (name, folder.Read($"out/{name}")))];
        var earlier = Results();

        var status = await RunAsync(new(rounds: 2), TestContext.Current.CancellationToken, full);
        Assert.Equal(JobState.Failed, status.State);
        Assert.Matches("No space left on device.*make room", status.Error!.Message);
        Assert.Equal(earlier, Results());
    }

    /// <summary>Runs the job into "out", where there is no room for the result that is named <paramref name="full"/>.</summary>
    private async Task<JobStatus> RunAsync(ToyJob job, CancellationToken cancel, string? full = null)
    {
        using var results = new ResultFolder(folder["out"]);
        if (full is not null)
        {
            File.CreateSymbolicLink(folder[$"out/.emcluster/new/{full}"], "/dev/full");
        }

        using var silo = new EmbeddedSilo(threads: 3);
        return await silo.RunAsync(job.Define(), results, this, cancel);
    }
}
