using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EmCluster.Jobs;

/// <summary>Writes and reads pieces as arrays of plain structures, which must have no padding.</summary>
internal static class Packing
{
    public static byte[] Pack(Action<BinaryWriter> write)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        write(writer);
        return stream.ToArray();
    }

    public static T Unpack<T>(byte[] piece, Func<BinaryReader, T> read)
    {
        using var reader = new BinaryReader(new MemoryStream(piece, writable: false));
        return read(reader);
    }

    public static void WriteAll<T>(this BinaryWriter writer, params ReadOnlySpan<T> values)
        where T : unmanaged
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values));
    }

    public static T[] ReadAll<T>(this BinaryReader reader)
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(reader.ReadBytes(reader.ReadInt32() * Unsafe.SizeOf<T>())).ToArray();
}
