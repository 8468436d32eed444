using System.Collections;
using System.Runtime;
using System.Runtime.InteropServices;

namespace EmCluster.Cli;

/// <summary>
/// The tool's runtime is set for runs of a second or two, and a collector can be chosen only as a process starts. So a server
/// replaces its process, keeping its id, by one with a collector that suits it. Variables that the user has set are left alone.
/// </summary>
internal static class ServerRuntime
{
    /// <summary>With fewer threads, a heap and a collecting thread for each core cost more memory than they save time.</summary>
    private const int LeastThreadsForServerGC = 4;

    private const string Concurrent = "DOTNET_gcConcurrent";

    public static string Collector =>
        $"{(GCSettings.IsServerGC ? "server" : "workstation")}, {(GCSettings.LatencyMode == GCLatencyMode.Batch ? "not " : "")}concurrent";

    /// <summary>Returns only if the process is already so, or cannot be replaced.</summary>
    public static void Enter(int threads)
    {
        var variables = Environment.GetEnvironmentVariables().Cast<DictionaryEntry>()
            .ToDictionary(entry => (string)entry.Key, entry => (string?)entry.Value);

        // A full collection in the background does not keep the node from answering its peers' probes.
        if (!OperatingSystem.IsLinux() || Environment.ProcessPath is not { } program || !variables.TryAdd(Concurrent, "1"))
        {
            return;
        }

        variables.TryAdd("DOTNET_GCRetainVM", "0");
        if (threads >= LeastThreadsForServerGC)
        {
            variables.TryAdd("DOTNET_gcServer", "1");
        }

        // The new runtime could not open its sockets for tools such as dotnet-counters where these are left.
        foreach (var name in new[] { "dotnet-diagnostic", "clr-debug-pipe" })
        {
            var temporary = new DirectoryInfo(Path.GetTempPath());
            Array.ForEach(temporary.Exists ? temporary.GetFiles($"{name}-{Environment.ProcessId}-*") : [], Forget);
        }

        // The runtime's own view of the command line lacks what the host took from it.
        var arguments = File.ReadAllText("/proc/self/cmdline").Split('\0')[..^1];
        _ = Execve(Native(program), Native(arguments), Native(variables.Select(variable => $"{variable.Key}={variable.Value}")));
    }

    private static void Forget(FileInfo socket)
    {
        try
        {
            socket.Delete();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Another user's, from an earlier process with this id.
        }
    }

    private static nint Native(string text) => Marshal.StringToCoTaskMemUTF8(text);

    private static nint[] Native(IEnumerable<string> texts) => [.. texts.Select(Native), 0];

    [DllImport("libc", EntryPoint = "execve")]
    private static extern int Execve(nint program, nint[] arguments, nint[] variables);
}
