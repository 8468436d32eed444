using System.Runtime.InteropServices;

namespace EmCluster.Cli;

/// <summary>Output files that take their places only when all are whole, and never the place of an input.</summary>
internal sealed class StagedFiles
{
    private static readonly StringComparer Paths = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    private readonly HashSet<string> protectedPaths;
    private readonly Dictionary<string, string> drafts = new(Paths);
    private readonly Lock gate = new();
    private string current = "the output";
    private bool abandoned;

    private StagedFiles(IEnumerable<string> inputs) => protectedPaths = new(inputs.Select(RealPath), Paths);

    /// <summary>Lets <paramref name="write"/> create, fill and close files, one after another, and then puts them in place.</summary>
    public static void Write(IEnumerable<string> inputs, Action<Func<string, Stream>> write)
    {
        var staged = new StagedFiles(inputs);
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => staged.Abandon());
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => staged.Abandon());
        try
        {
            write(staged.Create);
            staged.Commit();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The system's message would name the draft, which the user never sees.
            var cause = error is UnauthorizedAccessException ? "permission denied" : error.Message.Split(" : '")[0].TrimEnd('.');
            throw new IOException(
                $"Cannot write {staged.current} ({cause}). Earlier files are untouched; make room, or choose another place.", error);
        }
        finally
        {
            staged.Abandon();
        }
    }

    private FileStream Create(string path)
    {
        current = path;

        // A device or a pipe must be written, not replaced.
        if (Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev" or "/dev/fd")
        {
            return File.OpenWrite(path);
        }

        var target = RealPath(path);
        var clash = protectedPaths.Contains(target) ? "the output would overwrite this input"
            : drafts.ContainsKey(target) ? "two outputs have this name"
            : Directory.Exists(target) || Path.EndsInDirectorySeparator(path) ? "this is a folder"
            : new FileInfo(target) is { Exists: true, IsReadOnly: true } ? "this file is read-only"
            : null;
        if (clash is not null)
        {
            throw new InputException(path, clash, "Name another file for the output");
        }

        var folder = Directory.CreateDirectory(Path.GetDirectoryName(target)!);
        var draft = Path.Combine(folder.FullName, $".emcluster-{Path.GetRandomFileName()}");
        lock (gate)
        {
            return abandoned ? throw new IOException("interrupted")
                : new(drafts[target] = draft, FileMode.CreateNew, FileAccess.Write, FileShare.Delete);
        }
    }

    // A signal waits for the gate, so it ends the process before the first file is moved or after the last.
    private void Commit()
    {
        lock (gate)
        {
            foreach (var (target, draft) in abandoned ? throw new IOException("interrupted") : drafts)
            {
                File.Move(draft, current = target, overwrite: true);
            }
        }
    }

    private void Abandon()
    {
        lock (gate)
        {
            abandoned = true;
            drafts.Values.Where(File.Exists).ToList().ForEach(File.Delete);
        }
    }

    /// <summary>The full path, with every link on the way followed.</summary>
    private static string RealPath(string path)
    {
        var full = Path.GetFullPath(path);
        var file = new FileInfo(Path.GetDirectoryName(full) is { } folder ? Path.Combine(RealPath(folder), Path.GetFileName(full)) : full);
        return file.LinkTarget is null ? file.FullName : RealPath(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }
}
