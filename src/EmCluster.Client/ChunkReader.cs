namespace EmCluster.Client;

/// <summary>Reads a stretch of what a <see cref="ChunkWriter"/> stored, one chunk at a time.</summary>
internal sealed class ChunkReader(Func<int, Task<byte[]>> fetch, long start, long length) : Stream
{
    private readonly Func<int, Task<byte[]>> chunks = KeepingLast(fetch);

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => length;

    public override long Position { get; set; }

    private int Number => (int)((start + Position) / ChunkWriter.ChunkBytes);

    /// <summary>Fetches a chunk only once for as long as it is the one asked for.</summary>
    public static Func<int, Task<byte[]>> KeepingLast(Func<int, Task<byte[]>> fetch)
    {
        Tuple<int, Task<byte[]>>? last = null;
        return number => last is var (kept, chunk) && kept == number && chunk.IsCompletedSuccessfully
            ? chunk
            : (last = new(number, fetch(number))).Item2;
    }

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        Position >= length ? 0 : Copy(await chunks(Number).WaitAsync(cancellationToken).ConfigureAwait(false), buffer.Span);

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        ReadAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override int Read(Span<byte> buffer) => Position >= length ? 0 : Copy(chunks(Number).GetAwaiter().GetResult(), buffer);

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => length };

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    private int Copy(byte[] chunk, Span<byte> buffer)
    {
        var from = (int)((start + Position) % ChunkWriter.ChunkBytes);
        if (from >= chunk.Length)
        {
            throw new EndOfStreamException("A stored file is shorter than its record says.");
        }

        var count = (int)Math.Min(Math.Min(buffer.Length, chunk.Length - from), length - Position);
        chunk.AsSpan(from, count).CopyTo(buffer);
        Position += count;
        return count;
    }
}
