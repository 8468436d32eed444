using System.Text;
using static EmCluster.Testing.Gzip;

namespace EmCluster.Cli.Tests;

/// <summary>Input past a limit is refused by a process that has far too little memory to take it in.</summary>
public sealed class LimitTests : IDisposable
{
    private const string Layers = """ "layers": [ { "resistivity": 100, "thickness": 50 }, { "resistivity": 10 } ] """;
    private const string Wave = """ "kind": "simulate", "sources": [ { "name": "p", "type": "plane-wave" } ] """;
    private const string Flat = $$""" {{Wave}}, "earth": { {{Layers}} } """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Data_files_past_their_limits_cost_no_other_file()
    {
        folder.Write("in/good.csv", "f,rho\n1,5");
        Padded("in/huge.csv", "f,rho\n1,5\n", megabytes: 501);
        Padded("in/endless.csv", "f,rho\n1,5\n", megabytes: 400);
        Padded("in/huge.edi", ">HEAD\n", megabytes: 400);
        Padded("in/huge.avg", "Freq,Z.mag\n", megabytes: 400);
        Padded("in/huge.xml", "<EM_TF>", megabytes: 400);
        Padded("in/series.bin", "no sounding", megabytes: 400);
        folder.Write("in/rows.csv", "f,rho\n" + new string('\n', 20_000_000));
        folder.Write("in/wide.avg", "Freq,Z.mag\n" + Repeat("1,", 4_000_000));
        folder.Write("in/count.edi", ">HEAD\n>FREQ //2000000000\n1 2\n");
        folder.Write("in/blocks.edi", ">HEAD\n" + Repeat(">A\n", 1_000_000));
        folder.Write("in/name.xml", $"""
            <EM_TF><Site><Id>{new string('n', 201)}</Id></Site>
            <Data><Period value="1"><Z><value name="Zxy">1 1</value></Z></Period></Data></EM_TF>
            """);
        folder.Write("in/deep.xml", "<EM_TF>" + Repeat("<a>", 1_000_000));

        var run = await RunAsync("convert", "in");
        Assert.Equal(3, run.Status);
        Assert.All(
            [
                "huge.csv: .*limit is 500 MB", "endless.csv, line 3: .*longer than 10 MB", "huge.edi: .*limit is 10 MB",
                "huge.avg: .*limit is 100 MB", "huge.xml: .*limit is 10 MB", "series.bin was passed over", "rows.csv: .*20,000,000 lines",
                "count.edi.*promises", "blocks.edi: .*20000 blocks", "name.xml: .*200 characters", "deep.xml: .*deeper than 32",
                "wide.avg, line 2: .*10,000 characters",
            ],
            words => Assert.Matches(words, run.Errors));
    }

    [Theory]
    [InlineData($$"""{ {{Flat}}, "frequencies": [1], "receivers": { "from": [0, 0], "to": [1e6, 0], "spacing": 0.01 } }""", "2,000,000")]
    [InlineData($$"""
        { {{Flat}}, "frequencies": { "from": 1, "to": 9, "count": 1000 }, "receivers": { "from": [0, 0], "to": [9, 9], "count": 2000000 } }
        """, "100,000,000")]
    [InlineData("""{ "kind": "gds-currents", "data": "p.csv", "region": { "cells": [16000, 16000] } }""", "16,384")]
    public Task A_huge_count_in_a_job_is_refused_before_it_is_expanded(string job, string limit)
    {
        folder.Write("p.csv", "period,x,bz\n60,0,1\n60,900,-1");
        return AssertRefusedAsync(job, limit);
    }

    [Fact]
    public Task A_raster_is_refused_by_its_header()
    {
        Padded("g.asc", "ncols 2000000000\nnrows 2000000000\nxllcorner 0\nyllcorner 0\ncellsize 1\n", megabytes: 400);
        return AssertRefusedAsync(
            $$"""{ {{Wave}}, "earth": { {{Layers}}, "relief": [ { "interface": 1, "shape": "grid", "file": "g.asc" } ] } }""", "resample");
    }

    [Fact]
    public Task A_job_nested_without_end_is_refused() => AssertRefusedAsync(new string('[', 8 << 20), "more than 16 deep");

    [Fact]
    public async Task A_job_larger_than_its_limit_is_refused_unread()
    {
        Padded("job.json", "{", megabytes: 129);
        Assert.Contains("limit is 128 MB", (await RunAsync("check", "job.json")).Errors);
    }

    [Fact]
    public Task A_gzip_file_that_unpacks_to_ten_gigabytes_is_refused_near_its_start()
    {
        File.WriteAllBytes(folder["a.gz"], Packed("t,x,y,z\n0,1,2,3\n60,1,2,3\n"));
        var member = Packed(new string('\n', 10 << 20));
        Enumerable.Range(0, 1000).ToList().ForEach(_ => File.AppendAllBytes(folder["a.gz"], member));
        return AssertRefusedAsync("""{ "kind": "gds-transfer", "data": "a.gz" }""", "200 times its size");
    }

    private static string Repeat(string text, int count) => new StringBuilder().Insert(0, text, count).ToString();

    /// <summary>A file that goes on in zeros, which take no room on the disk.</summary>
    private void Padded(string name, string top, long megabytes)
    {
        using var file = File.OpenWrite(folder.Write(name, top));
        file.SetLength(megabytes << 20);
    }

    private async Task AssertRefusedAsync(string job, string words)
    {
        var run = await RunAsync("check", folder.Write("job.json", job));
        Assert.Contains(words, run.Errors);
        Assert.Equal(2, run.Status);
    }

    private async Task<ToolResult> RunAsync(params string[] arguments)
    {
        using var tool = new Tool(folder.Root, arguments, ("DOTNET_GCHeapHardLimit", $"{96 << 20:x}"));
        return await tool.EndAsync();
    }
}
