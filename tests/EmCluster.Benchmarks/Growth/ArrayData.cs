using MathNet.Numerics.Distributions;

namespace EmCluster.Benchmarks.Growth;

/// <summary>Jobs for a magnetometer array over a line current 12 km deep, with their simulated data.</summary>
internal static class ArrayData
{
    private const double Length = 80_000, Depth = 12_000;

    public static string Transfer(Dictionary<string, int> sizes, string folder)
    {
        var random = new Random(1);
        var normal = Enumerable.Range(0, sizes["samples"]).Select(_ => (X: Noise(random), Y: Noise(random))).ToArray();
        var entries = Enumerable.Range(0, sizes["stations"]).Select(station =>
        {
            var x = Length * station / (sizes["stations"] - 1);
            var (bx, bz) = Anomaly(x);
            File.WriteAllLines(
                Path.Combine(folder, $"s{station}.csv"),
                normal.Select((b, time) => $"{time},{b.X * (1 + bx):f2},{b.Y:f2},{b.X * bz + 0.1 * Noise(random):f2}")
                    .Prepend("time,bx,by,bz"));
            return $$"""{ "file": "s{{station}}.csv", "x": {{x}}, "y": 0 }""";
        });
        return $$"""
            { "kind": "gds-transfer", "data": [ {{string.Join(", ", entries)}} ], "reference": "s0",
              "periods": { "from": 10, "to": 1000, "count": {{sizes["periods"]}} } }
            """;
    }

    public static string Currents(Dictionary<string, int> sizes, string folder)
    {
        var random = new Random(1);
        var rows =
            from period in Enumerable.Range(1, sizes["periods"])
            from station in Enumerable.Range(0, sizes["stations"])
            let x = Length * station / (sizes["stations"] - 1)
            let b = Anomaly(x)
            let parts = new[] { b.X, b.X / 2, b.Z, b.Z / 2 }.Select(part => part + 0.01 * Noise(random))
            select $"A,{60 * period},{x},{string.Join(',', parts)},0.01,0.01";
        File.WriteAllLines(
            Path.Combine(folder, "profiles.csv"), rows.Prepend("profile,period,x,bx_re,bx_im,bz_re,bz_im,bx_error,bz_error"));
        return $$"""
            { "kind": "gds-currents", "data": "profiles.csv",
              "region": { "x": [0, {{Length}}], "z": [0, 40000], "cells": [32, {{sizes["layers"]}}] } }
            """;
    }

    private static double Noise(Random random) => Normal.Sample(random, 0, 1);

    private static (double X, double Z) Anomaly(double x)
    {
        var offset = (x - 0.4 * Length) / Depth;
        return (-1 / (1 + offset * offset), -offset / (1 + offset * offset));
    }
}
