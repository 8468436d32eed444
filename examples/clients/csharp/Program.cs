// Runs a job on the cluster that EMCLUSTER_SERVER names: dotnet run --project examples/clients/csharp -- JOB.json DIR
using EmCluster.Client;

var servers = (Environment.GetEnvironmentVariable("EMCLUSTER_SERVER") ?? "http://127.0.0.1:8080").Split(',');
using var client = JobClient.OverHttp(servers.Select(url => new Uri(url)), Environment.GetEnvironmentVariable("EMCLUSTER_API_KEY"));

var job = await client.SubmitAsync(args[0]);
await foreach (var status in client.WatchAsync(job.Id))
{
    Console.WriteLine($"{status.State} {status.Progress:P0} {status.Error?.Message}");
}

await client.FetchAsync(job.Id, args[1]);
