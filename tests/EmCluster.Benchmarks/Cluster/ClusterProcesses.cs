using System.Diagnostics;
using EmCluster.Client;
using EmCluster.Testing;

namespace EmCluster.Benchmarks;

/// <summary>A PostgreSQL server and nodes, as processes on loopback.</summary>
internal sealed class ClusterProcesses(params string[] flags) : IDisposable
{
    private readonly List<Process> nodes = [];
    private JobClient? client;

    public PostgresProcess Postgres { get; } = new();

    public JobClient Client => client ?? throw new InvalidOperationException("There is no node.");

    /// <summary>The seconds from a job's acceptance to its results being stored.</summary>
    public static double Run(JobClient client, string job)
    {
        var status = client.WaitAsync(client.SubmitJsonAsync(job).Result.Id).Result;
        client.DeleteAsync(status.Id).Wait();
        return status.Error is { } error
            ? throw new InvalidOperationException(error.Message)
            : (status.Finished!.Value - status.Submitted).TotalSeconds;
    }

    public void AddNode(int threads = 1)
    {
        var url = $"http://127.0.0.1:{FreePort.Next()}";
        string[] arguments = ["serve", "--urls", url, "--silo-port", $"{FreePort.Next()}", "--threads", $"{threads}", .. flags];
        nodes.Add(Process.Start(new ProcessStartInfo(CommandRun.Script, arguments)
        {
            RedirectStandardOutput = true,
            Environment = { ["EMCLUSTER_DATABASE"] = Postgres.Connection, ["EMCLUSTER_API_KEY"] = "", ["EMCLUSTER_LOG_LEVEL"] = "error" },
        })!);
        _ = nodes[^1].StandardOutput.ReadLine() ?? throw new InvalidOperationException("A node did not start.");
        client ??= JobClient.OverHttp([new(url)]);
    }

    public double Run(string job) => Run(Client, job);

    public (double Nodes, double Database) CpuSecondsOf(string job, int repeats)
    {
        var before = CpuSeconds();
        for (var i = 0; i < repeats; i++)
        {
            Run(job);
        }

        var after = CpuSeconds();
        return (after.Nodes - before.Nodes, after.Database - before.Database);
    }

    public void Dispose()
    {
        foreach (var node in nodes)
        {
            node.Kill();
            node.WaitForExit();
            node.Dispose();
        }

        client?.Dispose();
        Postgres.Dispose();
    }

    private (double Nodes, double Database) CpuSeconds() =>
        (nodes.Sum(node => PostgresProcess.CpuSecondsOf($"{node.Id}")), Postgres.CpuSeconds);
}
