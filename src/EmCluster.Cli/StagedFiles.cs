namespace EmCluster.Cli;

/// <summary>Output files that take their places only when all are whole, and never the place of an input.</summary>
internal sealed class StagedFiles(IEnumerable<string> inputs) : IDisposable
{
    private static readonly StringComparer Paths = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    private readonly HashSet<string> protectedPaths = new(inputs.Select(RealPath), Paths);
    private readonly Dictionary<string, string> drafts = new(Paths);

    public Stream Create(string path)
    {
        // A device or a pipe must be written, not replaced.
        if (Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev" or "/dev/fd")
        {
            return File.OpenWrite(path);
        }

        var target = RealPath(path);
        var clash = protectedPaths.Contains(target) ? "the output would overwrite this input"
            : drafts.ContainsKey(target) ? "two outputs have this name"
            : Directory.Exists(target) || Path.EndsInDirectorySeparator(path) ? "this is a folder"
            : null;
        if (clash is not null)
        {
            throw new InputException(path, clash, "Name another file for the output");
        }

        var folder = Directory.CreateDirectory(Path.GetDirectoryName(target)!);
        return File.Create(drafts[target] = Path.Combine(folder.FullName, $".emcluster-{Path.GetRandomFileName()}"));
    }

    public void Commit()
    {
        foreach (var (target, draft) in drafts)
        {
            File.Move(draft, target, overwrite: true);
        }
    }

    public void Dispose() => drafts.Values.Where(File.Exists).ToList().ForEach(File.Delete);

    /// <summary>The full path, with every link on the way followed.</summary>
    private static string RealPath(string path)
    {
        var full = Path.GetFullPath(path);
        var file = new FileInfo(Path.GetDirectoryName(full) is { } folder ? Path.Combine(RealPath(folder), Path.GetFileName(full)) : full);
        return file.LinkTarget is null ? file.FullName : RealPath(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }
}
