namespace EmCluster.Client;

/// <summary>Cuts a stream into numbered chunks, so that no message or row holds a whole file. One is stored while the next fills.</summary>
internal sealed class ChunkWriter(Func<int, byte[], Task> store) : Stream
{
    /// <summary>The length of every chunk but the last. It belongs to the stored format.</summary>
    public const int ChunkBytes = 1 << 20;

    private readonly MemoryStream chunk = new();
    private Task storing = Task.CompletedTask;
    private int stored;
    private long written;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => written;

    public override long Position { get => written; set => throw new NotSupportedException(); }

    public override async ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        while (!buffer.IsEmpty)
        {
            buffer = buffer[Fill(buffer.Span)..];
            await StoreIfAsync(chunk.Length == ChunkBytes).ConfigureAwait(false);
        }
    }

    public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        WriteAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            buffer = buffer[Fill(buffer)..];
            StoreIfAsync(chunk.Length == ChunkBytes).GetAwaiter().GetResult();
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    /// <summary>Stores the last chunk, and waits for it.</summary>
    public async Task CompleteAsync()
    {
        await StoreIfAsync(chunk.Length > 0).ConfigureAwait(false);
        await storing.ConfigureAwait(false);
    }

    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (chunk.CanWrite)
        {
            using (chunk)
            {
                CompleteAsync().GetAwaiter().GetResult();
            }
        }

        base.Dispose(disposing);
    }

    private int Fill(ReadOnlySpan<byte> bytes)
    {
        var count = Math.Min(bytes.Length, ChunkBytes - (int)chunk.Length);
        chunk.Write(bytes[..count]);
        written += count;
        return count;
    }

    private async Task StoreIfAsync(bool due)
    {
        if (due)
        {
            await storing.ConfigureAwait(false);
            storing = store(stored++, chunk.ToArray());
            chunk.SetLength(0);
        }
    }
}
