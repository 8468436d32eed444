using System.Security.Cryptography;

namespace EmCluster.Client;

/// <summary>
/// Reads a result file, and throws in place of giving its last bytes unless it has the stated size and hash. After a seek, as for
/// a range, only the size can be checked.
/// </summary>
internal sealed class VerifiedStream(Stream source, FileDetail expected, Func<Exception> mismatch) : Stream
{
    private readonly IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private long position;
    private long hashed;

    public override bool CanRead => true;

    public override bool CanSeek => source.CanSeek;

    public override bool CanWrite => false;

    public override long Length => expected.Bytes;

    public override long Position { get => position; set => Seek(value, SeekOrigin.Begin); }

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        var count = await source.ReadAsync(buffer, cancellationToken).ConfigureAwait(false);
        return buffer.IsEmpty ? 0 : Check(buffer.Span[..count]);
    }

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        ReadAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override int Read(Span<byte> buffer) => buffer.IsEmpty ? 0 : Check(buffer[..source.Read(buffer)]);

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) => position = source.Seek(offset, origin);

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        source.Dispose();
        hash.Dispose();
        base.Dispose(disposing);
    }

    private int Check(ReadOnlySpan<byte> bytes)
    {
        if (hashed == position)
        {
            hash.AppendData(bytes);
            hashed += bytes.Length;
        }

        position += bytes.Length;
        var wrongSize = bytes.IsEmpty ? position < expected.Bytes : position > expected.Bytes;
        var wrongHash = hashed == expected.Bytes && Convert.ToHexStringLower(hash.GetCurrentHash()) != expected.Sha256;
        return wrongSize || wrongHash ? throw mismatch() : bytes.Length;
    }
}
