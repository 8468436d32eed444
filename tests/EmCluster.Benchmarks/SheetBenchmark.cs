using System.Diagnostics;
using EmCluster.Sheets;
using EmCluster.Surveys;

namespace EmCluster.Benchmarks;

/// <summary>A coast of contrast 1,000 with every cell of its grid kept, and the same in nested scales.</summary>
internal sealed class SheetBenchmark : Benchmark
{
    private const double Tolerance = 0.01;

    public override string Name => "sheet";

    public override IEnumerable<Figure> Run()
    {
        Solve(64, 0, new(0));
        var (across, along) = (Solve(512, 0, Whole(512)), Solve(512, 90, Whole(512)));
        yield return new("512 × 512 sheet, E across the coast", Describe(across), "20 s");
        yield return new("512 × 512 sheet, E along the coast", Describe(along), "20 s");
        yield return new("peak memory", $"{Process.GetCurrentProcess().PeakWorkingSet64 / 1e6:0} MB", "1000 MB");

        var nested = Solve(512, 0, new(1));
        var gap = across.Solution.Fields.Zip(nested.Solution.Fields)
            .Max(pair => FieldSize.Of(pair.First.Value - pair.Second.Value).RelativeTo(FieldSize.Of(pair.First.Value)));
        yield return new("nested scales, against the whole grid", $"{100 * gap:0.0#} %", "2 %");
        yield return new("nested scales, share of the cost", $"{nested.Seconds / across.Seconds:0.000}: {Describe(nested)}", "0.1");

        var large = Solve(1024, 0, Whole(1024));
        yield return new("1024 × 1024 over 512 × 512", $"{large.Seconds / across.Seconds:0.0}: {Describe(large)}", "6");
    }

    private static Fineness Whole(int cells) => new(0, Coast.Width / cells);

    private static string Describe((SheetSolution Solution, double Seconds) run) =>
        $"{run.Seconds:0.00} s, {run.Solution.NodesX} × {run.Solution.NodesY} nodes, {run.Solution.Products} products";

    private static (SheetSolution Solution, double Seconds) Solve(int cells, double azimuth, Fineness fineness)
    {
        var (earth, wave) = (Coast.Earth(cells), new PlaneWave("wave", azimuth));
        Reading[] readings = [.. Coast.Stations(cells).Select(receiver => new Reading(wave, receiver))];
        SheetMap.Of(earth.Sheet!);
        GC.Collect();
        var start = Environment.CpuUsage.TotalTime;
        var solution = new SheetSolver(earth, readings, Coast.Frequency, Tolerance, CancellationToken.None).Solve(fineness)!;
        return (solution, (Environment.CpuUsage.TotalTime - start).TotalSeconds);
    }
}
