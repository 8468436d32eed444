namespace EmCluster.Client;

/// <summary>The size and hash of a result file, by which a client knows that it has all of it.</summary>
[GenerateSerializer, Immutable, Alias("emcluster.file-detail")]
public sealed record FileDetail
{
    /// <summary>One of <see cref="JobStatus.Files"/>.</summary>
    [Id(0)]
    public required string Name { get; init; }

    /// <summary>The file's length.</summary>
    [Id(1)]
    public required long Bytes { get; init; }

    /// <summary>The file's SHA-256, in lower-case hexadecimal.</summary>
    [Id(2)]
    public required string Sha256 { get; init; }
}
