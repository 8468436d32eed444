using System.IO.Enumeration;
using System.Text;

namespace EmCluster.Formats;

/// <summary>
/// Where a job's paths lead: to the disk on the client, and to the uploaded files on a server, which so never opens a path
/// that a job names. It remembers what it handed out, since that is what the client uploads.
/// </summary>
internal abstract class InputFolder
{
    private readonly SortedDictionary<string, InputFile> used = new(StringComparer.Ordinal);
    private readonly SortedSet<string> warnings = new(StringComparer.Ordinal);

    /// <summary>Every file that <see cref="Find"/> has returned, by name.</summary>
    public IReadOnlyCollection<InputFile> Used => used.Values;

    /// <summary>What the readers of those files had to assume.</summary>
    public IReadOnlyCollection<string> Warnings => warnings;

    /// <summary>How to read the files that are not Unicode; null to guess.</summary>
    public Encoding? CodePage { get; set; }

    public static InputFolder OnDisk(string folder, IRemoteFiles? remote = null) => new Disk(folder, remote);

    public static InputFolder Of(IEnumerable<InputFile> uploads) => new Uploads([.. uploads]);

    /// <summary>
    /// The files, in ordinal order, that a path names: one file, all in a folder but the hidden ones, or those that match
    /// * and ? in its last part. Case matters only where it must, so that jobs travel between systems.
    /// </summary>
    public IReadOnlyList<InputFile> Find(string path)
    {
        path = Tidy(path);
        var (folder, pattern) = Split(path);
        List<InputFile> found = Exactly(path) is { } file ? [file] : [.. Matching(path, "*")];
        if (found.Count == 0)
        {
            found.AddRange(Matching(folder, pattern));
        }

        if (found.Count == 0 && Elsewhere(path) is { } moved)
        {
            found.Add(moved);
        }

        found.Sort((a, b) => string.CompareOrdinal(a.Name, b.Name));
        found.ForEach(match => used[match.Name] = match);
        return found.ConvertAll(match => match with { CodePage = CodePage, Warn = warning => warnings.Add(warning) });
    }

    protected abstract InputFile? Exactly(string path);

    protected abstract IEnumerable<InputFile> Within(string folder);

    protected virtual InputFile? Elsewhere(string path) => null;

    private static string Tidy(string path)
    {
        path = path.Trim().Replace('\\', '/');
        var tidy = string.Join('/', path.Split('/').Where(part => part is not ("" or ".")));
        return path.StartsWith('/') ? "/" + tidy : tidy;
    }

    private static (string Folder, string Name) Split(string path) =>
        path.LastIndexOf('/') is var slash and >= 0 ? (path[..Math.Max(slash, 1)], path[(slash + 1)..]) : ("", path);

    private IEnumerable<InputFile> Matching(string folder, string pattern) =>
        Within(folder).Where(file =>
            Split(file.Name).Name is var name && !name.StartsWith('.') && FileSystemName.MatchesSimpleExpression(pattern, name));

    private sealed class Disk(string root, IRemoteFiles? remote) : InputFolder
    {
        protected override InputFile? Exactly(string path) =>
            remote?.Holds(path) == true ? remote.Exactly(path)
            : File.Exists(Path.Combine(root, path)) ? InputFile.FromDisk(path, Path.Combine(root, path))
            : null;

        protected override IEnumerable<InputFile> Within(string folder) =>
            remote?.Holds(folder) == true ? remote.Within(folder) : WithinOnDisk(folder);

        private IEnumerable<InputFile> WithinOnDisk(string folder) => !Directory.Exists(Path.Combine(root, folder)) ? [] :
            Directory.EnumerateFiles(Path.Combine(root, folder), "*", new EnumerationOptions())
                .Where(File.Exists)
                .Select(path => InputFile.FromDisk(Tidy(Path.Combine(folder, Path.GetFileName(path))), path));
    }

    private sealed class Uploads(InputFile[] files) : InputFolder
    {
        private readonly ILookup<string, InputFile> byFolder = files.ToLookup(file => Split(Tidy(file.Name)).Folder);
        private readonly ILookup<string, InputFile> byPath = files.ToLookup(file => Tidy(file.Name));

        protected override InputFile? Exactly(string path) => byPath[path].FirstOrDefault();

        protected override IEnumerable<InputFile> Within(string folder) => byFolder[folder];

        // Browsers and curl upload a file under its bare name.
        protected override InputFile? Elsewhere(string path) => Exactly(Split(path).Name);
    }
}
