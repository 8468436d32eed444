namespace EmCluster.Benchmarks;

/// <summary>The precompiled tool, packed and installed as the README says, in a folder of its own. That takes a minute or two.</summary>
internal sealed class InstalledTool : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("emcluster-benchmark-").FullName;

    public InstalledTool()
    {
        CommandRun.Time(
            "dotnet", "pack", "src/EmCluster.Cli", "-p:Precompile=true", "-p:RunAnalyzers=false", "--disable-build-servers",
            "--artifacts-path", At("artifacts"), "-o", At("packages"));
        CommandRun.Time("dotnet", "tool", "install", "EmCluster.Cli", "--source", At("packages"), "--tool-path", At("tool"));

        // The tool is compared with an empty silo whose libraries are precompiled too.
        var precompiled = Directory.EnumerateFiles(At("tool"), "EmCluster.Cli.dll", SearchOption.AllDirectories).First();
        Directory.CreateDirectory(At("benchmarks"));
        foreach (var file in Directory.GetFiles(AppContext.BaseDirectory))
        {
            var twin = Path.Combine(Path.GetDirectoryName(precompiled)!, Path.GetFileName(file));
            File.Copy(File.Exists(twin) ? twin : file, Path.Combine(At("benchmarks"), Path.GetFileName(file)));
        }
    }

    public string Command => Path.Combine(At("tool"), "emcluster");

    /// <summary>This program, on the tool's libraries.</summary>
    public string Benchmarks => Path.Combine(At("benchmarks"), Path.GetFileName(Environment.ProcessPath!));

    public void Dispose() => Directory.Delete(folder, recursive: true);

    private string At(string name) => Path.Combine(folder, name);
}
