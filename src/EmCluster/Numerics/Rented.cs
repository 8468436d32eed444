using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EmCluster.Numerics;

/// <summary>
/// Scratch memory from the shared pool, not cleared. Fresh pages cost as much as the arithmetic, and a vector that straddles two
/// cache lines takes twice as long, so it starts on a line. The collector seldom moves it, and then only speed is lost.
/// </summary>
internal readonly struct Rented<T> : IDisposable
    where T : unmanaged
{
    private const int CacheLine = 64;

    private readonly byte[]? bytes;
    private readonly int start;

    public Rented(int length)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        var size = (long)length * Unsafe.SizeOf<T>() + CacheLine;
        bytes = size <= Array.MaxLength
            ? ScratchPool.Rent((int)size)
            : throw new InsufficientMemoryException(
                $"One matrix would take {size >> 20:n0} MB, over the limit of 2 GB. Loosen the tolerance, or simplify the earth.");
        (start, Length) = ((int)(-Marshal.UnsafeAddrOfPinnedArrayElement(bytes, 0) & (CacheLine - 1)), length);
    }

    public int Length { get; }

    public Span<T> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => bytes is null ? default : MemoryMarshal.CreateSpan(ref Unsafe.As<byte, T>(ref bytes[start]), Length);
    }

    public static Rented<T> Cleared(int length)
    {
        var rented = new Rented<T>(length);
        rented.Span.Clear();
        return rented;
    }

    public void Dispose()
    {
        if (bytes is not null)
        {
            ScratchPool.Return(bytes);
        }
    }
}
