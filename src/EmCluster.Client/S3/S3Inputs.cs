using Amazon.S3;
using EmCluster.Formats;

namespace EmCluster.Client.S3;

/// <summary>The <c>s3://</c> paths of a job, read with the client's own credentials. A server is sent the files, like any others.</summary>
internal sealed class S3Inputs : IRemoteFiles
{
    public static S3Inputs Instance { get; } = new();

    public bool Holds(string path) => S3Path.IsUrl(path);

    public InputFile? Exactly(string path) => Ask(S3Path.Parse(path), async (s3, location) =>
    {
        using var found = location.Key == "" ? null : await s3.FindAsync(location, default).ConfigureAwait(false);
        return found is null ? null : Input(location, found.ContentLength);
    });

    public IEnumerable<InputFile> Within(string folder) => Ask(S3Path.Parse(folder), async (s3, location) =>
        await s3.ListAsync(location, default).SelectMany(page => page.S3Objects ?? [])
            .Where(entry => !entry.Key.EndsWith('/'))
            .Select(entry => Input(location with { Key = entry.Key }, entry.Size ?? 0))
            .ToListAsync().ConfigureAwait(false));

    /// <summary>The object is fetched once, when it is first opened, since readers seek and pass over a file several times.</summary>
    private static InputFile Input(S3Path location, long length)
    {
        var bytes = new Lazy<byte[]>(() => length > Array.MaxLength
            ? throw new InputException($"{location}", "an input in S3 may have 2 GB", "Copy it to a disk, and name that file")
            : Ask(location, (s3, _) => FetchAsync(s3, location, length)));
        return new($"{location}", length, () => new MemoryStream(bytes.Value, writable: false));
    }

    private static async Task<byte[]> FetchAsync(IAmazonS3 s3, S3Path location, long length)
    {
        using var found = await s3.FindAsync(location, default).ConfigureAwait(false);
        if (found?.ContentLength != length)
        {
            throw new InputException($"{location}", "it changed while it was being read", "Try again when it is whole");
        }

        var bytes = new byte[length];
        await found.ResponseStream.ReadExactlyAsync(bytes).ConfigureAwait(false);
        return bytes;
    }

    private static T Ask<T>(S3Path location, Func<IAmazonS3, S3Path, Task<T>> request)
    {
        try
        {
            using var s3 = S3Connection.Open();
            return request(s3, location).GetAwaiter().GetResult();
        }
        catch (Exception error) when (S3Connection.IsFault(error))
        {
            throw new InputException($"{location}", $"it cannot be read ({error.Message.TrimEnd('.')})", S3Connection.Mend, error);
        }
    }
}
