using System.Buffers;

namespace EmCluster.Numerics;

/// <summary>The arrays behind <see cref="Rented{T}"/>. The large ones can be let go, which the shared pool takes minutes over.</summary>
internal static class ScratchPool
{
    private const int LargestShared = 1 << 18;

    private static volatile ArrayPool<byte> large = NewPool();

    public static byte[] Rent(int bytes) => PoolFor(bytes).Rent(bytes);

    public static void Return(byte[] array) => PoolFor(array.Length).Return(array);

    /// <summary>Leaves the large arrays that are not in use to the collector.</summary>
    public static void Release() => large = NewPool();

    private static ArrayPool<byte> PoolFor(int bytes) => bytes <= LargestShared ? ArrayPool<byte>.Shared : large;

    // As many of a size as the shared pool keeps.
    private static ArrayPool<byte> NewPool() => ArrayPool<byte>.Create(1 << 30, maxArraysPerBucket: 32 * Environment.ProcessorCount);
}
