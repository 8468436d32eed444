using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace EmCluster.Formats;

/// <summary>Turns a file's bytes into text, whichever way it was saved.</summary>
internal static class TextDecoder
{
    /// <summary>Follows a byte-order mark; without one, tries UTF-16 by its zero bytes, then UTF-8, then Windows-1252.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes) => Decode(bytes, out _);

    /// <summary>The text, and whether a code page had to be guessed for it.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes, out bool guessed)
    {
        var (encoding, mark) = bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (Encoding.UTF8, 3),
            [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            [not 0, 0, _, 0, ..] => (Encoding.Unicode, 0),
            [0, not 0, 0, ..] => (Encoding.BigEndianUnicode, 0),
            _ => (Encoding.UTF8, 0),
        };
        guessed = encoding == Encoding.UTF8 && !Utf8.IsValid(bytes);
        return guessed ? Mixed(bytes[mark..]) : encoding.GetString(bytes[mark..]);
    }

    /// <summary>UTF-8 where it is valid and Windows-1252 elsewhere, so that one stray byte does not spoil the rest.</summary>
    private static string Mixed(ReadOnlySpan<byte> bytes)
    {
        var western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
        var (text, length) = (new char[bytes.Length], 0);
        while (Utf8.ToUtf16(bytes, text.AsSpan(length), out var read, out var written, replaceInvalidSequences: false) is var status)
        {
            length += written;
            if (status == OperationStatus.Done)
            {
                break;
            }

            length += western.GetChars(bytes.Slice(read, 1), text.AsSpan(length));
            bytes = bytes[(read + 1)..];
        }

        return new(text, 0, length);
    }
}
