using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EmCluster.Silo.Storage;

/// <summary>The checksum of all stored bytes, made of CRC-32C sums. It belongs to the stored format.</summary>
internal static class Crc
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static uint Of(ReadOnlySpan<byte> bytes)
    {
        // Four sums, so that none waits for the one before.
        var (a, b, c, d) = (~0u, ~1u, ~2u, ~(uint)bytes.Length);
        for (var words = MemoryMarshal.Cast<byte, ulong>(bytes); words.Length >= 4; words = words[4..])
        {
            a = BitOperations.Crc32C(a, words[0]);
            b = BitOperations.Crc32C(b, words[1]);
            c = BitOperations.Crc32C(c, words[2]);
            d = BitOperations.Crc32C(d, words[3]);
        }

        var sum = BitOperations.Crc32C(BitOperations.Crc32C(~0u, (ulong)a << 32 | b), (ulong)c << 32 | d);
        foreach (var rest in bytes[(bytes.Length & ~31)..])
        {
            sum = BitOperations.Crc32C(sum, rest);
        }

        return sum;
    }
}
