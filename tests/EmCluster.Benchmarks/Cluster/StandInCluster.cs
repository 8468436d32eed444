using System.Reflection;
using EmCluster.Client;
using EmCluster.Jobs;
using EmCluster.Silo.Hosting;
using EmCluster.Silo.Storage;
using EmCluster.Testing;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace EmCluster.Benchmarks;

/// <summary>
/// Real silos in this process, with their sockets and PostgreSQL, on which a job with the title "stand-in" has blocks that do what
/// the benchmark says. All else is as in <c>serve</c>.
/// </summary>
internal sealed class StandInCluster : IDisposable
{
    public const string SmallJob = """
        { "kind": "simulate", "earth": { "layers": [ { "resistivity": 100 } ] }, "frequencies": [1, 10, 100],
          "sources": [ { "name": "p", "type": "plane-wave" } ], "receivers": [ { "name": "s", "x": 0, "y": 0 } ] }
        """;

    private const string Title = "stand-in";

    private readonly List<WebApplication> nodes = [];

    public StandInCluster(int silos, int threads)
    {
        for (var i = 0; i < silos; i++)
        {
            var settings = new NodeSettings
            {
                // Few enough for PostgreSQL's default of 100 connections.
                Jobs = new() { Database = $"{Postgres.Connection};Maximum Pool Size=6", Threads = threads },
                Urls = [ListeningUrl.Parse("http://127.0.0.1:0")!],
                SiloPort = FreePort.Next(),
                ProbeInterval = TimeSpan.FromSeconds(15),
                LogLevel = LogLevel.Error,
            };
            nodes.Add(ServerNode.Build(settings, services => services.AddSingleton(Substituting)));
            nodes[^1].StartAsync().Wait();
        }

        Client = JobClient.OverHttp([new(nodes[0].Urls.First())]);
    }

    public static string StandInJob => $$"""{ "title": "{{Title}}", {{SmallJob[1..]}}""";

    public PostgresProcess Postgres { get; } = new();

    public JobClient Client { get; }

    /// <summary>The stand-in's number of blocks, and what each does.</summary>
    public (int Count, Action<CancellationToken> Work) Blocks { get; set; }

    public void Dispose()
    {
        Client.Dispose();
        Task.WaitAll(nodes.Select(node => node.StopAsync()));
        nodes.ForEach(node => node.DisposeAsync().AsTask().Wait());
        Postgres.Dispose();
    }

    private IJobStore Substituting(IServiceProvider services)
    {
        var store = DispatchProxy.Create<IJobStore, Substitution>();
        ((Substitution)store).Store = services.GetRequiredService<ServerStorage>().ForJobs;
        ((Substitution)store).StandIn = () => new StandIn(Blocks.Count, Blocks.Work);
        return store;
    }

#pragma warning disable CA1852 // DispatchProxy derives from it.
    internal class Substitution : DispatchProxy
#pragma warning restore CA1852
    {
        public IJobStore? Store { get; set; }

        public Func<Job>? StandIn { get; set; }

        protected override object? Invoke(MethodInfo? targetMethod, object?[]? args)
        {
            var result = targetMethod!.Invoke(Store, BindingFlags.DoNotWrapExceptions, null, args, null);
            return result is JobDefinition { Title: Title } definition ? definition with { Job = StandIn!() } : result;
        }
    }

    /// <summary>Each block leaves a piece of a few numbers, and the end reads them all.</summary>
    private sealed class StandIn(int blocks, Action<CancellationToken> work) : Job
    {
        public override IReadOnlyList<string> Description => [];

        public override Round FirstRound() => Round.OfItems(blocks);

        public override byte[] Compute(Round round, int group, int block, IPieces earlier, CancellationToken cancel)
        {
            work(cancel);
            return new byte[32];
        }

        public override JobOutcome Write(Round last, IPieces pieces, IResultFiles files, CancellationToken cancel)
        {
            var bytes = Enumerable.Range(0, blocks).Sum(group => (long)pieces.Read(0, group).Length);
            return new Outcome { Warnings = [], Flagged = false, Summary = new() { ["bytes"] = bytes } };
        }

        private sealed record Outcome : JobOutcome;
    }
}
