using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace EmCluster.Silo.Http;

/// <summary>The page on which people submit and watch jobs. It is a client of the HTTP API like any other.</summary>
internal static class JobsPage
{
    public static void MapJobsPage(this IEndpointRouteBuilder routes)
    {
        Map(routes, "/", "jobs.html", "text/html");
        Map(routes, "/jobs.css", "jobs.css", "text/css");
        Map(routes, "/jobs.js", "jobs.js", "text/javascript");
    }

    private static void Map(IEndpointRouteBuilder routes, string route, string resource, string type) => routes
        .MapGet(route, (HttpResponse response) =>
        {
            response.Headers.ContentSecurityPolicy = "default-src 'self'; img-src data:; frame-ancestors 'none'";
            return Results.Stream(typeof(JobsPage).Assembly.GetManifestResourceStream(resource)!, $"{type}; charset=utf-8");
        })
        .ExcludeFromDescription();
}
