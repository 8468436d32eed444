using EmCluster.Client;
using EmCluster.Silo.Service;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace EmCluster.Silo.Http;

/// <summary>Turns every failure into an RFC 9457 problem document.</summary>
internal sealed partial class Problems(RequestDelegate next, ILogger<Problems> log)
{
    public async Task InvokeAsync(HttpContext context)
    {
        context.Response.Headers.XContentTypeOptions = "nosniff";
        try
        {
            await next(context);
            if (context.Response is { HasStarted: false, StatusCode: >= 400 and var status })
            {
                await AnswerAsync(
                    context, status, $"{context.Request.Method} {context.Request.Path} cannot be served. See /openapi/v1.json.");
            }
        }
        catch (Exception error) when (!context.Response.HasStarted && !context.RequestAborted.IsCancellationRequested)
        {
            await ExplainAsync(context, error);
        }
        catch (ClusterException)
        {
            // Only a broken connection can tell the client that what it has is not all.
            context.Abort();
        }
    }

    private Task AnswerAsync(HttpContext context, int status, string detail, Dictionary<string, object?>? more = null)
    {
        // Probes fail every few seconds for a cause that is logged already.
        if (status != StatusCodes.Status500InternalServerError && context.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is null)
        {
            LogRefusal(context.Request.Method, context.Request.Path, context.Connection.RemoteIpAddress, status, detail);
        }

        context.Response.ContentLength = null;
        context.Response.Headers.ETag = default;
        context.Response.Headers.ContentRange = default;
        if (status is StatusCodes.Status429TooManyRequests or StatusCodes.Status503ServiceUnavailable)
        {
            context.Response.Headers.RetryAfter = "5";
        }

        return Results.Problem(detail, statusCode: status, extensions: more).ExecuteAsync(context);
    }

    private Task ExplainAsync(HttpContext context, Exception error)
    {
        switch (error)
        {
            case InputException input:
                return AnswerAsync(
                    context, 422, input.Message, new() { ["place"] = input.Place, ["cause"] = input.Cause, ["mend"] = input.Mend });
            case ClusterException { IsUnknownJob: true } unknown:
                return AnswerAsync(context, (int)unknown.Status, unknown.Message, new() { ["unknownJob"] = true });
            case OutOfMemoryException when HttpMethods.IsPost(context.Request.Method):
                return AnswerAsync(context, StatusCodes.Status413PayloadTooLarge, JobService.NoMemory);
            case ClusterException refusal:
                return AnswerAsync(context, (int)refusal.Status, refusal.Message);
            case BadHttpRequestException bad:
                return AnswerAsync(context, bad.StatusCode, bad.Message);
            default:
                LogFault(error, context.Request.Method, context.Request.Path);
                return AnswerAsync(context, 500, "The server has a fault; its log has the cause.");
        }
    }

    [LoggerMessage(LogLevel.Information, "Refused {Method} {Path} from {Address} with {Status}: {Detail}")]
    private partial void LogRefusal(string method, PathString path, System.Net.IPAddress? address, int status, string detail);

    [LoggerMessage(LogLevel.Error, "Failed in {Method} {Path}")]
    private partial void LogFault(Exception error, string method, PathString path);
}
