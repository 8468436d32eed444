namespace EmCluster.Silo.Storage.Objects;

/// <summary>One chunk of one of a job's stored files. No part of it comes from a user.</summary>
internal readonly record struct ObjectKey(string Job, string File, int Number)
{
    /// <summary>The name within the job's folder or prefix.</summary>
    public string Name => FormattableString.Invariant($"{File}.{Number}");

    public static string FileOf(string name) => Path.GetFileNameWithoutExtension(name);
}

/// <summary>Where bulk data are kept: objects of a few megabytes at most, each stored with its checksum.</summary>
internal interface IObjectStore
{
    /// <summary>Only what cannot be computed again need be <paramref name="durable"/>, that is, safe from a power cut.</summary>
    Task PutAsync(ObjectKey key, byte[] bytes, bool durable, CancellationToken cancel);

    /// <summary>Null if the object is missing or damaged.</summary>
    Task<byte[]?> GetAsync(ObjectKey key, CancellationToken cancel);

    /// <summary>Removes a job's objects, but for those of some files.</summary>
    Task DeleteAsync(string job, IReadOnlySet<string> keptFiles, CancellationToken cancel);

    Task<List<string>> ListJobsAsync(CancellationToken cancel);
}

/// <summary>A store outside the database. Each call is one attempt.</summary>
internal interface IExternalStore : IObjectStore
{
    /// <summary>The same on all nodes that share it.</summary>
    string Location { get; }

    /// <summary>Null unless the same call may succeed later.</summary>
    Outage? Diagnose(Exception error);
}
