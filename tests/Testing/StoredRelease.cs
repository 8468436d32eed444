using System.IO.Compression;
using System.Security.Cryptography;

namespace EmCluster.Testing;

/// <summary>What release 1 stored of every kind of job, unpacked. Fixtures/store-release.sh says what it holds.</summary>
internal sealed class StoredRelease : IDisposable
{
    public StoredRelease() =>
        ZipFile.ExtractToDirectory(Path.Combine(Repository.Root, "tests/EmCluster.Silo.Tests/Fixtures/release-1.zip"), Folder.Root);

    public static TheoryData<string> Names =>
    [
        "flat", "first-order", "converged", "sheet", "smooth", "layers", "lateral", "interface", "analyze", "gds-transfer", "gds-currents",
    ];

    public ScratchFolder Folder { get; } = new();

    public string JobFile(string name) => Folder[$"jobs/{name}.json"];

    public string FinishedId(string name) => Pairs("finished").Single(pair => pair[0] == name)[1];

    public string InterruptedId(string name) => Pairs("interrupted").Single(pair => pair[0] == name)[1];

    /// <summary>Asserts that a folder has the very files that the release served for its finished job.</summary>
    public void AssertAsServed(string name, string results)
    {
        var prefix = FinishedId(name) + "/";
        var served = Pairs("served.sha256").Where(pair => pair[1].StartsWith(prefix, StringComparison.Ordinal));
        Assert.Equal(
            served.ToDictionary(pair => pair[1][prefix.Length..], pair => pair[0]),
            Folder.List(results).ToDictionary(file => file, file => Hash($"{results}/{file}")));
    }

    /// <summary>Asserts that a folder has the tables of a fresh run, and a warning that its job was started again.</summary>
    public void AssertStartedAgain(JobRun fresh, string results)
    {
        Assert.NotEmpty(fresh.FileNames);
        Assert.All(fresh.FileNames, file => Assert.Equal(fresh.Bytes(file), File.ReadAllBytes(Folder[$"{results}/{file}"])));
        Assert.Contains("the job was started again", Folder.Read($"{results}/summary.json"));
    }

    public void Dispose() => Folder.Dispose();

    private string Hash(string file) => Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(Folder[file])));

    private IEnumerable<string[]> Pairs(string file) =>
        File.ReadLines(Folder[file]).Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries));
}
