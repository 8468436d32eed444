using System.Diagnostics;
using System.Globalization;
using EmCluster.Formats;
using EmCluster.Jobs;

namespace EmCluster.Benchmarks;

/// <summary>
/// Real nodes of one thread each on PostgreSQL, against the library on one thread. It needs Linux and two idle cores.
/// The variable CLUSTER_SECONDS changes the length of the job from 22 s.
/// </summary>
internal sealed class ClusterBenchmark : Benchmark
{
    private const int WarmUpFrequencies = 10;

    public override string Name => "cluster";

    public override IEnumerable<Figure> Run()
    {
        var seconds = double.Parse(Environment.GetEnvironmentVariable("CLUSTER_SECONDS") ?? "22", CultureInfo.InvariantCulture);
        var warmUp = Ridge(WarmUpFrequencies);
        Direct(warmUp);
        var job = Ridge((int)(WarmUpFrequencies * seconds / Direct(warmUp).Cpu));
        var direct = Direct(job).Wall;

        using var cluster = new ClusterProcesses();
        cluster.AddNode();
        cluster.Run(warmUp);
        var one = cluster.Run(job);
        cluster.AddNode();

        // With both cores at work there is none to spare for optimising the new node's code, so it gets the whole job to warm up.
        cluster.Run(job);
        var two = cluster.Run(job);
        yield return new(
            $"one node against the library, which takes {direct:0.0} s", $"{100 * (one / direct - 1):+0.0;-0.0} %", "under 10 % more");
        yield return new("two nodes against one", $"{one / two:0.00} times as fast", "1.85");
    }

    /// <summary>Takes a job through its rounds and writes its tables on this thread, with no silo and no store.</summary>
    internal static (double Wall, double Cpu, int Blocks) Direct(string json)
    {
        var job = JobPackage.FromUploads(InputFile.FromBytes("job.json", System.Text.Encoding.UTF8.GetBytes(json)), []).Job;
        var (clock, cpu, memory, blocks) = (Stopwatch.StartNew(), Environment.CpuUsage.TotalTime, new InMemory(), 0);
        var round = job.FirstRound();
        for (Round? next = round; next is not null; next = job.NextRound(round, memory, default))
        {
            round = next;
            blocks += round.Blocks.Sum();
            foreach (var (group, count) in round.Blocks.Index())
            {
                var shares = Enumerable.Range(0, count).Select(block => job.Compute(round, group, block, memory, default));
                memory[(round.Number, group)] = job.Combine(round, group, [.. shares]);
            }
        }

        job.Write(round, memory, memory, default);
        return (clock.Elapsed.TotalSeconds, (Environment.CpuUsage.TotalTime - cpu).TotalSeconds, blocks);
    }

    /// <summary>The converged field of a ridge: work that is worth a cluster, in blocks of some tens of milliseconds.</summary>
    internal static string Ridge(int frequencies) => $$"""
        { "kind": "simulate", "order": "converged",
          "earth": { "layers": [ { "resistivity": 20, "thickness": 400 }, { "resistivity": 600 } ],
                     "relief": [ { "interface": 1, "shape": "gaussian", "height": 200, "x": 1500, "width": 500 } ] },
          "sources": { "name": "tx", "type": "wire", "points": [[-500, 0], [500, 0]] },
          "receivers": { "from": [0, 4000], "to": [3000, 4000], "count": 10 },
          "frequencies": { "from": 4, "to": 8, "count": {{frequencies}} } }
        """;

    private sealed class InMemory : Dictionary<(int Round, int Group), byte[]>, IPieces, IResultFiles
    {
        public byte[] Read(int round, int group) => this[(round, group)];

        public Stream Create(string name) => Stream.Null;
    }
}
