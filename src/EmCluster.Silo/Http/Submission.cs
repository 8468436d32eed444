using System.Net;
using EmCluster.Client;
using EmCluster.Silo.Service;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;

namespace EmCluster.Silo.Http;

/// <summary>Streams a request's job and files into the store. Their names are labels there, and never paths.</summary>
internal static class Submission
{
    public static async Task<JobStatus> AcceptAsync(
        Caller caller, HttpRequest request, string? idempotencyKey, JobService service, CancellationToken cancel)
    {
        var id = await service.BeginAsync(caller, idempotencyKey, request.ContentLength, cancel);
        try
        {
            var upload = new ChunkWriter((number, chunk) => service.UploadAsync(id, number, chunk, cancel));
            var files = await ReceiveAsync(request, upload, service, cancel);
            await upload.CompleteAsync();
            return await service.SubmitAsync(caller, id, files, idempotencyKey, cancel);
        }
        catch (BadHttpRequestException error) when (error.StatusCode == StatusCodes.Status413PayloadTooLarge)
        {
            // A body that stated no length is told the limit as one that did.
            service.RequireRoomFor(long.MaxValue);
            throw;
        }
        finally
        {
            await service.EndUploadAsync(id);
        }
    }

    private static async Task<UploadedFile[]> ReceiveAsync(HttpRequest request, Stream upload, JobService service, CancellationToken cancel)
    {
        if (!MediaTypeHeaderValue.TryParse(request.ContentType, out var type)
            || !type.Type.Equals("multipart", StringComparison.OrdinalIgnoreCase))
        {
            return [await CopyAsync(ResultFolder.JobName, request.Body, upload, cancel)];
        }

        try
        {
            var reader = new MultipartReader(HeaderUtilities.RemoveQuotes(type.Boundary).ToString(), request.Body, 1 << 16);
            var parts = new List<(string Field, UploadedFile File)>();
            while (await reader.ReadNextSectionAsync(cancel) is { } section)
            {
                var (field, name) = Names(section);
                parts.Add((field, await CopyAsync(name, section.Body, upload, cancel)));
                service.RequireRoomFor(upload.Length, parts.Count);
            }

            return JobFirst(parts);
        }
        catch (Exception error) when (error is InvalidDataException or ArgumentException or IOException and not BadHttpRequestException)
        {
            throw new ClusterException(HttpStatusCode.BadRequest, $"The multipart body cannot be read: {error.Message}");
        }
    }

    private static async Task<UploadedFile> CopyAsync(string name, Stream source, Stream upload, CancellationToken cancel)
    {
        var offset = upload.Length;
        await source.CopyToAsync(upload, cancel);
        return new(name, offset, upload.Length - offset);
    }

    private static (string Field, string Name) Names(MultipartSection section)
    {
        var header = section.GetContentDispositionHeader() ?? throw new InvalidDataException("A part has no Content-Disposition.");
        var field = HeaderUtilities.RemoveQuotes(header.Name).ToString();
        var name = header.FileNameStar.HasValue ? header.FileNameStar.ToString() : HeaderUtilities.RemoveQuotes(header.FileName).ToString();
        return (field, name == "" ? field : name);
    }

    /// <summary>The job is the part called "job"; failing that, job.json, or the only JSON file.</summary>
    private static UploadedFile[] JobFirst(List<(string Field, UploadedFile File)> parts)
    {
        var json = parts.Select(part => part.File).Where(file => file.Name.EndsWith(".json", StringComparison.OrdinalIgnoreCase)).ToList();
        var job = parts.Find(part => part.Field == "job").File
            ?? json.Find(file => file.Name == ResultFolder.JobName)
            ?? (json is [var only] ? only : null)
            ?? throw new InputException("the request", "no part is the job", "Send the job as the part named \"job\"");
        var inputs = parts.Select(part => part.File).Where(file => !ReferenceEquals(file, job)).ToList();
        return inputs.CountBy(file => file.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice
            ? throw new InputException(twice, "two files have this name", "Give each the path by which the job names it")
            : [job, .. inputs];
    }
}
