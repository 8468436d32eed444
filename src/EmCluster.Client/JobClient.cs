using System.Diagnostics;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;
using EmCluster.Client.S3;
using EmCluster.Formats;
using EmCluster.Jobs;

namespace EmCluster.Client;

/// <summary>
/// Submits, watches and fetches jobs. Every call is repeated while the cluster is out of reach, and a repeated submission
/// never makes a second job. A refusal is a <see cref="ClusterException"/>. One client may be used by many threads.
/// </summary>
public sealed class JobClient : IDisposable
{
    private static readonly TimeSpan FirstContact = TimeSpan.FromSeconds(3);

    private readonly IJobTransport transport;
    private TimeSpan? patience;
    private volatile bool reached;

    private JobClient(IJobTransport transport) => this.transport = transport;

    /// <summary>
    /// How long a call waits out an outage; five minutes by default. Unless this is set, an address at which nothing has ever
    /// answered is taken for a mistake after three seconds.
    /// </summary>
    public TimeSpan Patience { get => patience ?? TimeSpan.FromMinutes(5); set => patience = value; }

    /// <summary>Is told the cause, once, when a call starts to wait.</summary>
    internal Action<string>? Waiting { get; set; }

    /// <summary>A client of the HTTP API.</summary>
    /// <param name="servers">Nodes of one cluster. When one fails to answer, the next is tried.</param>
    /// <param name="apiKey">The cluster's key, if it has one.</param>
    /// <param name="handler">For a proxy or a private certificate authority, say. It stays the caller's to dispose.</param>
    public static JobClient OverHttp(IEnumerable<Uri> servers, string? apiKey = null, HttpMessageHandler? handler = null) =>
        new(new HttpTransport([.. servers], apiKey, handler));

    /// <summary>A client that calls the grains, through an Orleans client or from inside a silo.</summary>
    public static JobClient OverOrleans(IGrainFactory grains) => new(new OrleansTransport(grains.GetGrain<IJobsGrain>(0)));

    /// <summary>Checks a job file and uploads it with the files that it names. The job is stored when this returns.</summary>
    /// <param name="jobFile">The path of the job's JSON file.</param>
    /// <param name="idempotencyKey">Submitting the same job under the same key again returns the first job.</param>
    /// <param name="cancellationToken">Stops the waiting.</param>
    /// <exception cref="InputException">The job or one of its files cannot be used.</exception>
    public Task<JobStatus> SubmitAsync(string jobFile, string? idempotencyKey = null, CancellationToken cancellationToken = default) =>
        SubmitPackageAsync(JobPackage.FromFile(jobFile, S3Inputs.Instance), idempotencyKey, cancellationToken);

    /// <summary>As <see cref="SubmitAsync"/>, for a job given as text, whose paths are relative to <paramref name="folder"/>.</summary>
    public Task<JobStatus> SubmitJsonAsync(
        string json, string folder = ".", string? idempotencyKey = null, CancellationToken cancellationToken = default) =>
        SubmitPackageAsync(JobPackage.FromDisk(Document(json), folder, S3Inputs.Instance), idempotencyKey, cancellationToken);

    /// <summary>Where the job stands now.</summary>
    public Task<JobStatus> GetAsync(string id, CancellationToken cancellationToken = default) =>
        PersistAsync(() => transport.GetAsync(id, cancellationToken), cancellationToken);

