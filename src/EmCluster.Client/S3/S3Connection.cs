using System.Net;
using System.Runtime.CompilerServices;
using Amazon.Runtime;
using Amazon.S3;
using Amazon.S3.Model;

namespace EmCluster.Client.S3;

/// <summary>The way to S3, or to a service like it, that the standard AWS_* variables and files describe.</summary>
internal static class S3Connection
{
    public const string Mend = "Check the bucket's name, and the credentials, AWS_REGION and AWS_ENDPOINT_URL";

    public static AmazonS3Client Open()
    {
        var config = new AmazonS3Config();
        if ((Variable("AWS_ENDPOINT_URL_S3") ?? Variable("AWS_ENDPOINT_URL")) is { } endpoint)
        {
            // Other services seldom have a host name for each bucket, or read checksums that trail the body.
            config.ServiceURL = endpoint;
            config.AuthenticationRegion = Variable("AWS_REGION") ?? Variable("AWS_DEFAULT_REGION") ?? "us-east-1";
            config.ForcePathStyle = true;
            config.RequestChecksumCalculation = RequestChecksumCalculation.WHEN_REQUIRED;
            config.ResponseChecksumValidation = ResponseChecksumValidation.WHEN_REQUIRED;
        }

        return new(config);
    }

    /// <summary>Whether an error comes from the service, the way to it or the settings for it.</summary>
    public static bool IsFault(Exception error) =>
        error is AmazonServiceException or AmazonClientException or HttpRequestException or TimeoutException or HttpIOException;

    /// <summary>Null if the bucket has no such object.</summary>
    public static async Task<GetObjectResponse?> FindAsync(this IAmazonS3 s3, S3Path location, CancellationToken cancel)
    {
        try
        {
            return await s3.GetObjectAsync(location.Bucket, location.Key, cancel).ConfigureAwait(false);
        }
        catch (AmazonS3Exception error) when (error is { StatusCode: HttpStatusCode.NotFound, ErrorCode: "NoSuchKey" })
        {
            return null;
        }
    }

    /// <summary>The objects and folders directly under a prefix, a page at a time.</summary>
    public static async IAsyncEnumerable<ListObjectsV2Response> ListAsync(
        this IAmazonS3 s3, S3Path folder, [EnumeratorCancellation] CancellationToken cancel)
    {
        var request = new ListObjectsV2Request { BucketName = folder.Bucket, Prefix = folder.Prefix, Delimiter = "/" };
        do
        {
            var page = await s3.ListObjectsV2Async(request, cancel).ConfigureAwait(false);
            yield return page;
            request.ContinuationToken = page.IsTruncated == true ? page.NextContinuationToken : null;
        }
        while (request.ContinuationToken is not null);
    }

    /// <summary>The names of the objects directly under a prefix.</summary>
    public static async Task<List<string>> ListNamesAsync(this IAmazonS3 s3, S3Path folder, CancellationToken cancel) =>
        await s3.ListAsync(folder, cancel).SelectMany(page => page.S3Objects ?? []).Select(entry => entry.Key[folder.Prefix.Length..])
            .ToListAsync(cancel).ConfigureAwait(false);

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } text ? text : null;
}
