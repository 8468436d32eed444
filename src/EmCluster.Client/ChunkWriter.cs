namespace EmCluster.Client;

/// <summary>Cuts a stream into numbered chunks, so that no message or row holds a whole file. One is stored while the next fills.</summary>
internal sealed class ChunkWriter(Func<int, byte[], Task> store) : WriteOnlyStream
{
    /// <summary>The length of every chunk but the last. It belongs to the stored format.</summary>
    public const int ChunkBytes = 1 << 20;

    private byte[]? chunk;
    private int used;
    private Task storing = Task.CompletedTask;
    private int stored;
    private long written;

    public override long Length => written;

    public override async ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        while (!buffer.IsEmpty)
        {
            buffer = buffer[Fill(buffer.Span)..];
            await StoreIfAsync(used == ChunkBytes).ConfigureAwait(false);
        }
    }

    public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        WriteAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            buffer = buffer[Fill(buffer)..];
            StoreIfAsync(used == ChunkBytes).GetAwaiter().GetResult();
        }
    }

    /// <summary>Stores the last chunk, and waits for it.</summary>
    public async Task CompleteAsync()
    {
        await StoreIfAsync(used > 0).ConfigureAwait(false);
        await storing.ConfigureAwait(false);
    }

    protected override void Dispose(bool disposing)
    {
        CompleteAsync().GetAwaiter().GetResult();
        base.Dispose(disposing);
    }

    private int Fill(ReadOnlySpan<byte> bytes)
    {
        chunk ??= GC.AllocateUninitializedArray<byte>(ChunkBytes);
        var count = Math.Min(bytes.Length, ChunkBytes - used);
        bytes[..count].CopyTo(chunk.AsSpan(used));
        used += count;
        written += count;
        return count;
    }

    private async Task StoreIfAsync(bool due)
    {
        if (due)
        {
            await storing.ConfigureAwait(false);
            storing = store(stored++, used == ChunkBytes ? chunk! : chunk![..used]);
            chunk = null;
            used = 0;
        }
    }
}
