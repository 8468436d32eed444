using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace EmCluster.Benchmarks;

/// <summary>What the figures were measured on, and how.</summary>
internal static class Machine
{
    public static string Method => $"""
        Measured on {Environment.ProcessorCount} cores of {Processor} with {VectorBits}-bit vectors,
        under {RuntimeInformation.OSDescription} and {RuntimeInformation.FrameworkDescription}.
        Each benchmark has a process of its own, and runs its peer just before or after itself.
        Times are the least CPU time of a few runs on one thread, warm, unless they say cold; cold ones are by the wall clock.
        """;

    private static int VectorBits =>
        Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : Vector128.IsHardwareAccelerated ? 128 : 64;

    private static string Processor =>
        (File.Exists("/proc/cpuinfo") ? File.ReadLines("/proc/cpuinfo") : [])
        .FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))?.Split(": ")[^1]
        ?? $"{RuntimeInformation.ProcessArchitecture}";
}
