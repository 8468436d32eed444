using System.Text;
using System.Text.RegularExpressions;

namespace EmCluster.Cli.Tests;

/// <summary>A <c>serve</c> process on loopback, with one thread, which can be killed and started again on the same ports.</summary>
internal sealed partial class Node(ScratchFolder folder, params (string Name, string Value)[] variables) : IDisposable
{
    public const string Key = "the-key-of-the-test-cluster";

    private readonly int siloPort = FreePort.Next();
    private readonly StringBuilder earlierLog = new();
    private Tool? process;

    public Uri Url { get; } = new($"http://127.0.0.1:{FreePort.Next()}");

    /// <summary>The name by which a job's status knows its coordinator.</summary>
    public string Address => $"127.0.0.1:{siloPort}";

    /// <summary>The build that the node runs when it is next started.</summary>
    public string Program { get; set; } = Tool.Program;

    /// <summary>What a client of this node needs.</summary>
    public (string Name, string Value)[] ClientVariables => [("EMCLUSTER_API_KEY", Key), ("EMCLUSTER_SERVER", Url.ToString())];

    public Tool Process => process ?? throw new InvalidOperationException("The node has not been started.");

    public bool IsRunning => process is { HasExited: false };

    /// <summary>All that the node has logged, in all its lives.</summary>
    public string Log => earlierLog + process?.Output + process?.Errors;

    public async Task StartAsync()
    {
        process?.Dispose();
        earlierLog.Append(process?.Output).Append(process?.Errors);
        string[] arguments = ["serve", "--urls", Url.ToString(), "--silo-port", $"{siloPort}", "--log-level", "debug"];
        var started = process = new(
            Program, folder.Root, arguments, [("EMCLUSTER_API_KEY", Key), ("EMCLUSTER_THREADS", "1"), .. variables]);
        await Wait.UntilAsync(() => started.HasExited || started.Output.Contains("is serving"), "a node to start");
        if (started.HasExited && (await started.EndAsync()).Errors.Contains("has left the cluster"))
        {
            // With quick probes on an overloaded machine, a node can be evicted while it is still compiling its code.
            await StartAsync();
            return;
        }

        Assert.True(started.Output.Contains("is serving"), started.Errors);
    }

    public async Task<(int Status, string Text)> GetAsync(string route)
    {
        using var http = new HttpClient { DefaultRequestHeaders = { Authorization = new("Bearer", Key) } };
        using var response = await http.GetAsync(new Uri(Url, route), TestContext.Current.CancellationToken);
        return ((int)response.StatusCode, await response.Content.ReadAsStringAsync(TestContext.Current.CancellationToken));
    }

    public Task AnswersAsync(string route, int status) =>
        Wait.UntilAsync(async () => (await GetAsync(route)).Status == status, $"{route} to answer {status}");

    public Task LogsAsync(string pattern) => Wait.UntilAsync(() => Regex.IsMatch(Log, pattern), $"the log to have {pattern}");

    /// <summary>The steps of a job that the node has computed, whether or not it lived to store them.</summary>
    public IEnumerable<string> Computed(string job) =>
        ComputedLine().Matches(Log).Where(line => line.Groups[1].ValueSpan.SequenceEqual(job)).Select(line => line.Groups[2].Value);

    public void Dispose() => process?.Dispose();

    [GeneratedRegex(@"Computed job (\w+), (round \d+, group \d+, block \d+)\n")]
    private static partial Regex ComputedLine();
}
