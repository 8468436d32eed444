using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using EmCluster.Client;

namespace EmCluster.Silo.Tests;

/// <summary>The API as curl sees it.</summary>
public sealed class HttpApiTests(SharedServer shared) : IClassFixture<SharedServer>, IDisposable
{
    private const string PlainJob = """
        { "kind": "simulate", "earth": { "layers": [ { "resistivity": 100 } ] }, "frequencies": [1],
          "sources": [ { "name": "p", "type": "plane-wave" } ], "receivers": [ { "name": "s", "x": 0, "y": 0 } ] }
        """;

    private readonly HttpClient http = shared.Server.Http();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public void Dispose() => http.Dispose();

    [Fact]
    public async Task A_json_job_is_accepted_finished_served_and_deleted()
    {
        using var accepted = await http.PostAsync("/v1/jobs", new StringContent(PlainJob), Cancel);
        Assert.Equal(HttpStatusCode.Accepted, accepted.StatusCode);
        var job = accepted.Headers.Location!.ToString();
        Assert.Equal($"/v1/jobs/{(await accepted.Content.ReadFromJsonAsync<JsonNode>(Cancel))!["id"]}", job);

        var status = await EndOfAsync(job);
        Assert.Equal(("done", 1.0), ((string)status["state"]!, (double)status["progress"]!));
        Assert.Contains("fields.csv", status["files"]!.AsArray().Select(name => (string?)name));
        Assert.Equal(JobRun.Of(PlainJob).Text("fields.csv"), await http.GetStringAsync($"{job}/files/fields.csv", Cancel));
        using var report = await http.GetAsync($"{job}/files/report.html", Cancel);
        Assert.StartsWith("sandbox", report.Headers.GetValues("Content-Security-Policy").Single());
        await AssertProblemAsync(404, "it has fields.csv", http.GetAsync($"{job}/files/other.csv", Cancel));

        Assert.Equal(HttpStatusCode.NoContent, (await http.DeleteAsync(job, Cancel)).StatusCode);
        await AssertProblemAsync(404, "no job", http.GetAsync(job, Cancel));
    }

    [Fact]
    public async Task Files_uploaded_under_their_bare_names_are_found_by_the_jobs_paths()
    {
        using var form = new MultipartFormDataContent
        {
            { new StringContent(RidgeJob.Stations), "file", "stations.csv" },
            { new StringContent(RidgeJob.Text(2)), "job", "ridge.json" },
        };
        using var accepted = await http.PostAsync("/v1/jobs", form, Cancel);
        Assert.Equal("done", (string?)(await EndOfAsync(accepted.Headers.Location!.ToString()))["state"]);
    }

    [Fact]
    public async Task A_title_and_a_files_name_stay_text_in_headers_and_in_the_database()
    {
        const string Title = "'); DROP TABLE emcluster_jobs; --\r\nSet-Cookie: a=\"\0<b>", Name = "../=a'b; <ü> %22.csv";
        using var folder = new ScratchFolder();
        var job = JsonNode.Parse(PlainJob)!;
        (job["title"], job["receivers"]) = (Title, Name);
        folder.Write(Name[3..], RidgeJob.Stations);
        using var client = shared.Server.Client();
        var id = (await client.SubmitAsync(folder.Write("jobs/job.json", job.ToJsonString()), Name.Replace('ü', 'u'), Cancel)).Id;

        Assert.Equal(Title, (await client.WaitAsync(id, Cancel)).Title);
        var summary = await http.GetFromJsonAsync<JsonNode>($"/v1/jobs/{id}/files/summary.json", Cancel);
        Assert.Equal((Title, Name), ((string?)summary!["title"], (string?)summary["inputs"]![1]!["name"]));
        await AssertProblemAsync(404, "it has fields.csv", http.GetAsync($"/v1/jobs/{id}/files/'%20OR%201=1%20--", Cancel));
    }

    [Fact]
    public async Task A_submission_past_a_limit_is_refused_even_if_it_states_no_length()
    {
        Task<HttpResponseMessage> Post(string job) => http.PostAsync("/v1/jobs", new StringContent(job), Cancel);
        await AssertProblemAsync(422, "16 deep", Post(new string('[', 3 << 20)));
        await AssertProblemAsync(422, "1,000 characters", Post($$"""{ "title": "{{new string('t', 3 << 20)}}", {{PlainJob[1..]}}"""));
        http.DefaultRequestHeaders.TransferEncodingChunked = true;
        await AssertProblemAsync(413, "4 MB", Post(new string(' ', 5 << 20)));
    }

