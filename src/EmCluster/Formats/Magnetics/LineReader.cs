using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using System.Text.Unicode;

namespace EmCluster.Formats;

/// <summary>Streams the lines of a text file of any length, which may be gzipped.</summary>
internal sealed class LineReader : IDisposable
{
    public const int LongestLine = 2000;

    /// <summary>Magnetograms pack about tenfold, and a day of nothing but gaps fortyfold.</summary>
    public const int MostExpansion = 200;

    private readonly InputFile file;
    private readonly bool isPacked;
    private readonly Stream source;
    private readonly StreamReader reader;
    private readonly char[] buffer = new char[1 << 15];
    private int start, end, length;
    private long bytesUnpacked;
    private bool isExhausted;

    public LineReader(InputFile file)
    {
        (this.file, isPacked) = (file, file.ReadTop(2) is [0x1F, 0x8B]);
        var top = Top();
        if (ForeignFormats.OfBinary(file.Name, top) is { } fault)
        {
            throw fault;
        }

        var (encoding, mark) = TextDecoder.Marked(top);
        if (encoding == Encoding.UTF8 && mark == 0 && !Utf8.IsValid(top.AsSpan(0, top.AsSpan().LastIndexOfAny("\r\n"u8) + 1)))
        {
            (encoding, IsGuessed) = (file.CodePage ?? TextDecoder.Western, file.CodePage is null);
        }

        source = file.Open();
        reader = new(Unpacked(source), encoding, detectEncodingFromByteOrderMarks: true, buffer.Length);
    }

    /// <summary>Whether a code page had to be guessed.</summary>
    public bool IsGuessed { get; }

    /// <summary>The number of the current line, from 1.</summary>
    public long Number { get; private set; }

    /// <summary>The current line, without its end.</summary>
    public ReadOnlySpan<char> Line => buffer.AsSpan(start - length, length).TrimEnd("\r\n\u001A");

    public InputException Fault(string cause, string mend) => new($"{file.Name}, line {Number}", cause, mend);

    public bool Read()
    {
        if (end - start < LongestLine + 2 && !isExhausted)
        {
            Refill();
        }

        var rest = buffer.AsSpan(start..end);
        length = rest.IndexOfAny('\r', '\n') is >= 0 and var at ? at + (rest[at..].StartsWith("\r\n") ? 2 : 1) : rest.Length;
        (start, Number) = (start + length, Number + 1);
        return length <= LongestLine ? length > 0
            : throw Fault($"the line has more than {LongestLine} characters", "Give a text file with one sample to a line");
    }

    public void Dispose() => reader.Dispose();

    private Stream Unpacked(Stream stream) => isPacked ? new GZipStream(stream, CompressionMode.Decompress) : stream;

    private byte[] Top()
    {
        using var stream = Unpacked(file.Open());
        var top = new byte[8 * LongestLine];
        return top[..Unpacking(() => stream.ReadAtLeast(top, top.Length, throwOnEndOfStream: false))];
    }

    private void Refill()
    {
        Array.Copy(buffer, start, buffer, 0, end - start);
        (start, end) = (0, end - start);
        var count = Unpacking(() => reader.ReadBlock(buffer, end, buffer.Length - end));
        (end, isExhausted) = (end + count, end + count < buffer.Length);
        if (isPacked)
        {
            CheckPacking(buffer.AsSpan(end - count, count));
        }
    }

    private void CheckPacking(ReadOnlySpan<char> fresh)
    {
        bytesUnpacked += reader.CurrentEncoding.GetByteCount(fresh);
        if (bytesUnpacked > MostExpansion * source.Position + (1 << 20))
        {
            throw new InputException(
                file.Name, $"it unpacks to more than {MostExpansion} times its size", "If it is sound, unpack it first");
        }

        // GZipStream takes a cut for the end. A whole file ends with the length of its last member, a cut one with any number.
        if (isExhausted && LastNumber() > bytesUnpacked + reader.CurrentEncoding.Preamble.Length)
        {
            throw new InputException(file.Name, "its gzip data are cut short", "Fetch or pack it again");
        }
    }

    private uint LastNumber()
    {
        Span<byte> last = stackalloc byte[sizeof(uint)];
        source.Position = Math.Max(0, file.Length - last.Length);
        return source.ReadAtLeast(last, last.Length, throwOnEndOfStream: false) < last.Length
            ? uint.MaxValue
            : BinaryPrimitives.ReadUInt32LittleEndian(last);
    }

    private int Unpacking(Func<int> read)
    {
        try
        {
            return read();
        }
        catch (InvalidDataException error)
        {
            throw new InputException(file.Name, "its gzip data are damaged", "Fetch or pack it again", error);
        }
    }
}
