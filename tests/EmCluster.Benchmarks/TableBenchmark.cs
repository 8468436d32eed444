using System.Text;
using EmCluster.Formats;
using EmCluster.Jobs;
using EmCluster.Jobs.Simulate;
using EmCluster.Simulations;

namespace EmCluster.Benchmarks;

/// <summary>Reading a large job and formatting its tables, apart from the solver and the disk.</summary>
internal sealed class TableBenchmark : Benchmark
{
    private const int Receivers = 50_000;

    public override string Name => "tables";

    public override IEnumerable<Figure> Run()
    {
        var receivers = Enumerable.Range(0, Receivers)
            .Select(i => $$"""{"name": "r{{i}}", "x": {{i % 250 * 20.5}}, "y": {{3000 + i / 250 * 20}}}""");
        var file = InputFile.FromBytes("job.json", Encoding.UTF8.GetBytes($$"""
            { "kind": "simulate", "earth": { "layers": [{ "resistivity": 100 }] }, "frequencies": [1, 90.5],
              "sources": [{ "name": "tx", "type": "wire", "points": [[-750, 0], [750, 0]] }],
              "receivers": [{{string.Join(',', receivers)}}] }
            """));
        yield return new($"read and check a job that lists {Receivers:n0} receivers", $"{1000 * WarmCpuSeconds(() => Read(file)):0} ms");

        var simulation = Read(file);
        var (fields, files) = (Simulator.Run(simulation).Fields, new CountingFiles());
        var seconds = WarmCpuSeconds(() =>
        {
            files.Bytes = 0;
            using var tables = new ResultTables(simulation, null, fields, files);
            tables.Write(new(simulation), new(simulation.Survey), CancellationToken.None);
        });
        yield return new("write the field and sounding tables, one thread", $"{files.Bytes / seconds / 1e6:0} MB/s", "200 MB/s");
    }

    private static Simulation Read(InputFile file) => ((SimulateJob)JobPackage.FromUploads(file, []).Job).Simulation;

    private sealed class CountingFiles : IResultFiles
    {
        public long Bytes { get; set; }

        public Stream Create(string name) => new Sink(this);

        private sealed class Sink(CountingFiles files) : MemoryStream
        {
            public override void Write(byte[] buffer, int offset, int count) => files.Bytes += count;
        }
    }
}