    [Fact]
    public async Task A_job_cannot_name_a_file_on_the_servers_disk()
    {
        using var folder = new ScratchFolder();
        var job = RidgeJob.Text(2, stations: folder.Write("stations.csv", RidgeJob.Stations).Replace('\\', '/'));
        await AssertProblemAsync(422, "no file matches", http.PostAsync("/v1/jobs", new StringContent(job), Cancel));
    }

    [Fact]
    public async Task A_repeated_idempotency_key_gives_the_first_job_and_refuses_another()
    {
        http.DefaultRequestHeaders.Add("Idempotency-Key", "survey 7");
        var answers = await Task.WhenAll(
            Enumerable.Range(0, 4).Select(_ => http.PostAsync("/v1/jobs", new StringContent(PlainJob), Cancel)));
        Assert.NotNull(Assert.Single(answers.Select(answer => answer.Headers.Location).Distinct()));
        await AssertProblemAsync(
            422, "idempotency key", http.PostAsync("/v1/jobs", new StringContent(PlainJob.Replace("100", "99")), Cancel));
    }

    [Fact]
    public async Task Faults_are_problem_documents_that_name_the_cause()
    {
        var problem = await AssertProblemAsync(
            422, "not positive", http.PostAsync("/v1/jobs", new StringContent(PlainJob.Replace("100", "-1")), Cancel));
        Assert.Equal("earth.layers[0].resistivity", (string?)problem["place"]);
        await AssertProblemAsync(422, "empty", http.PostAsync("/v1/jobs", null, Cancel));
        await AssertProblemAsync(404, "/v2/jobs", http.GetAsync("/v2/jobs", Cancel));
        await AssertProblemAsync(405, "PUT", http.PutAsync("/v1/jobs", null, Cancel));
        await AssertProblemAsync(400, "limit", http.GetAsync("/v1/jobs?limit=0", Cancel));
        using var cut = new StringContent(
            "--b\r\nContent-Disposition: form-data; name=job\r\n\r\n{")
        { Headers = { ContentType = new("multipart/form-data") } };
        cut.Headers.ContentType.Parameters.Add(new("boundary", "b"));
        await AssertProblemAsync(400, "multipart", http.PostAsync("/v1/jobs", cut, Cancel));
        http.DefaultRequestHeaders.ExpectContinue = true;
        await AssertProblemAsync(413, "4 MB", http.PostAsync("/v1/jobs", new ByteArrayContent(new byte[5 << 20]), Cancel));
    }

    [Theory]
    [InlineData("/v1/jobs", 401)]
    [InlineData("/v1/nodes", 401)]
    [InlineData("/metrics", 401)]
    [InlineData("/", 401)]
    [InlineData("/dashboard/", 401)]
    [InlineData("/dashboard/version", 401)]
    [InlineData("/healthz", 200)]
    [InlineData("/readyz", 200)]
    [InlineData("/openapi/v1.json", 200)]
    public async Task Only_the_probes_and_the_document_need_no_key(string route, int withoutKey)
    {
        Assert.Equal(200, await StatusAsync(route, "Bearer " + SharedServer.Key));
        Assert.Equal(
            200, await StatusAsync(route, "Basic " + Convert.ToBase64String(System.Text.Encoding.UTF8.GetBytes("me:" + SharedServer.Key))));
        foreach (var wrong in new[] { "", "Bearer", "Basic bm8=", "Basic !", "Bearer " + SharedServer.Key[..^1] })
        {
            Assert.Equal(withoutKey, await StatusAsync(route, wrong));
        }
    }

    [Fact]
    public async Task A_named_key_sees_only_its_own_jobs_and_the_main_key_sees_all()
    {
        using var ana = JobClient.OverHttp([shared.Server.Url], "key-of-ana");
        using var bo = JobClient.OverHttp([shared.Server.Url], "key-of-bo");
        using var boAgain = JobClient.OverHttp([shared.Server.Url], "new=key");
        using var main = shared.Server.Client();
        var ofAna = (await ana.SubmitJsonAsync(PlainJob, idempotencyKey: "same", cancellationToken: Cancel)).Id;
        var ofBo = (await bo.SubmitJsonAsync(PlainJob, idempotencyKey: "same", cancellationToken: Cancel)).Id;

        Assert.Equal("ana", (await main.WaitAsync(ofAna, Cancel)).Owner);
        Assert.Equal([ofBo], await boAgain.ListAsync(Cancel).Select(job => job.Id).ToListAsync(Cancel));
        await TestServer.AssertRefusedAsync(HttpStatusCode.NotFound, () => bo.GetAsync(ofAna, Cancel));
        await TestServer.AssertRefusedAsync(HttpStatusCode.NotFound, () => bo.CancelAsync(ofAna, Cancel));
        await TestServer.AssertRefusedAsync(HttpStatusCode.NotFound, () => bo.DeleteAsync(ofAna, Cancel));
        Assert.Equal(404, await StatusAsync($"/v1/jobs/{ofAna}/files/fields.csv", "Bearer key-of-bo"));
        Assert.Equal(200, await StatusAsync($"/v1/jobs/{ofAna}/files/fields.csv", "Bearer key-of-ana"));
        Assert.Equal(403, await StatusAsync("/Dashboard/version", "Bearer key-of-ana"));
    }

