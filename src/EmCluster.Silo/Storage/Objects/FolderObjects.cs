using System.Buffers.Binary;

namespace EmCluster.Silo.Storage.Objects;

/// <summary>Objects as files in a folder that all nodes share. Each file ends with its checksum.</summary>
internal sealed class FolderObjects : IExternalStore
{
    private const int NoSpace = 28;
    private const int OverQuota = 122;

    private readonly string root;

    public FolderObjects(string folder)
    {
        Location = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        root = Directory.CreateDirectory(Path.Combine(Location, "jobs")).FullName;
    }

    public string Location { get; }

    public Task PutAsync(ObjectKey key, byte[] bytes, bool durable, CancellationToken cancel)
    {
        var folder = Directory.CreateDirectory(FolderOf(key.Job)).FullName;

        // Under another name until it is whole, since two nodes may write the same object.
        var partial = Path.Combine(folder, $"{Guid.NewGuid():N}.partial");
        try
        {
            using (var file = File.OpenHandle(partial, FileMode.CreateNew, FileAccess.Write))
            {
                var checksum = new byte[sizeof(uint)];
                BinaryPrimitives.WriteUInt32LittleEndian(checksum, Crc.Of(bytes));
                RandomAccess.Write(file, [bytes, checksum], 0);
                if (durable)
                {
                    RandomAccess.FlushToDisk(file);
                }
            }

            File.Move(partial, Path.Combine(folder, key.Name), overwrite: true);
            return Task.CompletedTask;
        }
        catch (IOException)
        {
            File.Delete(partial);
            throw;
        }
    }

    public Task<byte[]?> GetAsync(ObjectKey key, CancellationToken cancel)
    {
        var path = Path.Combine(FolderOf(key.Job), key.Name);
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 0);
            return Task.FromResult(ReadSound(file));
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException or EndOfStreamException)
        {
            return Task.FromResult<byte[]?>(null);
        }
    }

    public Task DeleteAsync(string job, IReadOnlySet<string> keptFiles, CancellationToken cancel)
    {
        var folder = new DirectoryInfo(FolderOf(job));
        try
        {
            if (keptFiles.Count == 0)
            {
                folder.Delete(recursive: true);
            }
            else
            {
                folder.GetFiles().Where(file => !keptFiles.Contains(ObjectKey.FileOf(file.Name))).ToList().ForEach(file => file.Delete());
            }
        }
        catch (DirectoryNotFoundException)
        {
            // The job had no objects, or another node has just removed them.
        }

        return Task.CompletedTask;
    }

    public Task<List<string>> ListJobsAsync(CancellationToken cancel) =>
        Task.FromResult<List<string>>([.. new DirectoryInfo(root).EnumerateDirectories().Select(folder => folder.Name)]);

    public Outage? Diagnose(Exception error) => error switch
    {
        IOException { HResult: NoSpace or OverQuota } => Outage.Of(Outage.OfStore, OutageKind.Full, error),
        IOException or UnauthorizedAccessException => Outage.Of(Outage.OfStore, OutageKind.Unavailable, error),
        _ => null,
    };

    private static byte[]? ReadSound(FileStream file)
    {
        if (file.Length is < sizeof(uint) or > int.MaxValue)
        {
            return null;
        }

        var bytes = GC.AllocateUninitializedArray<byte>((int)file.Length - sizeof(uint));
        Span<byte> checksum = stackalloc byte[sizeof(uint)];
        file.ReadExactly(bytes);
        file.ReadExactly(checksum);
        return BinaryPrimitives.ReadUInt32LittleEndian(checksum) == Crc.Of(bytes) ? bytes : null;
    }

    // A folder that is not mounted is waited for; its objects are not taken for lost.
    private string FolderOf(string job) =>
        Directory.Exists(root) ? Path.Combine(root, job) : throw new IOException($"There is no {root}; is the folder mounted?");
}
