using System.Diagnostics;

namespace EmCluster.Cli.Tests.Cluster;

/// <summary>An S3 server of the test's own on loopback, with one bucket: s3rver, which .ci/install-services installs.</summary>
internal sealed class S3Server : IDisposable
{
    public const string Bucket = "surveys";

    private static readonly string Program = Path.Combine(Repository.Root, "artifacts/tools/node_modules/s3rver/bin/s3rver.js");

    private readonly ScratchFolder folder;
    private readonly Process process;
    private readonly int port = FreePort.Next();

    public S3Server()
    {
        Repository.SkipUnless(File.Exists(Program), "s3rver");
        folder = new();
        string[] arguments = [Program, "-d", folder.Root, "-a", "127.0.0.1", "-p", $"{port}", "--silent", "--configure-bucket", Bucket];
        process = Process.Start(new ProcessStartInfo("node", arguments) { RedirectStandardOutput = true })!;
        while (process.StandardOutput.ReadLine() is { } line && !line.Contains("listening"))
        {
        }
    }

    /// <summary>With a key, an endpoint and no metadata service, the SDK calls nothing but this server.</summary>
    public (string Name, string Value)[] Variables =>
    [
        ("AWS_ACCESS_KEY_ID", "S3RVER"), ("AWS_SECRET_ACCESS_KEY", "S3RVER"), ("AWS_REGION", "us-east-1"),
        ("AWS_ENDPOINT_URL", $"http://127.0.0.1:{port}"), ("AWS_EC2_METADATA_DISABLED", "true"),
    ];

    /// <summary>The file in which the server keeps an object, or with a wildcard those of several.</summary>
    public string[] FilesOf(string prefix, string name)
    {
        var place = folder[$"{Bucket}/{prefix}"];
        return Directory.Exists(place) ? Directory.GetFiles(place, $"{name}._S3rver_object") : [];
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
        folder.Dispose();
    }
}