    [Theory]
    [InlineData("hush")]
    [InlineData("a b=hush")]
    [InlineData("a=hush,b=hush")]
    [InlineData("a=hush,b=main")]
    public void A_bad_list_of_keys_is_refused_without_showing_one(string keys) =>
        Assert.DoesNotContain("hush", Assert.Throws<InputException>(() => new Http.ApiKeys("main", keys)).Message);

    [Fact]
    public async Task A_wait_ends_with_the_time_or_the_job_and_a_job_with_its_deadline()
    {
        using var folder = new ScratchFolder();
        using var client = shared.Server.Client();
        RidgeJob.Write(folder, 2);
        var text = RidgeJob.Text(100_000).Replace("\"order\"", "\"deadline\": 3, \"priority\": -2, \"order\"");
        var job = await client.SubmitJsonAsync(text, folder.Root, cancellationToken: Cancel);
        Assert.Equal((-2, job.Submitted.AddSeconds(3)), (job.Priority, job.Deadline));
        Assert.False((await http.GetFromJsonAsync<JobStatus>($"/v1/jobs/{job.Id}?wait=0.05", Cancel))!.IsFinished);

        var late = (await http.GetFromJsonAsync<JobStatus>($"/v1/jobs/{job.Id}?wait=600", Cancel))!;
        Assert.Equal((JobState.Failed, true), (late.State, late.Error!.Message.Contains("deadline")));
        await AssertProblemAsync(400, "wait", http.GetAsync($"/v1/jobs/{job.Id}?wait=-1", Cancel));
    }

    [Fact]
    public async Task The_metrics_show_the_threads_and_the_backlog()
    {
        using var folder = new ScratchFolder();
        using var client = shared.Server.Client();
        var endless = await client.SubmitAsync(RidgeJob.Write(folder, 100_000), cancellationToken: Cancel);
        await client.WatchAsync(endless.Id, Cancel).FirstAsync(status => status.Progress > 0, Cancel);
        Assert.Matches(@"(?s)\nemcluster_threads 1\n.*\nemcluster_backlog_blocks \d{4,}\n", await http.GetStringAsync("/metrics", Cancel));
        await client.DeleteAsync(endless.Id, Cancel);
    }

    [Fact]
    public async Task Another_sites_page_cannot_submit()
    {
        http.DefaultRequestHeaders.Add("Sec-Fetch-Site", "cross-site");
        await AssertProblemAsync(403, "other sites", http.PostAsync("/v1/jobs", new StringContent(PlainJob), Cancel));
    }

    [Fact]
    public async Task The_OpenAPI_document_has_every_route_and_state()
    {
        var document = (await http.GetFromJsonAsync<JsonNode>("/openapi/v1.json", Cancel))!;
        Assert.Equal(
            [
                "/healthz", "/metrics", "/readyz", "/v1/jobs", "/v1/jobs/{id}", "/v1/jobs/{id}/cancel", "/v1/jobs/{id}/files/{name}",
                "/v1/nodes",
            ],
            document["paths"]!.AsObject().Select(path => path.Key).Order(StringComparer.Ordinal));
        Assert.Equal(
            Enum.GetValues<JobState>().Select(state => state.Word()),
            document["components"]!["schemas"]!["JobState"]!["enum"]!.AsArray().Select(word => (string)word!));
    }

    private static async Task<JsonNode> AssertProblemAsync(int status, string detail, Task<HttpResponseMessage> request)
    {
        using var response = await request;
        Assert.Equal((status, "application/problem+json"), ((int)response.StatusCode, response.Content.Headers.ContentType?.MediaType));
        var problem = (await response.Content.ReadFromJsonAsync<JsonNode>(Cancel))!;
        Assert.Equal(status, (int)problem["status"]!);
        Assert.Contains(detail, (string?)problem["detail"]);
        return problem;
    }

    private async Task<int> StatusAsync(string route, string authorization)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, route);
        request.Headers.TryAddWithoutValidation("Authorization", authorization);
        using var response = await http.SendAsync(request, Cancel);
        return (int)response.StatusCode;
    }

    private async Task<JsonNode> EndOfAsync(string job)
    {
        JsonNode? status = null;
        await Wait.UntilAsync(
            async () => (status = await http.GetFromJsonAsync<JsonNode>(job, Cancel))!["finished"] is not null, "the job's end");
        return status!;
    }
}
