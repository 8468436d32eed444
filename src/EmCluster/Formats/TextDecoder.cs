using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace EmCluster.Formats;

/// <summary>Turns a file's bytes into text, whichever way it was saved.</summary>
internal static partial class TextDecoder
{
    public static Encoding Western => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>Follows a byte-order mark; without one, tries UTF-16 by its zero bytes, then UTF-8, then Windows-1252.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes) => Decode(bytes, out _);

    /// <summary>The text, and whether a code page had to be guessed for it.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes, out bool guessed)
    {
        var (marked, mark) = Marked(bytes);
        var encoding = marked != Encoding.UTF8 || Utf8.IsValid(bytes) ? marked : Declared(bytes);
        guessed = encoding is null;
        return encoding?.GetString(bytes[mark..]) ?? Mixed(bytes[mark..]);
    }

    /// <summary>The text as UTF-8 with no mark, which is seldom a copy.</summary>
    public static ReadOnlyMemory<byte> ToUtf8(byte[] bytes, out bool guessed)
    {
        guessed = false;
        return Marked(bytes) is var (encoding, mark) && encoding == Encoding.UTF8 && Utf8.IsValid(bytes)
            ? bytes.AsMemory(mark)
            : Encoding.UTF8.GetBytes(Decode(bytes, out guessed));
    }

    /// <summary>What the first bytes show, UTF-8 if nothing, and the length of their mark.</summary>
    public static (Encoding Encoding, int Mark) Marked(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xEF, 0xBB, 0xBF, ..] => (Encoding.UTF8, 3),
        [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
        [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
        [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
        [not 0, 0, _, 0, ..] => (Encoding.Unicode, 0),
        [0, not 0, 0, ..] => (Encoding.BigEndianUnicode, 0),
        _ => (Encoding.UTF8, 0),
    };

    /// <summary>The code page that an XML file states.</summary>
    private static Encoding? Declared(ReadOnlySpan<byte> bytes) =>
        XmlEncoding().Match(Western.GetString(bytes[..Math.Min(bytes.Length, 200)])).Groups[1].Value.ToUpperInvariant() switch
        {
            "" => null,
            "ISO-8859-1" or "LATIN1" => Western,
            var name => CodePagesEncodingProvider.Instance.GetEncoding(name),
        };

    /// <summary>UTF-8 where it is valid and Windows-1252 elsewhere, so that one stray byte does not spoil the rest.</summary>
    private static string Mixed(ReadOnlySpan<byte> bytes)
    {
        var (text, length) = (new char[bytes.Length], 0);
        while (Utf8.ToUtf16(bytes, text.AsSpan(length), out var read, out var written, replaceInvalidSequences: false) is var status)
        {
            length += written;
            if (status == OperationStatus.Done)
            {
                break;
            }

            length += Western.GetChars(bytes.Slice(read, 1), text.AsSpan(length));
            bytes = bytes[(read + 1)..];
        }

        return new(text, 0, length);
    }

    [GeneratedRegex("""^\s*<\?xml\s[^>]*encoding\s*=\s*["']([\w-]+)""")]
    private static partial Regex XmlEncoding();
}
