using System.Security.Cryptography;
using System.Text;
using EmCluster.Client;
using EmCluster.Client.S3;

namespace EmCluster.Cli;

/// <summary>Where <c>-o</c> leads: a folder, or a prefix in S3, for which the results gather in a folder of the user's first.</summary>
internal sealed class Destination : IDisposable
{
    private readonly S3Results? bucket;
    private readonly string name;
    private bool delivered;

    private Destination(string name, string folder, S3Results? bucket)
    {
        this.name = name;
        this.bucket = bucket;
        Folder = new(folder);
    }

    public ResultFolder Folder { get; }

    public string Report => bucket is null ? Path.Combine(name, ResultFolder.ReportName) : $"{name}/{ResultFolder.ReportName}";

    public static async Task<Destination> ClaimAsync(string output, CancellationToken cancel)
    {
        if (!S3Path.IsUrl(output))
        {
            return new(output, output, bucket: null);
        }

        var location = S3Path.Parse(output);
        var bucket = new S3Results(location);
        await bucket.RequireReachableAsync(cancel);
        return new($"{location}", StagingFolder(location), bucket);
    }

    /// <summary>Takes results that are whole in the folder the rest of their way, and adds a warning for what stood in it.</summary>
    public async Task<JobStatus> DeliverAsync(JobStatus status, CancellationToken cancel)
    {
        if (bucket is null || !status.HasResults)
        {
            return status;
        }

        try
        {
            await bucket.UploadAsync(Folder.Name, status.Files, cancel);
        }
        catch (Exception error) when (error is IOException or InputException)
        {
            Terminal.Note($"The results are in {Folder.Name}.");
            throw;
        }

        delivered = true;
        return status with { Warnings = [.. status.Warnings, .. bucket.SetAside] };
    }

    public void Dispose()
    {
        Folder.Dispose();
        if (delivered)
        {
            Directory.Delete(Folder.Name, recursive: true);
        }
    }

    /// <summary>The same for each run to one place, so that one that was stopped finds its checkpoint.</summary>
    private static string StagingFolder(S3Path location)
    {
        var own = Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);
        var folder = Path.Combine(own, "emcluster", Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{location}")), 0, 8));
        try
        {
            return own == "" ? throw new IOException("The user has no home.") : Directory.CreateDirectory(folder).FullName;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // As in a container whose only writable folder is the temporary one.
            return Directory.CreateTempSubdirectory("emcluster-").FullName;
        }
    }
}