    /// <summary>Every job that the cluster keeps, the newest first.</summary>
    public async IAsyncEnumerable<JobStatus> ListAsync([EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        const int PageSize = 200;
        JobStatus[] page = [];
        do
        {
            var before = page.LastOrDefault()?.Id;
            page = await PersistAsync(
                () => transport.ListAsync(PageSize, before, cancellationToken), cancellationToken).ConfigureAwait(false);
            foreach (var job in page)
            {
                yield return job;
            }
        }
        while (page.Length == PageSize);
    }

    /// <summary>The job's status now and whenever it is seen to change; the last is that of its end.</summary>
    public async IAsyncEnumerable<JobStatus> WatchAsync(string id, [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        var watching = Stopwatch.StartNew();
        var last = await GetAsync(id, cancellationToken).ConfigureAwait(false);
        yield return last;
        while (!last.IsFinished)
        {
            await Task.Delay((int)Math.Clamp(watching.ElapsedMilliseconds / 10, 20, 1000), cancellationToken).ConfigureAwait(false);
            var status = await GetAsync(id, cancellationToken).ConfigureAwait(false);
            if ((status.State, status.Progress, status.Coordinator) != (last.State, last.Progress, last.Coordinator))
            {
                yield return last = status;
            }
        }
    }

    /// <summary>Waits for the job to end, well or badly.</summary>
    public Task<JobStatus> WaitAsync(string id, CancellationToken cancellationToken = default) =>
        WatchAsync(id, cancellationToken).LastAsync(cancellationToken).AsTask();

    /// <summary>Stops the job, unless it has already ended, and returns its status.</summary>
    public Task<JobStatus> CancelAsync(string id, CancellationToken cancellationToken = default) =>
        PersistAsync(() => transport.CancelAsync(id, cancellationToken), cancellationToken);

    /// <summary>Stops the job, and removes it with its results.</summary>
    public Task DeleteAsync(string id, CancellationToken cancellationToken = default) => PersistAsync(
        async () =>
        {
            await transport.DeleteAsync(id, cancellationToken).ConfigureAwait(false);
            return true;
        },
        cancellationToken);

    /// <summary>
    /// Opens one of a finished job's <see cref="JobStatus.Files"/>, which arrives as it is read. If it proves not to match its
    /// <see cref="JobStatus.FileDetails"/>, the last read throws.
    /// </summary>
    public Task<Stream> OpenFileAsync(string id, string name, CancellationToken cancellationToken = default) => PersistAsync(
        async () => await OpenAsync(await transport.GetAsync(id, cancellationToken).ConfigureAwait(false), name, cancellationToken)
            .ConfigureAwait(false),
        cancellationToken);

    /// <summary>
    /// Writes a finished job's results to a folder. They replace an earlier job's only once they are whole, and no other file
    /// is touched. Returns the job's status, with a warning more for each file that stood in the way.
    /// </summary>
    public async Task<JobStatus> FetchAsync(string id, string folder, CancellationToken cancellationToken = default)
    {
        var status = await GetAsync(id, cancellationToken).ConfigureAwait(false);

        // Another download may just have found the results damaged; they are waited for as if this one had.
        var isBeingMended = !status.IsFinished && status.Warnings.Contains(JobStatus.ComputedAgain);
        if (!status.HasResults && !isBeingMended)
        {
            throw new ClusterException(HttpStatusCode.Conflict, status.WhyNoResults);
        }

        using var results = new ResultFolder(folder);
        status = await FetchIntoAsync(status.Id, results, cancellationToken).ConfigureAwait(false);
        return status.HasResults ? status : throw new ClusterException(HttpStatusCode.Conflict, status.WhyNoResults);
    }

    /// <summary>Closes the connections.</summary>
    public void Dispose() => (transport as IDisposable)?.Dispose();

    internal Task<JobStatus> SubmitPackageAsync(JobPackage package, string? idempotencyKey, CancellationToken cancel)
    {
        var key = idempotencyKey ?? Guid.NewGuid().ToString("N");
        var document = InputFile.FromBytes(ResultFolder.JobName, package.Saved);
        return PersistAsync(() => transport.SubmitAsync([document, .. package.Inputs], key, cancel), cancel);
    }

    /// <summary>Waits for the job again if the cluster finds its results damaged, and so may return one that has none.</summary>
    internal async Task<JobStatus> FetchIntoAsync(string id, ResultFolder results, CancellationToken cancel)
    {
        var fetched = new Dictionary<string, FileDetail?>();
        try
        {
            while (true)
            {
                var status = await PersistAsync(() => DownloadAsync(id, results, fetched, cancel), cancel).ConfigureAwait(false);
                if (status.IsFinished)
                {
                    return status.HasResults ? status with { Warnings = [.. status.Warnings, .. results.Commit()] } : status;
                }

                await WaitAsync(id, cancel).ConfigureAwait(false);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw results.Unwritable(error);
        }
    }

    private static InputFile Document(string json) => InputFile.FromBytes(ResultFolder.JobName, Encoding.UTF8.GetBytes(json));

    private static FileDetail? DetailOf(JobStatus status, string name) => status.FileDetails?.FirstOrDefault(file => file.Name == name);

    private async Task<Stream> OpenAsync(JobStatus status, string name, CancellationToken cancel)
    {
        var source = await transport.OpenFileAsync(status.Id, name, cancel).ConfigureAwait(false);
        return DetailOf(status, name) is { } detail
            ? new VerifiedStream(source, detail, () => ClusterException.Outage($"{name} arrived with the wrong size or SHA-256."))
            : source;
    }

    /// <summary>One attempt at the files that are not yet fetched as the job's present status has them. Returns that status.</summary>
    private async Task<JobStatus> DownloadAsync(
        string id, ResultFolder results, Dictionary<string, FileDetail?> fetched, CancellationToken cancel)
    {
        var status = await transport.GetAsync(id, cancel).ConfigureAwait(false);
        if (status is { HasResults: true, Files.Count: 0 })
        {
            throw ClusterException.Outage("A node of an earlier release cannot serve this job's files.");
        }

        foreach (var name in status.Files.Where(name => !fetched.TryGetValue(name, out var detail) || detail != DetailOf(status, name)))
        {
            try
            {
                fetched.Remove(name);
                using var source = await OpenAsync(status, name, cancel).ConfigureAwait(false);
                await CopyAsync(source, results.Create(name), cancel).ConfigureAwait(false);
                fetched[name] = DetailOf(status, name);
            }
            catch (ClusterException error) when (error.Status == HttpStatusCode.NotFound)
            {
                // The job has changed since its status was read, and the next attempt learns how.
                throw ClusterException.Outage(error.Message, error);
            }
        }

        return status;
    }

    private async Task CopyAsync(Stream source, Stream file, CancellationToken cancel)
    {
        using (file)
        {
            var buffer = new byte[1 << 16];
            while (await transport.ReadAsync(source, buffer, cancel).ConfigureAwait(false) is var count and > 0)
            {
                file.Write(buffer, 0, count);
            }
        }
    }

    private async Task<T> PersistAsync<T>(Func<Task<T>> call, CancellationToken cancel)
    {
        Stopwatch? outage = null;
        var told = false;
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                var result = await call().ConfigureAwait(false);
                reached = true;
                return result;
            }
            catch (ClusterException error) when (error.IsOutage)
            {
                outage ??= Stopwatch.StartNew();
                reached |= error.IsAnswer;
                if (attempt % transport.Routes != 0)
                {
                    continue;
                }

                if (outage.Elapsed > (reached ? Patience : patience ?? FirstContact))
                {
                    throw;
                }

                if (!told && outage.Elapsed > FirstContact)
                {
                    told = true;
                    Waiting?.Invoke(error.Message);
                }
            }

            await Task.Delay(500, cancel).ConfigureAwait(false);
        }
    }
}
