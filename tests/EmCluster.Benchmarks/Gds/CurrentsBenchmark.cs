using System.Text;
using System.Text.Json.Nodes;
using EmCluster.Formats;
using EmCluster.Gds;
using EmCluster.Jobs;
using MathNet.Numerics.Statistics;

namespace EmCluster.Benchmarks.Gds;

/// <summary>
/// 500 profiles × 10 periods of 21 stations over 32 × 32 cells, as a job's work items, against the same method in SciPy with HiGHS.
/// Our time includes the line currents, which the peer leaves out.
/// </summary>
internal sealed class CurrentsBenchmark : Benchmark
{
    private const int Profiles = 500, Periods = 10, PeerSets = 30;

    private const string Document = """
        { "kind": "gds-currents", "data": "profiles.csv", "region": { "x": [0, 80000], "z": [0, 40000], "cells": [32, 32] } }
        """;

    public override string Name => "gds-currents";

    public override bool IsHeadline => true;

    public override IEnumerable<Figure> Run()
    {
        var sets = Sets();
        var job = JobPackage.FromUploads(InputFile.FromBytes("job.json", Encoding.UTF8.GetBytes(Document)), [Table(sets)]).Job;
        var round = job.FirstRound();
        var seconds = WarmCpuSeconds(
            () => Enumerable.Range(0, round.Blocks.Length).ToList()
                .ForEach(item => job.Compute(round, item, 0, null!, CancellationToken.None)),
            repeats: 1);
        yield return new($"{sets.Count:n0} GDS sets, one thread", $"{seconds:0.0} s, {1000 * seconds / sets.Count:0.00} ms a set");

        var sample = sets.Where((_, k) => k % (sets.Count / PeerSets + 1) == 0).ToList();
        if (RunPeer(sample) is not { } peer)
        {
            yield break;
        }

        var (theirs, imager) = ((double)peer["secondsPerSet"]!, new CurrentImager(new() { Region = new(0, 80_000, 0, 40_000, 32, 32) }));
        yield return new(
            $"against SciPy with HiGHS, {1000 * theirs:0} ms a set on {sample.Count} of them",
            $"{theirs * sets.Count / seconds:0} times",
            "50 times");
        var images = sample.ConvertAll(set => imager.Invert(set.Profile));
        var gap =
            images.Zip(peer["totals"]!.AsArray(), (image, total) => Math.Abs(image.Currents.Sum(i => i.Magnitude) / (double)total! - 1));
        yield return new("largest relative difference from the peer in the summed current", $"{gap.Max():0.0e0}");
        var misses = sample.Zip(images, (set, image) => Conductor.Miss([set.Conductor], image.Peaks.Select(peak => (peak.X, peak.Z))));
        yield return new("median error in the position of those sets' peaks", $"{misses.Median() / 1000:0.00} km");
    }

    private static List<(Conductor Conductor, MagneticProfile Profile)> Sets()
    {
        var random = new Random(5000);
        return [.. from _ in Enumerable.Range(0, Profiles)
                   let place = new Conductor(20_000 + 40_000 * random.NextDouble(), 8000 + 12_000 * random.NextDouble())
                   from period in Enumerable.Range(0, Periods)
                   let conductor = place with { Phase = 360 * random.NextDouble() }
                   select (conductor, Conductor.Profile(Conductor.Stations, 0.02, random, conductor))];
    }

    private static InputFile Table(List<(Conductor Conductor, MagneticProfile Profile)> sets)
    {
        var stream = new MemoryStream();
        using (var table = new TableWriter(stream, "profile,period,x,bx_re,bx_im,bz_re,bz_im,bx_error,bz_error".Split(',')))
        {
            foreach (var (k, station) in sets.SelectMany((set, k) => set.Profile.Stations.Select(station => (k, station))))
            {
                table.Text($"P{k / Periods}").Number(300 * Math.Pow(48, k % Periods / (Periods - 1.0))).Number(station.X)
                    .Parts(station.Bx!.Value).Parts(station.Bz!.Value).Number(station.Bx.Error).Number(station.Bz.Error).EndRow();
            }
        }

        return InputFile.FromBytes("profiles.csv", stream.ToArray());
    }

    private static JsonNode? RunPeer(List<(Conductor Conductor, MagneticProfile Profile)> sample)
    {
        var path = Path.GetTempFileName();
        try
        {
            File.WriteAllBytes(path, Table(sample).ReadAll(long.MaxValue));
            return Peer(Path.Combine(AppContext.BaseDirectory, "Gds", "scipy_currents.py"), path);
        }
        finally
        {
            File.Delete(path);
        }
    }
}
