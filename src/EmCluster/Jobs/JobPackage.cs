using EmCluster.Formats;

namespace EmCluster.Jobs;

/// <summary>A job's document with the files that it names: all that a node needs to run it. It is valid once made.</summary>
internal sealed class JobPackage
{
    /// <summary>The version of the job document and of the result folder.</summary>
    public const int Format = 1;

    private static readonly string[] CommonKeys = ["$schema", "kind", "format", "title"];

    private JobPackage(InputFile document, InputFolder folder)
    {
        Text = TextDecoder.Decode(document.ReadAll(JobDocument.MostBytes));
        using var json = JobDocument.Parse(document.Name, Text);
        var root = JobNode.Root(json.RootElement, folder);
        if (root.Optional("format") is { } format && format.Integer(1, int.MaxValue) > Format)
        {
            throw format.Fault($"this version of EmCluster reads format {Format}", "Install a newer EmCluster");
        }

        if (root.Optional("kind") is null)
        {
            // A misspelt "kind" is better told as that than as a missing one.
            root.AllowKeys([.. CommonKeys, .. JobKind.All.SelectMany(kind => kind.Keys)]);
        }

        var kind = root.Required("kind", "\"simulate\"").Choice([.. JobKind.All.Select(kind => (kind.Name, kind))]);
        root.AllowKeys([.. CommonKeys, .. kind.Keys]);
        (Kind, Title, Job) = (kind.Name, root.Optional("title")?.Text(), kind.Read(root));
        Inputs = [.. folder.Used];
    }

    /// <summary>The document as the user wrote it.</summary>
    public string Text { get; }

    public string Kind { get; }

    /// <summary>The user's name for the job.</summary>
    public string? Title { get; }

    /// <summary>The files that the job reads, in ordinal order of their names.</summary>
    public IReadOnlyList<InputFile> Inputs { get; }

    public Job Job { get; }

    /// <summary>Reads a job file; its paths are relative to its folder.</summary>
    public static JobPackage FromFile(string path) => File.Exists(path)
        ? FromDisk(InputFile.FromDisk(path, path), Path.GetDirectoryName(Path.GetFullPath(path))!)
        : throw new InputException(
            path, Directory.Exists(path) ? "this is a folder" : "there is no such file", "Give the path of a job's JSON file");

    /// <summary>Reads a job whose paths are relative to a folder on this machine.</summary>
    public static JobPackage FromDisk(InputFile document, string folder) => new(document, InputFolder.OnDisk(folder));

    /// <summary>Reads a job whose paths can lead to the given files and nowhere else.</summary>
    public static JobPackage FromUploads(InputFile document, IEnumerable<InputFile> uploads) => new(document, InputFolder.Of(uploads));
}
