using System.Text.Json;
using Amazon.S3;
using Amazon.S3.Model;

namespace EmCluster.Client.S3;

/// <summary>Copies a result folder to a prefix in S3, by a folder's rules: only an earlier run's files are replaced or removed.</summary>
internal sealed class S3Results(S3Path target)
{
    /// <summary>S3 takes 10,000 parts, so a file may have 160 GB.</summary>
    private const long PartBytes = 16 << 20;

    /// <summary>Notes on the objects that stood in the way.</summary>
    public List<string> SetAside { get; } = [];

    /// <summary>Finds a wrong bucket or key before any work is done.</summary>
    public Task RequireReachableAsync(CancellationToken cancel) => UseAsync(s3 => s3.ListAsync(target, cancel).FirstAsync(cancel).AsTask());

    /// <summary>summary.json goes last, so whoever waits for it finds all the files that it lists.</summary>
    public Task UploadAsync(string folder, IReadOnlyList<string> names, CancellationToken cancel) => UseAsync(async s3 =>
    {
        var present = await s3.ListNamesAsync(target, cancel).ConfigureAwait(false);
        var earlier = await EarlierResultsAsync(s3, cancel).ConfigureAwait(false);
        var inputs = InputsOf(folder);
        if (names.FirstOrDefault(name => inputs.Contains($"{target[name]}")) is { } input)
        {
            throw new InputException($"{target[input]}", "the results would overwrite this input", "Choose another prefix for the results");
        }

        foreach (var name in names.Intersect(present).Except(earlier))
        {
            var aside = Enumerable.Range(1, int.MaxValue).Select(number => $"{name}.{number}.bak").First(free => !present.Contains(free));
            await s3.CopyObjectAsync(target.Bucket, target[name].Key, target.Bucket, target[aside].Key, cancel).ConfigureAwait(false);
            SetAside.Add($"{target[name]} was not among the earlier results, so it has been kept as {target[aside]}.");
        }

        foreach (var name in names.OrderBy(name => name == ResultFolder.SummaryName))
        {
            await UploadFileAsync(s3, Path.Combine(folder, name), target[name].Key, cancel).ConfigureAwait(false);
        }

        foreach (var stale in earlier.Except(names).Where(name => !inputs.Contains($"{target[name]}")))
        {
            await s3.DeleteObjectAsync(target.Bucket, target[stale].Key, cancel).ConfigureAwait(false);
        }
    });

    private static List<string?> InputsOf(string folder)
    {
        using var summary = JsonDocument.Parse(File.ReadAllBytes(Path.Combine(folder, ResultFolder.SummaryName)));
        return [.. summary.RootElement.GetProperty("inputs").EnumerateArray().Select(input => input.GetProperty("name").GetString())];
    }

    // The SDK's own transfers sign the body in chunks, which not every service like S3 decodes.
    private async Task UploadFileAsync(IAmazonS3 s3, string file, string key, CancellationToken cancel)
    {
        var length = new FileInfo(file).Length;
        if (length <= PartBytes)
        {
            var whole = new PutObjectRequest { BucketName = target.Bucket, Key = key, FilePath = file, UseChunkEncoding = false };
            await s3.PutObjectAsync(whole, cancel).ConfigureAwait(false);
            return;
        }

        var id = (await s3.InitiateMultipartUploadAsync(target.Bucket, key, cancel).ConfigureAwait(false)).UploadId;
        var completion = new CompleteMultipartUploadRequest { BucketName = target.Bucket, Key = key, UploadId = id, PartETags = [] };
        for (var position = 0L; position < length; position += PartBytes)
        {
            var part = new UploadPartRequest
            {
                BucketName = target.Bucket,
                Key = key,
                UploadId = id,
                PartNumber = completion.PartETags.Count + 1,
                FilePath = file,
                FilePosition = position,
                PartSize = Math.Min(PartBytes, length - position),
                UseChunkEncoding = false,
            };
            completion.AddPartETags(await s3.UploadPartAsync(part, cancel).ConfigureAwait(false));
        }

        await s3.CompleteMultipartUploadAsync(completion, cancel).ConfigureAwait(false);
    }

    private async Task<IReadOnlyList<string>> EarlierResultsAsync(IAmazonS3 s3, CancellationToken cancel)
    {
        using var summary = await s3.FindAsync(target[ResultFolder.SummaryName], cancel).ConfigureAwait(false);
        return summary is null ? [] : ResultListing.Read(summary.ResponseStream).Files;
    }

    private async Task UseAsync(Func<IAmazonS3, Task> work)
    {
        try
        {
            using var s3 = S3Connection.Open();
            await work(s3).ConfigureAwait(false);
        }
        catch (Exception error) when (S3Connection.IsFault(error))
        {
            throw new IOException($"Cannot write to {target} ({error.Message.TrimEnd('.')}). {S3Connection.Mend}.", error);
        }
    }
}
