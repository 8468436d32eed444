using System.Net;
using System.Text;
using EmCluster.Client;
using EmCluster.Silo.Hosting;
using EmCluster.Silo.Service;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;

namespace EmCluster.Silo.Http;

/// <summary>
/// Asks for the key on every route that is not marked anonymous. Programs send it as a bearer token; a browser sends it as
/// the password of basic authentication, which serves the jobs page, the reports and the dashboard alike.
/// </summary>
internal sealed class Gatekeeper(ApiKeys keys)
{
    public const string Dashboard = "/dashboard";

    public Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        if (context.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is not null)
        {
            return next(context);
        }

        if ((keys.IsEmpty ? Caller.Operator : keys.HolderOf(Offered(request))) is not { } caller)
        {
            context.Response.Headers.WWWAuthenticate = new(["Bearer", "Basic realm=\"EmCluster\", charset=\"UTF-8\""]);
            throw new ClusterException(
                HttpStatusCode.Unauthorized, "The API key is missing or wrong. Set EMCLUSTER_API_KEY to the server's.");
        }

        context.Features.Set(caller);
        if (caller != Caller.Operator && request.Path.StartsWithSegments(Dashboard))
        {
            throw new ClusterException(HttpStatusCode.Forbidden, "The dashboard shows the grains of all jobs, so it needs the main key.");
        }

        // A page from elsewhere could otherwise use the browser's place on loopback, or the key that it remembers.
        if (keys.IsEmpty && !ListeningUrl.IsLoopbackHost(request.Host.Host))
        {
            throw new ClusterException(HttpStatusCode.Forbidden, "A server with no API key answers only to a loopback address.");
        }

        return !HttpMethods.IsGet(request.Method) && IsFromElsewhere(request)
            ? throw new ClusterException(HttpStatusCode.Forbidden, "Requests from the pages of other sites are refused.")
            : next(context);
    }

    private static bool IsFromElsewhere(HttpRequest request) => request.Headers["Sec-Fetch-Site"] is [var site]
        ? site != "same-origin"
        : request.Headers.Origin is [{ } origin] && !origin.EndsWith($"://{request.Host}", StringComparison.OrdinalIgnoreCase);

    private static ReadOnlySpan<byte> Offered(HttpRequest request)
    {
        if (request.Headers.Authorization.ToString().Split(' ', 2, StringSplitOptions.TrimEntries) is not [var scheme, var value])
        {
            return [];
        }

        var login = new byte[value.Length];
        return scheme.ToUpperInvariant() switch
        {
            "BEARER" => Encoding.UTF8.GetBytes(value),
            "BASIC" when Convert.TryFromBase64String(value, login, out var length) =>
                login.AsSpan()[(login.IndexOf((byte)':') + 1)..length],
            _ => [],
        };
    }
}
