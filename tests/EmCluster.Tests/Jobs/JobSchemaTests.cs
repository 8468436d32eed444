using System.Text.Json;
using EmCluster.Jobs;
using Json.Schema;

namespace EmCluster.Tests.Jobs;

public class JobSchemaTests
{
    private static readonly JsonSchema Schema = JsonSchema.FromText(JobSchema.Text());

    [Fact]
    public void The_examples_are_valid() =>
        Assert.All(JobsUnder(Path.Combine(Repository.Root, "examples")), path => Assert.True(IsValid(File.ReadAllText(path)), path));

    [Fact]
    public void The_reference_jobs_are_valid() => Assert.All(
        JobsUnder(Repository.Shared("reference/layered")).Concat(JobsUnder(Repository.Shared("reference/relief"))),
        path => Assert.True(IsValid(File.ReadAllText(path)), path));

    [Theory]
    [InlineData("\"resistivity\": 500", "\"resistivity\": -500")]
    [InlineData("\"thickness\"", "\"thicknes\"")]
    [InlineData("\"order\": 1", "\"order\": 3")]
    [InlineData("\"order\": 1", "\"ordre\": 1")]
    [InlineData("\"wire\"", "\"line\"")]
    [InlineData("\"simulate\"", "\"simulation\"")]
    public void A_spoilt_job_is_not_valid(string good, string bad) => Assert.False(
        IsValid(File.ReadAllText(Path.Combine(Repository.Root, "examples", "csamt-ridge", "job.json"))
            .Replace(good, bad, StringComparison.Ordinal)));

    [Fact]
    public void The_copy_in_the_docs_is_current() => Assert.True(
        JobSchema.Text() == File.ReadAllText(Path.Combine(Repository.Root, "docs", "job.schema.json")),
        "Run ./emcluster schema > docs/job.schema.json");

    private static string[] JobsUnder(string folder) =>
        Directory.GetFiles(folder, "job.json", SearchOption.AllDirectories) is { Length: > 0 } jobs
            ? jobs
            : throw new FileNotFoundException(folder);

    private static bool IsValid(string job)
    {
        using JsonDocument document = JobDocument.Parse("job.json", System.Text.Encoding.UTF8.GetBytes(job));
        return Schema.Evaluate(document.RootElement).IsValid;
    }
}
