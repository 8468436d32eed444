using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace EmCluster.Silo.Storage;

/// <summary>
/// One job's finished work, appended to a file. Nothing waits for the disk: each entry has a checksum, and on opening, whatever
/// follows the last sound entry is cut off.
/// </summary>
internal sealed class CheckpointFile : IDisposable
{
    private const int LongestLabel = 256;
    private static readonly int HeadLength = Unsafe.SizeOf<Head>();

    private readonly SafeFileHandle file;
    private readonly Dictionary<Slot, (long Offset, int Length)> entries = [];
    private readonly Lock appending = new();
    private long end;

    /// <summary>Opens the file, and keeps what it holds if that was written under the same <paramref name="identity"/>.</summary>
    public CheckpointFile(string path, string identity)
    {
        file = File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite);
        var label = Encoding.UTF8.GetBytes(identity + "\n");
        end = label.Length;
        if (ReadAt(0, label.Length).AsSpan().SequenceEqual(label))
        {
            Recover();
            RandomAccess.SetLength(file, end);
        }
        else
        {
            Displaced = Encoding.UTF8.GetString(ReadAt(0, LongestLabel)).Split('\n') is [var other, _, ..] ? other : null;

            // Not on a new file: ext4 starts writing out, when it is closed, any file that was cut to nothing.
            if (RandomAccess.GetLength(file) > 0)
            {
                RandomAccess.SetLength(file, 0);
            }

            RandomAccess.Write(file, label, 0);
        }
    }

    /// <summary>The identity of the work that the file held, if that was another and so has been dropped.</summary>
    public string? Displaced { get; }

    public IReadOnlyList<Slot> Slots
    {
        get
        {
            lock (entries)
            {
                return [.. entries.Keys];
            }
        }
    }

    public void Append(Slot slot, byte[] bytes)
    {
        var head = new Head(slot, bytes.Length, Checksum(slot, bytes));
        lock (appending)
        {
            RandomAccess.Write(file, MemoryMarshal.AsBytes(new ReadOnlySpan<Head>(in head)), end);
            RandomAccess.Write(file, bytes, end + HeadLength);
            Index(head);
        }
    }

    public byte[] Read(Slot slot)
    {
        (long Offset, int Length) entry;
        lock (entries)
        {
            entry = entries[slot];
        }

        return ReadAt(entry.Offset, entry.Length);
    }

    public void Dispose() => file.Dispose();

    private static uint Checksum(Slot slot, ReadOnlySpan<byte> bytes) =>
        BitOperations.Crc32C(BitOperations.Crc32C(Crc.Of(bytes), (uint)slot.Round), (ulong)(uint)slot.Group << 32 | (uint)slot.Block);

    private void Recover()
    {
        var length = RandomAccess.GetLength(file);
        while (end + HeadLength <= length)
        {
            var head = MemoryMarshal.Read<Head>(ReadAt(end, HeadLength));
            if (head.Length < 0 || end + HeadLength + head.Length > length
                || Checksum(head.Slot, ReadAt(end + HeadLength, head.Length)) != head.Checksum)
            {
                return;
            }

            Index(head);
        }
    }

    private void Index(Head head)
    {
        lock (entries)
        {
            entries[head.Slot] = (end + HeadLength, head.Length);
        }

        end += HeadLength + head.Length;
    }

    /// <summary>Fewer bytes if the file ends first.</summary>
    private byte[] ReadAt(long offset, int length)
    {
        var bytes = GC.AllocateUninitializedArray<byte>(length);
        var filled = 0;
        while (filled < length && RandomAccess.Read(file, bytes.AsSpan(filled), offset + filled) is var count and > 0)
        {
            filled += count;
        }

        return filled == length ? bytes : bytes[..filled];
    }

    private readonly record struct Head(Slot Slot, int Length, uint Checksum);
}
