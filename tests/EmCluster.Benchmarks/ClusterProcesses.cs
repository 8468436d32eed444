using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;

namespace EmCluster.Benchmarks;

/// <summary>A PostgreSQL server and nodes of one thread each, as processes on loopback.</summary>
internal sealed class ClusterProcesses : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("emcluster-benchmark-").FullName;
    private readonly int firstPort = 20_000 + Random.Shared.Next(9000);
    private readonly List<Process> nodes = [];
    private readonly HttpClient http = new();
    private readonly string database;
    private readonly string[] flags;

    public ClusterProcesses(params string[] flags) => (this.flags, database) = (flags, Postgres("start", folder, $"{firstPort}"));

    private string Api => $"http://127.0.0.1:{firstPort + 1}/v1";

    public void AddNode()
    {
        var port = firstPort + 1 + 2 * nodes.Count;
        string[] arguments = ["serve", "--urls", $"http://127.0.0.1:{port}", "--silo-port", $"{port + 1}", "--threads", "1", .. flags];
        nodes.Add(Process.Start(new ProcessStartInfo("./emcluster", arguments)
        {
            RedirectStandardOutput = true,
            Environment = { ["EMCLUSTER_DATABASE"] = database, ["EMCLUSTER_API_KEY"] = "", ["EMCLUSTER_LOG_LEVEL"] = "error" },
        })!);
        _ = nodes[^1].StandardOutput.ReadLine() ?? throw new InvalidOperationException("A node did not start.");
    }

    /// <summary>The seconds from the job's acceptance to its results being stored.</summary>
    public double Run(string job)
    {
        var status = Read(http.PostAsync($"{Api}/jobs", new StringContent(job)));
        while (status["finished"] is null)
        {
            Thread.Sleep(500);
            status = Read(http.GetAsync($"{Api}/jobs/{status["id"]}"));
        }

        return status["error"] is { } error
            ? throw new InvalidOperationException(error.ToString())
            : ((DateTimeOffset)status["finished"]! - (DateTimeOffset)status["submitted"]!).TotalSeconds;
    }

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

        http.Dispose();
        Postgres("stop", folder);
        Directory.Delete(folder, recursive: true);
    }

    private static JsonNode Read(Task<HttpResponseMessage> request)
    {
        using var response = request.Result;
        var body = response.Content.ReadAsStringAsync().Result;
        return response.IsSuccessStatusCode ? JsonNode.Parse(body)! : throw new InvalidOperationException(body);
    }

    private static string Postgres(params string[] arguments)
    {
        using var script = Process.Start(new ProcessStartInfo("deploy/postgres.sh", arguments) { RedirectStandardOutput = true })!;
        var output = script.StandardOutput.ReadToEnd().Trim();
        script.WaitForExit();
        return script.ExitCode == 0 ? output : throw new InvalidOperationException($"PostgreSQL did not {arguments[0]}.");
    }

    private (double Nodes, double Database) CpuSeconds()
    {
        // After a process's name, fields 12 to 15 are the ticks of its own and of its ended children.
        static string[] Fields(string process) => File.ReadAllText($"/proc/{process}/stat").Split(") ")[^1].Split(' ');
        static double Seconds(string process) =>
            Fields(process)[11..15].Sum(ticks => long.Parse(ticks, CultureInfo.InvariantCulture)) / 100.0;

        var server = File.ReadLines(Path.Combine(folder, "data", "postmaster.pid")).First();
        var backends = File.ReadAllText($"/proc/{server}/task/{server}/children").Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return (nodes.Sum(node => Seconds($"{node.Id}")), backends.Append(server).Sum(Seconds));
    }
}
