using EmCluster.Client;
using EmCluster.Silo.Compute;
using EmCluster.Silo.Grains;
using EmCluster.Silo.Service;
using EmCluster.Silo.Storage;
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

    public static void MapJobApi(this IEndpointRouteBuilder routes)
    {
        var api = routes.MapGroup("/v1").WithTags("jobs").ProducesProblem(401).ProducesProblem(503);
        api.MapPost("/jobs", SubmitAsync)
            .Describe(Submit, "Submit a job. It is stored, and will be finished, once this answers.", 400, 413, 422, 429);
        api.MapGet("/jobs", (JobService jobs, string? before, CancellationToken cancel, int limit = JobService.MostListed) =>
                jobs.ListAsync(limit, before, cancel))
            .Describe("listJobs", "List jobs, the newest first. For the next page, give the last id as `before`.", 400);
        api.MapGet("/jobs/{id}", (string id, JobService jobs, CancellationToken cancel) => jobs.GetAsync(id, cancel))
            .Describe("getJob", "Tell a job's state, progress and result files.", 404);
        api.MapGet("/jobs/{id}/files/{name}", DownloadAsync)
            .Produces<Stream>(200, "text/csv", "application/json", "text/html")
            .Describe("getFile", "Fetch one result file, or a range of its bytes.", 404);
        api.MapPost("/jobs/{id}/cancel", (string id, JobService jobs, CancellationToken cancel) => jobs.CancelAsync(id, cancel))
            .Describe("cancelJob", "Stop a job, unless it has already ended.", 404);
        api.MapDelete("/jobs/{id}", DeleteAsync).Describe("deleteJob", "Stop a job, and remove it with its results.", 404);
        api.MapGet("/nodes", (Fleet fleet) => fleet.DescribeAllAsync()).Describe("listNodes", "List the nodes that answer.");

        var probes = routes.MapGroup("").WithTags("probes").AllowAnonymous();
        probes.MapGet("/healthz", Health).Describe("health", "Tell whether this node is alive.", 503);
        probes.MapGet("/readyz", ReadinessAsync).Describe("readiness", "Tell whether this node can take jobs.", 503);
    }

    private static void Describe(this RouteHandlerBuilder route, string name, string summary, params int[] problems)
    {
        route.WithName(name).WithSummary(summary);
        Array.ForEach(problems, status => route.ProducesProblem(status));
    }

    private static async Task<Accepted<JobStatus>> SubmitAsync(
        HttpRequest request, [FromHeader(Name = "Idempotency-Key")] string? key, JobService jobs, CancellationToken cancel)
    {
        var status = await Submission.AcceptAsync(request, key, jobs, cancel);
        return TypedResults.Accepted($"/v1/jobs/{status.Id}", status);
    }

    private static async Task<NoContent> DeleteAsync(string id, JobService jobs, CancellationToken cancel)
    {
        await jobs.DeleteAsync(id, cancel);
        return TypedResults.NoContent();
    }

    private static async Task<IResult> DownloadAsync(
        string id, string name, JobService jobs, HttpResponse response, CancellationToken cancel)
    {
        var file = await jobs.OpenFileAsync(id, name, cancel);

        // A report holds its user's text, so it runs apart from the API's origin and its credentials.
        response.Headers.ContentSecurityPolicy = "sandbox allow-scripts allow-downloads allow-popups";
        var type = Path.GetExtension(name) switch
        {
            ".csv" => "text/csv; charset=utf-8",
            ".html" => "text/html; charset=utf-8",
            ".json" => "application/json",
            _ => "application/octet-stream",
        };
        return Results.Stream(file, type, enableRangeProcessing: true);
    }

    // Not the database too: restarting every node would not bring that back.
    private static ContentHttpResult Health(ISiloStatusOracle silo) =>
        silo.CurrentStatus == SiloStatus.Dead ? throw ClusterException.Outage("This node has left the cluster.") : TypedResults.Text("ok");

    private static async Task<ContentHttpResult> ReadinessAsync(
        ISiloStatusOracle silo, Worker worker, Database database, CancellationToken cancel)
    {
        if (worker.IsDraining || silo.CurrentStatus != SiloStatus.Active)
        {
            throw ClusterException.Outage("This node is stopping.");
        }

        try
        {
            await new Sql(database, TimeSpan.FromMilliseconds(100)).QueryAsync($"SELECT 1", row => row.GetInt32(0), cancel);
            return TypedResults.Text("ok");
        }
        catch (ClusterException)
        {
            // The cause names the database's host, which is not for a caller without the key.
            throw ClusterException.Outage("The database is not available.");
        }
    }
}
