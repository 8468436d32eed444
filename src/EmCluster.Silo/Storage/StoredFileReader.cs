using EmCluster.Client;
using EmCluster.Silo.Storage.Objects;

namespace EmCluster.Silo.Storage;

/// <summary>Reads a stored file's chunks in order, fetching a few ahead. Every chunk is checked as it comes.</summary>
internal sealed class StoredFileReader : Stream
{
    /// <summary>Enough to hide the delay of a remote store.</summary>
    private const int ChunksAhead = 4;

    private readonly List<Chunk> chunks = [];
    private readonly List<long> starts = [];
    private readonly Dictionary<int, Task<byte[]?>> fetching = [];
    private readonly IObjectStore objects;
    private readonly Func<Exception> lost;
    private readonly CancellationToken cancel;

    public StoredFileReader(IObjectStore objects, string job, StoredFile file, Func<Exception> lost, CancellationToken cancel)
    {
        this.objects = objects;
        this.lost = lost;
        this.cancel = cancel;
        foreach (var part in file.Parts)
        {
            for (long offset = part.Skip; offset < part.Length;)
            {
                var (number, skip) = Math.DivRem(offset, ChunkWriter.ChunkBytes);
                var end = Math.Min(part.Length, (number + 1) * ChunkWriter.ChunkBytes);
                chunks.Add(new(new(job, part.File, (int)number), (int)skip, (int)(end - offset)));
                starts.Add(Length);
                Length += end - offset;
                offset = end;
            }
        }
    }

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length { get; }

    public override long Position { get; set; }

    private int Current => starts.BinarySearch(Position) is var found && found >= 0 ? found : ~found - 1;

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        Position >= Length ? 0 : Copy(await Fetch().WaitAsync(cancellationToken).ConfigureAwait(false), buffer.Span);

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        ReadAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override int Read(Span<byte> buffer) => Position >= Length ? 0 : Copy(Fetch().GetAwaiter().GetResult(), buffer);

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => Length };

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    private Task<byte[]?> Fetch()
    {
        var current = Current;

        // A reader that has come from the chunk before will probably go on.
        var ahead = fetching.Remove(current - 1) ? ChunksAhead : 0;
        for (var next = current; next <= current + ahead && next < chunks.Count; next++)
        {
            if (!fetching.ContainsKey(next))
            {
                fetching[next] = objects.GetAsync(chunks[next].Key, cancel);
                fetching[next].Ignore();
            }
        }

        return fetching[current];
    }

    private int Copy(byte[]? bytes, Span<byte> buffer)
    {
        var current = Current;
        var chunk = chunks[current];
        if (bytes?.Length != chunk.Skip + chunk.Length)
        {
            throw lost();
        }

        var rest = bytes.AsSpan(chunk.Skip + (int)(Position - starts[current]));
        var count = Math.Min(rest.Length, buffer.Length);
        rest[..count].CopyTo(buffer);
        Position += count;
        return count;
    }

    private sealed record Chunk(ObjectKey Key, int Skip, int Length);
}
