using System.Security.Cryptography;
using System.Text;
using EmCluster.Client;
using EmCluster.Formats;
using EmCluster.Jobs;

namespace EmCluster.Silo.Storage;

/// <summary>A job that is ready to run, with what its results must say of their origin.</summary>
/// <param name="Job">The work.</param>
/// <param name="Kind">The job's kind.</param>
/// <param name="Title">The user's name for the job.</param>
/// <param name="Document">The job file, in UTF-8.</param>
/// <param name="Inputs">The job file, then the files that it names.</param>
internal sealed record JobDefinition(Job Job, string Kind, string? Title, byte[] Document, IReadOnlyList<InputDigest> Inputs)
{
    /// <summary>What had to be assumed in reading the files.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public RunOptions Options { get; init; } = new();

    /// <summary>The same for two jobs exactly when their documents and inputs are.</summary>
    public string Fingerprint => Convert.ToHexStringLower(
        SHA256.HashData(Encoding.UTF8.GetBytes(string.Concat(Inputs.Select(input => $"{input.Sha256}{input.Name}\n")))));

    public static JobDefinition Of(JobPackage package)
    {
        var document = package.Utf8.ToArray();
        var inputs = package.Inputs.Prepend(InputFile.FromBytes(ResultFolder.JobName, document));
        return new(package.Job, package.Kind, package.Title, document, [.. inputs.Select(InputDigest.Of)])
        {
            Warnings = package.FileWarnings,
            Options = package.Options,
        };
    }

    public JobStatus Accept(string id)
    {
        var now = DateTimeOffset.UtcNow;
        return new()
        {
            Id = id,
            Kind = Kind,
            Title = Title,
            Submitted = now,
            Priority = Options.Priority,
            Deadline = now + Options.Deadline,
        };
    }
}

internal sealed record InputDigest(string Name, long Bytes, string Sha256)
{
    public static InputDigest Of(InputFile file)
    {
        using var stream = file.Open();
        return new(file.Name, file.Length, Convert.ToHexStringLower(SHA256.HashData(stream)));
    }
}
