using EmCluster.Client;

namespace EmCluster.Cli.Tests.Cluster;

[Trait("Category", "Cluster"), Collection("Failover")]
public sealed class StoreTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public void Dispose() => folder.Dispose();

    [Theory(Explicit = true)]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Objects_that_are_deleted_or_damaged_during_a_job_or_after_it_change_no_byte(bool inS3)
    {
        using var postgres = new PostgresServer();
        using var s3 = inS3 ? new S3Server() : null;
        var store = inS3 ? $"s3://{S3Server.Bucket}/store" : folder["store"];
        (string, string)[] variables = [("EMCLUSTER_DATABASE", postgres.Connection), ("EMCLUSTER_STORE", store), .. s3?.Variables ?? []];
        using var node = new Node(folder, variables);
        await node.StartAsync();
        using var client = JobClient.OverHttp([node.Url], Node.Key);
        var expected = JobRun.Of(WideJob.Text());

        // The job is held where its first part would be recorded: it has pieces and a part in the store, and more to read.
        postgres.Execute("""
            CREATE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE serialization_failure; END';
            CREATE TRIGGER hold BEFORE INSERT ON emcluster_work FOR EACH ROW WHEN (NEW.round = 2147483647) EXECUTE FUNCTION hold()
            """);
        var id = (await client.SubmitJsonAsync(WideJob.Text(), cancellationToken: Cancel)).Id;
        string[] Objects(string name) => s3?.FilesOf($"store/jobs/{id}", name) ?? Directory.GetFiles(folder[$"store/jobs/{id}"], name);
        await node.LogsAsync("The database is not available");
        File.Delete(Objects("work-*")[0]);
        Damage(Objects("work-*")[^1]);
        Damage(Objects("upload.0").Single());
        Array.ForEach(Objects("*-soundings.csv.1"), File.Delete);
        postgres.Execute("DROP FUNCTION hold CASCADE");
        Assert.Empty((await client.WaitAsync(id, Cancel)).Warnings);
        await AssertFetchedAsync(client, id, expected);
        Assert.Contains("Computing again what is missing", node.Log);
        await Wait.UntilAsync(() => Objects("work-*") is [], "the work to be removed");

        Damage(Objects("*-tippers.csv.0")[0]);
        Array.ForEach(Objects("*-fields.csv.3"), File.Delete);
        Assert.Contains(JobStatus.ComputedAgain, (await AssertFetchedAsync(client, id, expected)).Warnings);
        Assert.Equal(0L, postgres.Execute("SELECT count(*) FROM emcluster_chunks"));

        string[] withoutStore = ["serve", "--urls", "http://127.0.0.1:0", "--silo-port", $"{FreePort.Next()}", "--database"];
        Assert.Contains($"its files in {store}", (await Tool.RunAsync(folder, [.. withoutStore, postgres.Connection])).Errors);
        await client.DeleteAsync(id, Cancel);
        Assert.True(inS3 ? Objects("*") is [] : !Directory.Exists(folder[$"store/jobs/{id}"]));
    }

    [Fact(Explicit = true)]
    public async Task A_client_reads_and_writes_S3_and_a_server_that_could_does_not_read_what_a_job_names()
    {
        using var s3 = new S3Server();
        async Task<ToolResult> RunAsync((string, string)[] more, params string[] arguments)
        {
            using var tool = new Tool(folder.Root, arguments, [.. s3.Variables, ("XDG_DATA_HOME", folder["home"]), .. more]);
            return await tool.EndAsync();
        }

        var ridge = RidgeJob.Write(folder, 4);
        Assert.Equal("Done: s3://surveys/a b/report.html", (await RunAsync([], "run", ridge, "-o", "s3://surveys/a b/")).Output.Trim());
        Assert.Equal(JobRun.OfFile(ridge).Text("fields.csv"), File.ReadAllText(s3.FilesOf("a b", "fields.csv").Single()));
        await RunAsync([], "run", folder.Write("wide.json", WideJob.Text(5001)), "-o", "s3://surveys/wide");
        Assert.Equal(JobRun.OfFile(folder["wide.json"]).Bytes("fields.csv"), File.ReadAllBytes(s3.FilesOf("wide", "fields.csv").Single()));
        Assert.Empty(folder.List("home/emcluster"));

        const string Analysis = """{ "kind": "analyze", "data": "s3://surveys/a b/fie*.csv" }""";
        using var node = new Node(folder, [.. s3.Variables, ("EMCLUSTER_STORE", "s3://surveys/store")]);
        await node.StartAsync();
        var result = await RunAsync(node.ClientVariables, "run", folder.Write("analysis.json", Analysis), "-o", "s3://surveys/a b");
        Assert.True(result.Status == 0, result.Errors);
        Assert.Single(s3.FilesOf("a b", "orthogonality.csv"));
        Assert.Single(s3.FilesOf("a b", "fields.csv"));
        Assert.Empty(s3.FilesOf("a b", "anomaly.csv"));

        using var http = new HttpClient { DefaultRequestHeaders = { Authorization = new("Bearer", Node.Key) } };
        using var refusal = await http.PostAsync($"{node.Url}v1/jobs", new StringContent(Analysis), Cancel);
        Assert.Contains("no file matches", await refusal.Content.ReadAsStringAsync(Cancel));
        Assert.Contains("Cannot write to s3://other/x", (await RunAsync([], "run", ridge, "-o", "s3://other/x")).Errors);
    }

    private static void Damage(string file)
    {
        var bytes = File.ReadAllBytes(file);
        bytes[bytes.Length / 2] ^= 1;
        File.WriteAllBytes(file, bytes);
    }

    private async Task<JobStatus> AssertFetchedAsync(JobClient client, string id, JobRun expected)
    {
        var status = await client.FetchAsync(id, folder["out"], Cancel);
        Assert.All(expected.FileNames, name => Assert.Equal(expected.Bytes(name), File.ReadAllBytes(folder[$"out/{name}"])));
        return status;
    }
}
