using System.Text;
using System.Text.Json;
using EmCluster.Formats;

namespace EmCluster.Jobs;

/// <summary>A job's document with the files that it names: all that a node needs to run it. It is valid once made.</summary>
internal sealed class JobPackage
{
    /// <summary>The version of the job document and of the result folder.</summary>
    public const int Format = 1;

    private static readonly string[] CommonKeys = ["$schema", "kind", "format", "encoding", "title", "tables", "priority", "deadline"];

    private JobPackage(InputFile document, InputFolder folder)
    {
        using var culture = new InvariantScope();
        Saved = document.ReadAll(JobDocument.MostBytes);
        Utf8 = TextDecoder.ToUtf8(Saved, out var guessed);
        try
        {
            using var json = JobDocument.Parse(document.Name, Utf8);
            var root = JobNode.Root(json.RootElement, folder);
            var kind = KindOf(root);
            folder.CodePage = root.Optional("encoding") is { } page ? TextDecoder.CodePage(page.Text(), page.Path) : null;
            Kind = kind.Name;
            Title = root.Optional("title")?.Text();
            Options = RunOptions.Read(root);
            Job = kind.Read(root);
        }
        catch (InputException fault) when (guessed && (fault.InnerException is JsonException || !Ascii.IsValid(fault.Message)))
        {
            throw new InputException(fault.Place, fault.Cause, $"Save {document.Name} as UTF-8, which it is not. {fault.Mend}", fault);
        }

        List<string> warnings = [];
        if (guessed)
        {
            (document with { Warn = warnings.Add }).WarnOfCodePage();
        }

        FileWarnings = [.. warnings, .. folder.Warnings];
        Inputs = [.. folder.Used];
    }

    /// <summary>The document as the user wrote it.</summary>
    public string Text => Encoding.UTF8.GetString(Utf8.Span);

    /// <summary>The same in UTF-8, with no mark.</summary>
    public ReadOnlyMemory<byte> Utf8 { get; }

    /// <summary>The same in the encoding in which it was saved.</summary>
    public byte[] Saved { get; }

    public string Kind { get; }

    /// <summary>The user's name for the job.</summary>
    public string? Title { get; }

    /// <summary>The files that the job reads, in ordinal order of their names.</summary>
    public IReadOnlyList<InputFile> Inputs { get; }

    /// <summary>What had to be assumed in reading the files. They go before the job's own warnings.</summary>
    public IReadOnlyList<string> FileWarnings { get; }

    public RunOptions Options { get; }

    public Job Job { get; }

    /// <summary>Reads a job file; its paths are relative to its folder.</summary>
    public static JobPackage FromFile(string path, IRemoteFiles? remote = null) => File.Exists(path)
        ? FromDisk(InputFile.FromDisk(path, path), Path.GetDirectoryName(Path.GetFullPath(path))!, remote)
        : throw new InputException(
            path, Directory.Exists(path) ? "this is a folder" : "there is no such file", JobDocument.WhereDataGo);

    /// <summary>Reads a job whose paths are relative to a folder on this machine.</summary>
    public static JobPackage FromDisk(InputFile document, string folder, IRemoteFiles? remote = null) =>
        new(document, InputFolder.OnDisk(folder, remote));

    /// <summary>Reads a job whose paths can lead to the given files and nowhere else.</summary>
    public static JobPackage FromUploads(InputFile document, IEnumerable<InputFile> uploads) => new(document, InputFolder.Of(uploads));

    /// <summary>The size of the work, once what a run would only stream has been checked to its end.</summary>
    public IReadOnlyList<string> DescribeInFull() => Job is IStreamingJob job ? [.. Job.Description, job.ReadToEnd()] : Job.Description;

    private static JobKind KindOf(JobNode root)
    {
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
        return kind;
    }
}
