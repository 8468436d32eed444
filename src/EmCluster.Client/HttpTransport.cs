using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using EmCluster.Formats;

namespace EmCluster.Client;

internal sealed class HttpTransport : IJobTransport, IDisposable
{
    private static readonly TimeSpan AnswerTime = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan UploadTime = TimeSpan.FromHours(1);

    private readonly Uri[] servers;
    private readonly HttpClient http;
    private int current;

    public HttpTransport(Uri[] servers, string? apiKey, HttpMessageHandler? handler)
    {
        if (servers.Length == 0 || servers.Any(server => !server.IsAbsoluteUri || server.Scheme is not ("http" or "https")))
        {
            throw new ArgumentException("Give at least one server, each an http or https URL.", nameof(servers));
        }

        this.servers = [.. servers.Select(server => new Uri(server.GetLeftPart(UriPartial.Path).TrimEnd('/') + "/v1/"))];

        // Within one machine, compressing a table takes longer than sending it.
        var compression = servers.All(server => server.IsLoopback) ? DecompressionMethods.None : DecompressionMethods.All;
        http = handler is null
            ? new(new SocketsHttpHandler { ConnectTimeout = TimeSpan.FromSeconds(5), AutomaticDecompression = compression })
            : new(handler, disposeHandler: false);
        http.Timeout = Timeout.InfiniteTimeSpan;
        http.DefaultRequestHeaders.Authorization = apiKey is null ? null : new("Bearer", apiKey);
    }

    public int Routes => servers.Length;

    public async Task<JobStatus> SubmitAsync(IReadOnlyList<InputFile> files, string idempotencyKey, CancellationToken cancel)
    {
        using var form = new MultipartFormDataContent();
        foreach (var (index, file) in files.Index())
        {
            form.Add(new FilePart(file, index == 0 ? "job" : "file"));
        }

        // Asking first lets the server refuse before anything is sent.
        return await AskAsync<JobStatus>(HttpMethod.Post, "jobs", cancel, request =>
        {
            (request.Content, request.Headers.ExpectContinue) = (form, true);
            request.Headers.Add("Idempotency-Key", idempotencyKey);
        }).ConfigureAwait(false);
    }

    public Task<JobStatus> GetAsync(string id, CancellationToken cancel) => AskAsync<JobStatus>(HttpMethod.Get, Job(id), cancel);

    public Task<JobStatus[]> ListAsync(int limit, string? before, CancellationToken cancel) =>
        AskAsync<JobStatus[]>(HttpMethod.Get, $"jobs?limit={limit}{(before is null ? "" : "&before=" + before)}", cancel);

    public Task<JobStatus> CancelAsync(string id, CancellationToken cancel) =>
        AskAsync<JobStatus>(HttpMethod.Post, $"{Job(id)}/cancel", cancel);

    public async Task DeleteAsync(string id, CancellationToken cancel) =>
        (await SendAsync(HttpMethod.Delete, Job(id), HttpCompletionOption.ResponseContentRead, null, cancel).ConfigureAwait(false))
            .Dispose();

    public async Task<Stream> OpenFileAsync(string id, string name, CancellationToken cancel)
    {
        var path = $"{Job(id)}/files/{Uri.EscapeDataString(name)}";
        var response = await SendAsync(HttpMethod.Get, path, HttpCompletionOption.ResponseHeadersRead, null, cancel).ConfigureAwait(false);
        return await response.Content.ReadAsStreamAsync(cancel).ConfigureAwait(false);
    }

    public Task<int> ReadAsync(Stream file, Memory<byte> buffer, CancellationToken cancel) =>
        AttemptAsync((_, limit) => file.ReadAsync(buffer, limit).AsTask(), AnswerTime, cancel);

    public void Dispose() => http.Dispose();

    private static string Job(string id) => id.Trim('.') == ""
        ? throw new ClusterException(HttpStatusCode.NotFound, $"There is no job \"{id}\".")
        : "jobs/" + Uri.EscapeDataString(id);

