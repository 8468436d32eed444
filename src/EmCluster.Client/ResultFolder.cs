using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Nodes;
using EmCluster.Formats;

namespace EmCluster.Client;

/// <summary>
/// A folder that is receiving a job's results. New files gather in a hidden folder inside it, and take the place of the
/// earlier run's only when all are whole. The earlier summary says which files are that run's; every other is the user's.
/// </summary>
internal sealed class ResultFolder : IDisposable
{
    public const string SummaryName = "summary.json";
    public const string JobName = "job.json";
    public const string ReportName = "report.html";

    private readonly string path;
    private readonly string work;
    private readonly bool existed;
    private readonly FileStream claim;
    private readonly Lock gate = new();
    private bool closed;

    /// <summary>Claims the folder for this process, making it if need be.</summary>
    public ResultFolder(string path)
    {
        (this.path, work, existed) = (path, Path.Combine(path, ".emcluster"), Directory.Exists(path));
        if (File.Exists(path) || string.IsNullOrWhiteSpace(path))
        {
            throw new InputException($"\"{path}\"", "this is not a folder", "Name a folder for the results");
        }

        var lockFile = Path.Combine(work, "lock");
        try
        {
            Directory.CreateDirectory(work);
            claim = new(lockFile, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
            ClearStaging();
            Directory.CreateDirectory(Staging);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw claim is null && error is IOException && File.Exists(lockFile)
                ? new IOException($"Another run is writing to {path}. Wait for it, or choose another folder.", error)
                : Unwritable(error);
        }
    }

    /// <summary>The folder as the user named it.</summary>
    public string Name => path;

    /// <summary>Where a run keeps its finished work until its results are in place.</summary>
    public string CheckpointPath => Path.Combine(work, "checkpoint");

    private string Staging => Path.Combine(work, "new");

    public static bool IsPlainName(string name) => name is [not '.', ..] && name.IndexOfAny(['/', '\\', ':', '\0']) < 0;

    /// <summary>Refuses, before any work is done, a folder whose job.json is another job of the user's.</summary>
    public void RequireRoomFor(string job)
    {
        if (File.Exists(At(JobName)) && !ResultListing.Of(At(SummaryName)).Files.Contains(JobName)
            && TextDecoder.Decode(File.ReadAllBytes(At(JobName))) != job)
        {
            throw new InputException(At(JobName), "the results would overwrite this job file", "Choose another folder for the results");
        }
    }

    public Stream Create(string name)
    {
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(closed, this);
            return IsPlainName(name)
                ? new WriteBehind(new FileStream(Path.Combine(Staging, name), FileMode.Create, FileAccess.Write, FileShare.Delete, 0))
                : throw new InvalidDataException($"\"{name}\" cannot be the name of a result file.");
        }
    }

    /// <summary>Puts the new files in place of the earlier results, and returns notes on what stood in their way.</summary>
    public IReadOnlyList<string> Commit()
    {
        var earlier = ResultListing.Of(At(SummaryName));
        var fresh = ResultListing.Of(Path.Combine(Staging, SummaryName));
        RequireRoomFor(File.ReadAllText(Path.Combine(Staging, JobName)));
        if (fresh.Files.FirstOrDefault(name => name != JobName && IsInput(name, fresh)) is { } input)
        {
            throw new InputException(At(input), "the results would overwrite this input", "Choose another folder for the results");
        }

        if (fresh.Files.FirstOrDefault(name => Directory.Exists(At(name))) is { } folder)
        {
            throw new InputException(At(folder), "this folder has the name of a result file", "Move it, or choose another folder");
        }

        var arriving = fresh.Files.OrderBy(name => name == SummaryName).ToList();
        if (File.Exists(At(JobName)) && !earlier.Files.Contains(JobName))
        {
            arriving.Remove(JobName);
            Disown(JobName);
        }

        List<string> notes = [.. arriving.Except(earlier.Files).Where(name => File.Exists(At(name))).Select(SetAside)];
        foreach (var stale in earlier.Files.Except(fresh.Files).Where(name => File.Exists(At(name)) && !IsInput(name, fresh)))
        {
            File.Delete(At(stale));
        }

        arriving.ForEach(name => File.Move(Path.Combine(Staging, name), At(name), overwrite: true));
        return notes;
    }

    public IOException Unwritable(Exception error) => new(
        $"Cannot write to {path} ({error.Message.TrimEnd('.')}). Earlier results are untouched; make room, or choose another folder.",
        error);

    public void Dispose()
    {
        lock (gate)
        {
            closed = true;
            ClearStaging();
            if (new FileInfo(CheckpointPath) is { Exists: true, Length: 0 } neverWritten)
            {
                neverWritten.Delete();
            }

            claim.Dispose();
            if (RemoveIfEmpty(work) && !existed)
            {
                RemoveIfEmpty(path);
            }
        }
    }

    private static bool RemoveIfEmpty(string folder)
    {
        var empty = Directory.Exists(folder) && !Directory.EnumerateFileSystemEntries(folder).Any();
        if (empty)
        {
            Directory.Delete(folder);
        }

        return empty;
    }

    private string At(string name) => Path.Combine(path, name);

    // Inputs are known by name and content, which holds whatever links or machines lie between the job and this folder.
    private bool IsInput(string name, ResultListing listing)
    {
        if (!listing.InputHashes.Contains(name) || !File.Exists(At(name)))
        {
            return false;
        }

        using var stream = File.OpenRead(At(name));
        return listing.InputHashes[name].Contains(Convert.ToHexStringLower(SHA256.HashData(stream)));
    }

    /// <summary>Takes a file of the user's off the new summary's list, so that no later run replaces it.</summary>
    private void Disown(string name)
    {
        var file = Path.Combine(Staging, SummaryName);
        var summary = JsonNode.Parse(File.ReadAllBytes(file))!;
        summary["files"]!.AsArray().RemoveAll(entry => (string?)entry == name);
        using var stream = File.Create(file);
        using var json = new Utf8JsonWriter(stream, SummaryJson.Layout);
        summary.WriteTo(json);
    }

    private string SetAside(string name)
    {
        var aside = Enumerable.Range(1, int.MaxValue).Select(number => At($"{name}.{number}.bak")).First(free => !Path.Exists(free));
        File.Move(At(name), aside);
        return $"{At(name)} was not among the earlier results, so it has been kept as {aside}.";
    }

    private void ClearStaging()
    {
        if (Directory.Exists(Staging))
        {
            Directory.Delete(Staging, recursive: true);
        }
    }
}
