namespace EmCluster.Testing;

/// <summary>A temporary folder, removed with all that is in it.</summary>
internal sealed class ScratchFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("emcluster-test-").FullName;

    public string this[string relativePath] => Path.Combine(Root, relativePath);

    /// <summary>Writes a file, making its folder, and returns its full path.</summary>
    public string Write(string relativePath, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[relativePath])!);
        File.WriteAllText(this[relativePath], text);
        return this[relativePath];
    }

    public string Read(string relativePath) => File.ReadAllText(this[relativePath]);

    /// <summary>The names of all that a subfolder holds, hidden or not, in ordinal order.</summary>
    public string[] List(string relativePath) =>
        [.. Directory.EnumerateFileSystemEntries(this[relativePath]).Select(path => Path.GetFileName(path)).Order(StringComparer.Ordinal)];

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
