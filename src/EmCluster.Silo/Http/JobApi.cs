using EmCluster.Client;
using EmCluster.Silo.Grains;
using EmCluster.Silo.Service;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Routing;

namespace EmCluster.Silo.Http;

/// <summary>The routes of the HTTP API.</summary>
internal static class JobApi
{
    public const string Submit = "submitJob";
    private const string ParquetType = "application/vnd.apache.parquet";

    public static void MapJobApi(this IEndpointRouteBuilder routes)
    {
        var api = routes.MapGroup("/v1").WithTags("jobs").ProducesProblem(401).ProducesProblem(503);
        api.MapPost("/jobs", SubmitAsync)
            .Describe(Submit, "Submit a job. It is stored, and will be finished, once this answers.", 400, 413, 422, 429);
        api.MapGet("/jobs", (Caller caller, JobService jobs, string? before, CancellationToken cancel, int limit = JobService.MostListed) =>
                jobs.ListAsync(caller, limit, before, cancel))
            .Describe("listJobs", "List jobs, the newest first. For the next page, give the last id as `before`.", 400);
        api.MapGet("/jobs/{id}", (Caller caller, string id, JobService jobs, CancellationToken cancel, double wait = 0) =>
                jobs.GetAsync(caller, id, wait, cancel))
            .Describe("getJob", "Tell a job's state, progress and files, once it has ended or `wait` seconds have passed.", 400, 404);
        api.MapGet("/jobs/{id}/files/{name}", DownloadAsync)
            .Produces<Stream>(200, "text/csv", "application/json", "text/html", ParquetType)
            .Describe("getFile", "Fetch one result file, or a range of its bytes. Its ETag is its SHA-256.", 404, 410);
        api.MapMethods("/jobs/{id}/files/{name}", [HttpMethods.Head], DownloadAsync)
            .Describe("measureFile", "Tell a result file's length and ETag.", 404, 410);
        api.MapPost("/jobs/{id}/cancel", (Caller caller, string id, JobService jobs, CancellationToken cancel) =>
                jobs.CancelAsync(caller, id, cancel))
            .Describe("cancelJob", "Stop a job, unless it has already ended.", 404);
        api.MapDelete("/jobs/{id}", DeleteAsync).Describe("deleteJob", "Stop a job, and remove it with its results.", 404);
        api.MapGet("/nodes", (Fleet fleet) => fleet.DescribeAllAsync()).Describe("listNodes", "List the nodes that answer.");
    }

    public static void Describe(this RouteHandlerBuilder route, string name, string summary, params int[] problems)
    {
        route.WithName(name).WithSummary(summary);
        Array.ForEach(problems, status => route.ProducesProblem(status));
    }

    private static async Task<Accepted<JobStatus>> SubmitAsync(
        Caller caller, HttpRequest request, [FromHeader(Name = "Idempotency-Key")] string? key, JobService jobs, CancellationToken cancel)
    {
        var status = await Submission.AcceptAsync(caller, request, key, jobs, cancel);
        return TypedResults.Accepted($"/v1/jobs/{status.Id}", status);
    }

    private static async Task<NoContent> DeleteAsync(Caller caller, string id, JobService jobs, CancellationToken cancel)
    {
        await jobs.DeleteAsync(caller, id, cancel);
        return TypedResults.NoContent();
    }

    private static async Task<IResult> DownloadAsync(
        Caller caller, string id, string name, Downloads downloads, HttpResponse response, CancellationToken cancel)
    {
        var (file, sha256) = await downloads.OpenAsync(caller, id, name, cancel);

        // A report holds its user's text, so it runs apart from the API's origin and its credentials.
        response.Headers.ContentSecurityPolicy = "sandbox allow-scripts allow-downloads allow-popups";
        response.OnStarting(() => WeakenTagIfCompressed(response));
        var type = Path.GetExtension(name) switch
        {
            ".csv" => "text/csv; charset=utf-8",
            ".html" => "text/html; charset=utf-8",
            ".json" => "application/json",
            ".parquet" => ParquetType,
            _ => "application/octet-stream",
        };
        return Results.Stream(file, type, entityTag: sha256 is null ? null : new($"\"{sha256}\""), enableRangeProcessing: true);
    }

    // A strong tag promises the very bytes (RFC 9110, section 8.8.1).
    private static Task WeakenTagIfCompressed(HttpResponse response)
    {
        if (response.Headers is { ContentEncoding.Count: > 0, ETag: [{ } tag] })
        {
            response.Headers.ETag = $"W/{tag}";
        }

        return Task.CompletedTask;
    }
}
