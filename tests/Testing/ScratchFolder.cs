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

    /// <summary>Asserts that two result folders have the same tables, byte for byte.</summary>
    public void AssertSameTables(string expected, string actual)
    {
        Assert.Equal(List(expected), List(actual));
        var tables = List(expected).Where(name => name.EndsWith(".csv", StringComparison.Ordinal)).ToList();
        Assert.NotEmpty(tables);
        Assert.All(
            tables, name => Assert.Equal(File.ReadAllBytes(this[$"{expected}/{name}"]), File.ReadAllBytes(this[$"{actual}/{name}"])));
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