    private static async Task<ClusterException> RefusalAsync(HttpResponseMessage response, CancellationToken cancel)
    {
        var problem = response.Content.Headers.ContentType?.MediaType == "application/problem+json"
            ? await response.Content.ReadFromJsonAsync<Problem>(cancel).ConfigureAwait(false)
            : null;
        return new(response.StatusCode, problem?.Detail ?? $"{response.RequestMessage?.RequestUri} answered {(int)response.StatusCode}.")
        {
            IsUnknownJob = problem is { UnknownJob: true },
        };
    }

    private async Task<T> AskAsync<T>(HttpMethod method, string path, CancellationToken cancel, Action<HttpRequestMessage>? fill = null)
    {
        using var response = await SendAsync(method, path, HttpCompletionOption.ResponseContentRead, fill, cancel).ConfigureAwait(false);
        try
        {
            return await response.Content.ReadFromJsonAsync<T>(cancel).ConfigureAwait(false) ?? throw new JsonException();
        }
        catch (JsonException error)
        {
            var server = response.RequestMessage?.RequestUri?.GetLeftPart(UriPartial.Authority);
            throw new ClusterException(HttpStatusCode.NotImplemented, $"{server} does not answer as an EmCluster server does.", error);
        }
    }

    private Task<HttpResponseMessage> SendAsync(
        HttpMethod method, string path, HttpCompletionOption completion, Action<HttpRequestMessage>? fill, CancellationToken cancel) =>
        AttemptAsync(
            async (server, limit) =>
            {
                using var request = new HttpRequestMessage(method, new Uri(server, path));
                fill?.Invoke(request);
                var response = await http.SendAsync(request, completion, limit).ConfigureAwait(false);
                using var refused = response.IsSuccessStatusCode ? null : response;
                return refused is null ? response : throw await RefusalAsync(refused, limit).ConfigureAwait(false);
            },
            fill is null ? AnswerTime : UploadTime,
            cancel);

    /// <summary>Tries the current server, and moves on to the next if it is out of reach.</summary>
    private async Task<T> AttemptAsync<T>(Func<Uri, CancellationToken, Task<T>> call, TimeSpan time, CancellationToken cancel)
    {
        var index = current;
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        limit.CancelAfter(time);
        try
        {
            return await call(servers[index], limit.Token).ConfigureAwait(false);
        }
        catch (Exception error) when (!cancel.IsCancellationRequested
            && error is HttpRequestException or IOException or InvalidDataException or OperationCanceledException
                or ClusterException { IsOutage: true })
        {
            Interlocked.CompareExchange(ref current, (index + 1) % servers.Length, index);
            var cause = error is OperationCanceledException ? "no answer in time" : error.GetBaseException().Message.TrimEnd('.');
            var names = string.Join(" or ", servers.Select(server => server.GetLeftPart(UriPartial.Authority)));
            throw new ClusterException(HttpStatusCode.ServiceUnavailable, $"Cannot reach {names} ({cause}).", error)
            {
                IsAnswer = error is ClusterException { InnerException: null },
            };
        }
    }

    private sealed record Problem(string? Detail, bool UnknownJob);

    /// <summary>A file that is opened only when its turn comes, since a job may have thousands.</summary>
    private sealed class FilePart : HttpContent
    {
        private readonly InputFile file;

        public FilePart(InputFile file, string field)
        {
            this.file = file;
            Headers.ContentDisposition = new("form-data") { Name = field, FileNameStar = file.Name };
        }

        protected override async Task SerializeToStreamAsync(Stream stream, TransportContext? context)
        {
            using var source = file.Open();
            await source.CopyToAsync(stream).ConfigureAwait(false);
        }

        protected override bool TryComputeLength(out long length) => (length = file.Length) >= 0;
    }
}
