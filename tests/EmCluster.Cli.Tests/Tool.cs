using System.Diagnostics;
using System.Text;

namespace EmCluster.Cli.Tests;

/// <summary>How a run of the command line ended.</summary>
internal sealed record ToolResult(int Status, string Output, string Errors);

/// <summary>The command line, as a real process. Most tests need only <see cref="RunAsync"/>.</summary>
internal sealed class Tool : IDisposable
{
    private readonly Process process;
    private readonly StringBuilder output = new();
    private readonly StringBuilder errors = new();

    public Tool(string folder, IEnumerable<string> arguments, params (string Name, string Value)[] variables)
        : this(Program, folder, arguments, variables)
    {
    }

    /// <summary>Runs another build of the tool, such as an earlier release.</summary>
    public Tool(string program, string folder, IEnumerable<string> arguments, (string Name, string Value)[] variables)
    {
        var start = new ProcessStartInfo("dotnet", [program, .. arguments])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment.Keys.Where(name => name.Split('_')[0] is "EMCLUSTER" or "OTEL" or "AWS")
            .ToList().ForEach(name => start.Environment.Remove(name));

        // The runtime's debugging sockets would outlive a killed process.
        start.Environment["DOTNET_EnableDiagnostics"] = "0";
        Array.ForEach(variables, variable => start.Environment[variable.Name] = variable.Value);
        process = Process.Start(start)!;
        process.OutputDataReceived += (_, line) => Append(output, line.Data);
        process.ErrorDataReceived += (_, line) => Append(errors, line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public static string Program => Path.Combine(AppContext.BaseDirectory, "EmCluster.Cli.dll");

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    /// <summary>Zero once the process has ended.</summary>
    public double CpuSeconds => Measure(now => now.TotalProcessorTime.TotalSeconds);

    /// <summary>Zero once the process has ended.</summary>
    public double ResidentMegabytes => Measure(now => now.WorkingSet64 / 1e6);

    public string Output => Text(output);

    public string Errors => Text(errors);

    /// <summary>Runs the tool to its end, with the folder as its working directory.</summary>
    public static async Task<ToolResult> RunAsync(ScratchFolder folder, params string[] arguments)
    {
        using var tool = new Tool(folder.Root, arguments);
        return await tool.EndAsync();
    }

    public async Task<ToolResult> EndAsync()
    {
        await process.WaitForExitAsync(TestContext.Current.CancellationToken).WaitAsync(TimeSpan.FromMinutes(5));
        return new(process.ExitCode, Output, Errors);
    }

    /// <summary>Sends a signal, such as INT or TERM.</summary>
    public void Signal(string name)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -{name} {Id}"]);
        kill.WaitForExit();
    }

    /// <summary>Ends the process as <c>kill -9</c> does.</summary>
    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }

    private double Measure(Func<Process, double> read)
    {
        try
        {
            process.Refresh();
            return read(process);
        }
        catch (Exception error) when (error is InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            return 0;
        }
    }

    private static void Append(StringBuilder text, string? line)
    {
        lock (text)
        {
            text.Append(line is null ? "" : line + "\n");
        }
    }

    private static string Text(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }
}
