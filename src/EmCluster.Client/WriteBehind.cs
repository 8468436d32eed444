using System.Buffers;

namespace EmCluster.Client;

/// <summary>
/// Writes one buffer to a stream, which it owns, while the next fills. Copying into the system's cache takes half as long as
/// formatting a table does. A failure shows at a later write, or on disposal.
/// </summary>
internal sealed class WriteBehind(Stream target) : WriteOnlyStream
{
    private const int BufferBytes = 1 << 20;

    private byte[]? filling = ArrayPool<byte>.Shared.Rent(BufferBytes);
    private int used;
    private Task writing = Task.CompletedTask;

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        ObjectDisposedException.ThrowIf(filling is null, this);
        while (!buffer.IsEmpty)
        {
            var count = Math.Min(buffer.Length, filling.Length - used);
            buffer[..count].CopyTo(filling.AsSpan(used));
            buffer = buffer[count..];
            used += count;
            if (used == filling.Length)
            {
                writing.GetAwaiter().GetResult();
                var full = filling;
                (filling, used) = (ArrayPool<byte>.Shared.Rent(BufferBytes), 0);
                writing = Task.Run(() => Deliver(full, full.Length));
            }
        }
    }

    protected override void Dispose(bool disposing)
    {
        if (filling is { } last)
        {
            filling = null;
            using (target)
            {
                writing.GetAwaiter().GetResult();
                Deliver(last, used);
            }
        }

        base.Dispose(disposing);
    }

    private void Deliver(byte[] buffer, int count)
    {
        target.Write(buffer, 0, count);
        ArrayPool<byte>.Shared.Return(buffer);
    }
}
