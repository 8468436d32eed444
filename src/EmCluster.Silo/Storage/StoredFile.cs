using EmCluster.Client;

namespace EmCluster.Silo.Storage;

/// <summary>A stretch of a result file.</summary>
/// <param name="File">The stored file whose chunks hold it.</param>
/// <param name="Length">Of that stored file.</param>
/// <param name="Skip">How many of its first bytes are left out: a table's header, which the first part has already.</param>
internal sealed record FilePart(string File, long Length, int Skip = 0);

/// <summary>A result file, which is its parts end to end. It has its hash once it has been read back whole.</summary>
internal sealed record StoredFile(string Name, FilePart[] Parts, string? Sha256 = null)
{
    public long Measure() => Parts.Sum(part => part.Length - part.Skip);

    public FileDetail Describe() => new() { Name = Name, Bytes = Measure(), Sha256 = Sha256! };
}

/// <summary>Something that was stored is missing or damaged.</summary>
internal sealed class LostDataException(string what) : Exception($"The store has lost {what}.")
{
    public string What => what;
}
