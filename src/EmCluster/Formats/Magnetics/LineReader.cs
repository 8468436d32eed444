using System.IO.Compression;
using System.Text;

namespace EmCluster.Formats;

/// <summary>Streams the lines of a text file of any length, which may be gzipped.</summary>
internal sealed class LineReader : IDisposable
{
    public const int LongestLine = 2000;

    /// <summary>Magnetograms pack about tenfold, and a day of nothing but gaps fortyfold.</summary>
    public const int MostExpansion = 200;

    private readonly InputFile file;
    private readonly StreamReader reader;
    private readonly char[] buffer = new char[1 << 15];
    private int start, end, length;
    private long charactersRead;
    private bool isExhausted;

    public LineReader(InputFile file)
    {
        this.file = file;
        var isPacked = Head(isPacked: false) is [0x1F, 0x8B, ..];
        var encoding = Head(isPacked) switch
        {
            [(byte)'P', (byte)'K', 3, 4] or [0xD0, 0xCF, 0x11, 0xE0] =>
                throw new InputException(file.Name, "it is a workbook or a zip archive", "Save the sheet as CSV, or unpack the archive"),
            [not 0, 0, _, 0] => Encoding.Unicode,
            [0, not 0, 0, _] => Encoding.BigEndianUnicode,
            _ => Encoding.UTF8,
        };
        reader = new(Open(isPacked), encoding, detectEncodingFromByteOrderMarks: true, buffer.Length);
    }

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

    private Stream Open(bool isPacked) => isPacked ? new GZipStream(file.Open(), CompressionMode.Decompress) : file.Open();

    private byte[] Head(bool isPacked)
    {
        using var stream = Open(isPacked);
        var head = new byte[4];
        return head[..Unpacking(() => stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false))];
    }

    private void Refill()
    {
        Array.Copy(buffer, start, buffer, 0, end - start);
        (start, end) = (0, end - start);
        var count = Unpacking(() => reader.ReadBlock(buffer, end, buffer.Length - end));
        (end, charactersRead) = (end + count, charactersRead + count);
        isExhausted = end < buffer.Length;
        if (charactersRead > MostExpansion * file.Length + (1 << 20))
        {
            throw new InputException(
                file.Name, $"it unpacks to more than {MostExpansion} times its size", "If it is sound, unpack it first");
        }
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
