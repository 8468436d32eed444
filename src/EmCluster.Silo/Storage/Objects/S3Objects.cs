using System.Globalization;
using System.Net;
using Amazon.S3;
using Amazon.S3.Model;
using EmCluster.Client.S3;

namespace EmCluster.Silo.Storage.Objects;

/// <summary>Objects in S3, each with its checksum in its metadata.</summary>
internal sealed class S3Objects(S3Path location) : IExternalStore, IDisposable
{
    private const string ChecksumKey = "emcluster-crc";

    /// <summary>For one object. The SDK's asynchronous calls have no limit of their own.</summary>
    private static readonly TimeSpan RequestTime = TimeSpan.FromSeconds(60);

    private readonly AmazonS3Client s3 = S3Connection.Open();
    private readonly S3Path root = location["jobs"];

    public string Location => $"{location}";

    public async Task PutAsync(ObjectKey key, byte[] bytes, bool durable, CancellationToken cancel)
    {
        using var limit = Limit(cancel);
        var request = new PutObjectRequest
        {
            BucketName = root.Bucket,
            Key = root[key.Job][key.Name].Key,
            InputStream = new MemoryStream(bytes, writable: false),
            UseChunkEncoding = false,
            Metadata = { [ChecksumKey] = Checksum(bytes) },
        };
        await s3.PutObjectAsync(request, limit.Token);
    }

    public async Task<byte[]?> GetAsync(ObjectKey key, CancellationToken cancel)
    {
        using var limit = Limit(cancel);
        if (await s3.FindAsync(root[key.Job][key.Name], limit.Token) is not { } found)
        {
            return null;
        }

        try
        {
            using (found)
            {
                var bytes = GC.AllocateUninitializedArray<byte>((int)Math.Min(found.ContentLength, Array.MaxLength));
                await found.ResponseStream.ReadExactlyAsync(bytes, limit.Token);
                return found.Metadata[ChecksumKey] == Checksum(bytes) ? bytes : null;
            }
        }
        catch (Amazon.Runtime.AmazonClientException)
        {
            // On reading or closing, the SDK has found that the bytes do not match the service's own hash.
            return null;
        }
    }

    public async Task DeleteAsync(string job, IReadOnlySet<string> keptFiles, CancellationToken cancel)
    {
        const int MostInRequest = 1000;
        var names = await s3.ListNamesAsync(root[job], cancel);
        foreach (var batch in names.Where(name => !keptFiles.Contains(ObjectKey.FileOf(name))).Chunk(MostInRequest))
        {
            using var limit = Limit(cancel);
            List<KeyVersion> keys = [.. batch.Select(name => new KeyVersion { Key = root[job][name].Key })];
            await s3.DeleteObjectsAsync(new() { BucketName = root.Bucket, Objects = keys, Quiet = true }, limit.Token);
        }
    }

    public async Task<List<string>> ListJobsAsync(CancellationToken cancel) =>
        await s3.ListAsync(root, cancel).SelectMany(page => page.CommonPrefixes ?? [])
            .Select(prefix => prefix[root.Prefix.Length..].TrimEnd('/')).ToListAsync(cancel);

    public Outage? Diagnose(Exception error) => error switch
    {
        AmazonS3Exception { StatusCode: HttpStatusCode.Forbidden } => Outage.Of(Outage.OfStore, OutageKind.Refused, error),
        AmazonS3Exception { StatusCode: HttpStatusCode.InsufficientStorage } => Outage.Of(Outage.OfStore, OutageKind.Full, error),
        _ when S3Connection.IsFault(error) || error is IOException or OperationCanceledException =>
            Outage.Of(Outage.OfStore, OutageKind.Unavailable, error),
        _ => null,
    };

    public void Dispose() => s3.Dispose();

    private static string Checksum(byte[] bytes) => Crc.Of(bytes).ToString("x8", CultureInfo.InvariantCulture);

    private static CancellationTokenSource Limit(CancellationToken cancel)
    {
        var limit = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        limit.CancelAfter(RequestTime);
        return limit;
    }
}
